"""A tenant that has one of everything, and how each route's arguments name those records."""

from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal

from django.core.files.base import ContentFile
from django.urls import reverse
from django.utils import timezone

from billing.accounts.models import Account, Carrier
from billing.audits.models import Audit, AuditFile, FactorFlag
from billing.audits.services import open_audit, write_on_audit
from billing.charges.models import Service
from billing.charges.services import adjust_next_bill
from billing.contracts.services import agree_rate
from billing.crosscheck.models import BillCheck, PiuStudy
from billing.deposits.services import take_deposit
from billing.factors.models import FactorReport, Study
from billing.factors.services import attach_studies, report_methodology
from billing.invoices.models import Invoice, TrueUp
from billing.orders.models import ServiceOrder
from billing.rerating.services import rerate
from billing.retail.models import RetailOrder
from billing.retail.services import order_additions
from billing.subscribers.models import NameRequest, PicChange
from billing.subscribers.names import request_names
from billing.subscribers.presubscription import count_lines, record_pic_changes
from disputes.models import Attachment, ClaimUpload, Dispute, OutageClaim
from disputes.outages import claim_outage
from disputes.spreadsheet import file_claims
from portal.activity.models import LogEntry
from portal.people.invitations import invite
from portal.people.models import ApiToken, Invitation, Membership, User
from portal.people.tokens import issue_token
from tests.support.checks import furnished_checks, row, their_file
from tests.support.retail import FLAT, shop
from tests.support.telco import NORTHWIND, call, day

SECRETS = ("Northwind", "CT-5101", "ETC-000001", "PRIVATE", "private.example", "2035550199")

_MODEL_BY_ARGUMENT = {
    "account_id": Account,
    "invoice_id": Invoice,
    "report_id": FactorReport,
    "dispute_id": Dispute,
    "order_id": ServiceOrder,
    "attachment_id": Attachment,
    "upload_id": ClaimUpload,
    "service_id": Service,
    "claim_id": OutageClaim,
    "audit_id": Audit,
    "file_id": AuditFile,
    "study_id": Study,
    "true_up_id": TrueUp,
    "request_id": NameRequest,
    "retail_order_id": RetailOrder,
    "member_id": Membership,
    "invitation_id": Invitation,
    "token_id": ApiToken,
    "check_id": BillCheck,
    "piu_study_id": PiuStudy,
}
_PLAIN_ARGUMENTS = {"number": 1, "step": "withdraw", "action": "cancel", "kind": "suspend", "file_format": "csv"}
_OUTAGE = {"start": "2026-10-08T01:00:00-04:00", "end": "2026-10-08T11:00:00-04:00"}


def furnished_tenant(telco):
    account = telco.account("CT-5101")
    report = telco.report(account, "2026-08-10", piu_originating=40)
    telco.import_calls(call("CT", called_number="2035550199"))
    [invoice] = telco.bill()
    service, today = telco.service(account, label="PRIVATE-3"), day("2026-09-10")
    telco.company.deposit_rates.create(state="CT", start=account.opened, percent=2)
    times = {"start": datetime(2026, 9, 8, 1, tzinfo=UTC), "end": datetime(2026, 9, 8, 11, tzinfo=UTC)}
    dispute = telco.dispute(
        invoice, "1.00", line=2, claim_number="PRIVATE-1", attachments=[ContentFile(b"PRIVATE", "PRIVATE.txt")]
    )
    claims = ContentFile(b"claim,invoice,amount,reason\nPRIVATE-4,ETC-000001,0,other", "PRIVATE.csv")
    records = [
        service,
        dispute,
        Attachment.objects.get(),
        file_claims(carrier=account.carrier, upload=claims, now=times["end"]),
        claim_outage(service=service, ticket="PRIVATE-5", now=today, **times),
        telco.pay(account, "1.00", today, reference="PRIVATE-6"),
        take_deposit(account=account, amount=Decimal(5), reference="PRIVATE-7", today=today),
        adjust_next_bill(account=account, amount=Decimal(5), reason="PRIVATE-8", today=today),
        account.carrier,
        account,
        report,
        invoice,
        report_methodology(account=account, description="PRIVATE method", today=day("2026-09-06")),
        telco.order(account, pon="PRIVATE-2"),
        *furnished_checks(account, invoice),
        *_audited(telco, invoice),
        *_in_virginia(telco),
        _in_iowa(telco),
        *_people(telco, account.carrier),
    ]
    return {type(record): record for record in records}


