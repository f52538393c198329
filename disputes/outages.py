"""Claiming an outage, deciding the claim, and cancelling a circuit that failed too much."""

from datetime import date, datetime, timedelta

from django.db import transaction

from billing.accounts.services import lock_account, refuse_impossible_receipt
from billing.charges.models import Service
from billing.charges.services import stop_service
from billing.common.refusals import RefusedError, entered_text, save_valid
from billing.common.steps import stored
from billing.ledger.models import PendingCharge
from billing.ledger.posting import leave_for_next_bill
from disputes import outage_credit, signals
from disputes.models import OutageClaim, OutageStatus
from disputes.outage_credit import Estimate
from tariffs.rules import outages as rules
from tariffs.rules.calendar import Moment, format_day
from tariffs.rules.outages import Outage
from tariffs.vocabulary import Jurisdiction, LineKind

NOT_AS_CLAIMED = "The service was not out at the times claimed"
"""A ground under every tariff."""


def preview_claim(
    *,
    service: Service,
    start: datetime,
    end: datetime,
    now: Moment,
    received: date | None = None,
    reported_in_time: bool = False,
    other_circuit: bool = False,
) -> Estimate:
    """Refuses whatever `claim_outage` would. The last three arguments are for staff."""
    account, outage = service.account, Outage(start, end)
    today = account.day_of(now)
    received = received or today
    refuse_impossible_receipt(account, received=received, today=today)
    if not 1984 <= start.year <= end.year <= 2199 or outage.hours <= 0:
        raise RefusedError("The outage must end after it starts. Check both dates.", field="end")
    first_day = account.day_of(start)
    if account.day_of(end) > received or (isinstance(now, datetime) and end > now):
        raise RefusedError("An outage is claimed once it is over.", field="end")
    _refuse_outside_service(service, outage)
    terms = outage_credit.terms_of(service, first_day)
    last_day = (rules.last_day_for_staff_to_accept if reported_in_time else rules.last_day_to_claim)(terms, first_day)
    if received > last_day:
        raise RefusedError(f"The last day to claim this outage was {format_day(last_day)}.")
    overlapping = service.outage_claims.filter(start__lt=end, end__gt=start).exclude(status=OutageStatus.DENIED)
    if not other_circuit and (earlier := overlapping.first()):
        raise RefusedError(f"{earlier} already covers some of this time.")
    return outage_credit.estimate(service, outage)


def _refuse_outside_service(service: Service, outage: Outage) -> None:
    for field, moment in (("start", outage.start), ("end", outage.end - timedelta(seconds=1))):
        if not service.ran_on(day := service.account.day_of(moment)):
            raise RefusedError(f"The service was not in place on {format_day(day)}.", field=field)


@transaction.atomic
def claim_outage(
    *,
    service: Service,
    start: datetime,
    end: datetime,
    now: Moment,
    ticket: str = "",
    description: str = "",
    received: date | None = None,
    reported_in_time: bool = False,
    other_circuit: bool = False,
    by: str = "",
) -> OutageClaim:
    account = lock_account(service.account)
    service = Service.objects.get(pk=service.pk)
    estimate = preview_claim(
        service=service,
        start=start,
        end=end,
        now=now,
        received=received,
        reported_in_time=reported_in_time,
        other_circuit=other_circuit,
    )
    claim = OutageClaim(
        service=service,
        start=start,
        end=end,
        ticket=ticket.strip(),
        description=description.strip(),
        received=received or account.day_of(now),
        filed_by=by,
        cents=estimate.cents,
        steps=stored(estimate.steps),
    )
    save_valid(claim)
    signals.outage_claimed.send(OutageClaim, instance=claim)
    return claim


def _locked_for_decision(claim: OutageClaim, today: date, by: str) -> OutageClaim:
    lock_account(claim.account)
    claim = OutageClaim.objects.get(pk=claim.pk)
    if claim.status != OutageStatus.SUBMITTED:
        raise RefusedError(f"{claim} is already {claim.status}.")
    claim.decided, claim.decided_by = today, by
    return claim


@transaction.atomic
def grant_claim(*, claim: OutageClaim, today: date, note: str = "", by: str = "") -> OutageClaim:
    """Worked out again, since other claims on the service may have been granted meanwhile."""
    claim = _locked_for_decision(claim, today, by)
    service, account = claim.service, claim.account
    _refuse_outside_service(service, claim.outage)
    estimate, first_day = outage_credit.estimate(service, claim.outage), account.day_of(claim.start)
    claim.status, claim.decision = OutageStatus.GRANTED, note.strip()
    claim.cents, claim.steps = estimate.cents, stored(estimate.steps)
    if estimate.cents:
        credit = PendingCharge(
            kind=LineKind.OUTAGE_CREDIT,
            description=f"Outage of {format_day(first_day)}: {service}",
            element=service.element,
            jurisdiction=Jurisdiction.INTRASTATE
            if service.element in account.tariff.charges and service.piu is None
            else "",
            cents=-estimate.cents,
            steps=claim.steps,
        ).citing(account.tariff, outage_credit.terms_of(service, first_day).section)
        claim.credit = leave_for_next_bill(credit, account=account, day=today, by=by)
    claim.save()
    signals.outage_decided.send(OutageClaim, instance=claim)
    return claim


@transaction.atomic
def deny_claim(*, claim: OutageClaim, ground: str, today: date, note: str = "", by: str = "") -> OutageClaim:
    claim = _locked_for_decision(claim, today, by)
    terms = outage_credit.terms_of(claim.service, claim.account.day_of(claim.start))
    ground = entered_text(ground, field="ground", asking="Give the ground for the denial.")
    if terms.denial_grounds and ground not in (*terms.denial_grounds, NOT_AS_CLAIMED):
        raise RefusedError(f"Choose one of the grounds in § {terms.denial_section}.", field="ground")
    claim.status, claim.cents, claim.steps = OutageStatus.DENIED, 0, []
    cited = "" if ground == NOT_AS_CLAIMED else f" (§ {terms.denial_section})"
    claim.decision = f"{ground}{cited}. {note.strip()}".strip()
    claim.save()
    signals.outage_decided.send(OutageClaim, instance=claim)
    return claim


@transaction.atomic
def cancel_for_outages(*, service: Service, today: date, by: str = "") -> Service:
    """Today is its last day, with no notice and no minimum period."""
    lock_account(service.account)
    if not outage_credit.may_cancel(Service.objects.get(pk=service.pk), today):
        raise RefusedError("This service has stopped, or its granted outages have not earned the right to cancel it.")
    service = stop_service(service=service, waive_minimum=True, today=today, by=by)
    signals.cancelled_for_outages.send(Service, instance=service)
    return service
