"""Fills the lists of rarer things: audits, checks, studies, true-ups, deposits, files, people and the audit log."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import Any, TypeVar

from django.db import models
from django.utils import timezone

from billing.accounts.models import Account, Carrier
from billing.audits.models import Audit, AuditEvent, AuditFile, FactorFlag
from billing.crosscheck.models import BillCheck, PiuStudy
from billing.deposits.models import DepositMove
from billing.factors.models import FactorValue, MethodologyReport, Study
from billing.invoices.models import Invoice, TrueUp, TrueUpLine
from disputes.models import Attachment, ClaimUpload, Dispute, DisputeEvent
from portal.activity.models import LogEntry
from portal.people.models import Invitation, Membership, User
from portal.people.tokens import issue_token

MEMBERS, INVITATIONS, UPLOADS, LOG_ENTRIES = 12, 3, 24, 5000
_FILE = {"name": "evidence.csv", "size": 1000}

Record = TypeVar("Record", bound=models.Model)


def stored(records: Iterable[Record]) -> list[Record]:
    rows = list(records)
    return type(rows[0])._default_manager.bulk_create(rows, batch_size=2000)


def fill_the_rest(accounts: Sequence[Account], invoices: Sequence[Invoice], today: date) -> None:
    """One of each for every account. `invoices` are their latest."""
    _audits_and_studies(accounts, today)
    _about_bills(invoices, today)
    stored(DepositMove(account=each, kind="received", day=today, cents=50_000) for each in accounts)
    for carrier in {account.carrier for account in accounts}:
        _people_and_their_doings(carrier)


def _job() -> dict[str, Any]:
    return {**_FILE, "upload": "calls.csv", "time_zone": "America/New_York", "uploaded_at": timezone.now()}


def _audits_and_studies(accounts: Sequence[Account], today: date) -> None:
    month = today.replace(day=1)
    days = {"first_month": month, "last_month": month, "opened": today, "records_due": today + timedelta(30)}
    audits = stored(Audit(account=each, subject="piu", asked_by_carrier=False, **days) for each in accounts)
    events = stored(AuditEvent(audit=each, title="Opened", day=today, by_staff=True) for each in audits)
    stored(AuditFile(event=each, file="evidence.csv", **_FILE) for each in events)
    values = list(FactorValue.objects.order_by("-pk")[: len(accounts)])
    stored(FactorFlag(value=each, kind="jump", raised=today, explanation="It moved by 20 points.") for each in values)
    stored(Study(report_id=each.report_id, file="evidence.csv", **_FILE) for each in values)
    stored(MethodologyReport(account=each, received=today, description="Sampled.") for each in accounts)
    stored(PiuStudy(account=each, quarter=month.replace(month=1), **_job()) for each in accounts)


def _about_bills(invoices: Sequence[Invoice], today: date) -> None:
    stored(BillCheck(invoice=each, start_tolerance=5, duration_tolerance=5, **_job()) for each in invoices)
    true_ups = stored(
        TrueUp(invoice=each, day=today, reason="Audit", billing_error=False, cents=5) for each in invoices
    )
    steps = [{"name": "Amount", "working": "24 × $5", "result": "$120.00", "section": "5.1"}]
    changed = {"before_cents": 100, "after_cents": 105, "before_steps": steps, "after_steps": steps}
    stored(TrueUpLine(true_up=each, key="port", kind="recurring", description="Port", **changed) for each in true_ups)
    events = stored(
        DisputeEvent(dispute=each, kind="filed", day=today, by_staff=False) for each in Dispute.objects.all()
    )
    stored(Attachment(event=each, file="evidence.csv", **_FILE) for each in events)


def _people_and_their_doings(carrier: Carrier) -> None:
    now, domain = timezone.now(), f"carrier{carrier.pk}.example"
    users = stored(User(email=f"member{n}@{domain}") for n in range(MEMBERS))
    for membership in stored(Membership(user=each, carrier=carrier, role="billing") for each in users):
        issue_token(membership=membership)
    invited = {"carrier": carrier, "role": "billing", "sent_by": users[0].email, "expires_at": now + timedelta(7)}
    stored(Invitation(email=f"new{n}@{domain}", sha256=f"{n}{domain}", **invited) for n in range(INVITATIONS))
    rows = [{"row": 2, "claim_number": "A-1", "dispute": None, "reason": "No such invoice."}]
    stored(ClaimUpload(carrier=carrier, name="claims.xlsx", uploaded_at=now, rows=rows) for _ in range(UPLOADS))
    signed_in = {"carrier": carrier, "kind": "sign_in", "who": users[0].email, "channel": "portal", "what": "Signed in"}
    stored(LogEntry(at=now - timedelta(hours=back), **signed_in) for back in range(LOG_ENTRIES, 0, -1))