def _audited(telco, invoice):
    account, today = invoice.account, day("2026-09-10")
    attach_studies(
        report=telco.report(account, today, piu_originating=90), studies=[ContentFile(b"PRIVATE", "PRIVATE.txt")]
    )
    audit = open_audit(
        account=account, subject="piu", first_month=today, last_month=today, reason="PRIVATE-9", today=today
    )
    write_on_audit(audit=audit, attachments=[ContentFile(b"PRIVATE", "PRIVATE.txt")], today=today)
    rate = agree_rate(
        account=account,
        element="local_switching",
        rate=Decimal(1),
        first_day=day("2026-08-01"),
        last_day=today,
        reference="PRIVATE-10",
    )
    [true_up] = rerate(invoices=[invoice], reason="PRIVATE-11", today=today)
    return [Study.objects.get(), FactorFlag.objects.first(), audit, AuditFile.objects.get(), rate, true_up]


def _in_virginia(telco):
    account, today = telco.account("VA-5101", opened="2026-09-10", bill_day=28), day("2026-09-10")
    count_lines(account=account, month=today, lines=0, today=today)
    change = PicChange(day=today, telephone_number="2035550199", first_selection=True, carrier_pays=False)
    return [
        account.line_counts.get(),
        *record_pic_changes(account=account, changes=[change], today=today),
        request_names(account=account, numbers=["2035550199"], recipient="PRIVATE-12", today=today),
    ]


def _in_iowa(telco):
    account = shop(telco, carrier=NORTHWIND, opened="2026-09-10", bill_day=28)
    return order_additions(account=account, quantities={FLAT: 1}, remarks="PRIVATE-13", today=day("2026-09-10"))


def _people(telco, carrier):
    member = Membership.objects.create(user=User.objects.create_user("clerk@PRIVATE.example"), carrier=carrier)
    issue_token(membership=member, name="PRIVATE-14")
    invitation = invite(carrier=carrier, email="new@private.example", role="billing", by="PRIVATE", now=timezone.now())
    return [member, member.tokens.get(), invitation, LogEntry.objects.of(carrier).first()]


def url_arguments(route, records):
    def value(name):
        if name in _PLAIN_ARGUMENTS:
            return _PLAIN_ARGUMENTS[name]
        return records[route.view.cls.model if name == "pk" else _MODEL_BY_ARGUMENT[name]].pk

    return {name: value(name) for name in route.arguments}


def send(client, route_name, body):
    if "file" in body:
        return client.post(reverse(route_name), body | {"file": their_file(body["file"])})
    return client.post(reverse(route_name), body, content_type="application/json")


@dataclass
class Bodies:
    by_route: dict
    """For each route that creates something: the field that names the tenant's record, and a valid body."""
    filters: list


def bodies_naming(records):
    account, invoice = records[Account].pk, records[Invoice].pk
    order = {
        "pon": "P2",
        "lata": "920",
        "direction": "two_way",
        "route": "direct",
        "office": "HRFRCTXADS0",
        "trunks": 2,
    }
    order |= {"piu": 50, "contact_name": "Planning", "contact_phone": "860-555-0100"}
    claim = {"lines": [{"line": 2, "amount": "1.00"}], "reason": "other", "explanation": "Wrong."}
    return Bodies(
        {
            "api:factor-report-list": ("account", {"account": account, "piu_originating": 1}),
            "api:methodology-report-list": ("account", {"account": account, "description": "Sampled."}),
            "api:dispute-list": ("invoice", {"invoice": invoice, **claim}),
            "api:outage-claim-list": ("service", {"service": records[Service].pk, **_OUTAGE}),
            "api:audit-list": (
                "account",
                {"account": account, "first_month": "2026-09", "last_month": "2026-09", "reason": "Why?"},
            ),
            "api:name-request-list": (
                "account",
                {"account": records[NameRequest].account_id, "numbers": ["8045550100"], "recipient": "Billing"},
            ),
            "api:retail-order-list": ("account", {"account": records[RetailOrder].account_id, "quantities": {FLAT: 1}}),
            "api:bill-check-list": ("invoice", {"invoice": invoice, "file": row()}),
            "api:piu-study-list": ("account", {"account": account, "quarter": "2026-Q3", "file": row()}),
            "api:order-list": ("account", {"account": account, **order}),
        },
        [
            {"account": account, "invoice": invoice, "service": records[Service].pk, "carrier": records[Carrier].pk},
            {"account": "CT-5101"},
        ],
    )
