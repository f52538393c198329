"""Reminders and the suspension notice go out by themselves. Only staff suspend and restore."""

import logging
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

from django.db import transaction
from django.db.models import Q

from billing.accounts.models import Account
from billing.accounts.services import lock_account
from billing.charges.services import add_charge, stop_service, void_service
from billing.collections import selectors, signals
from billing.collections.models import CollectionCase, CollectionStep, Stage, StepKind
from billing.collections.selectors import Unpaid
from billing.common.refusals import RefusedError, entered_cents, entered_text
from billing.common.steps import Step, stored
from billing.ledger.models import PendingCharge
from billing.ledger.posting import leave_for_next_bill
from tariffs.errors import TariffError
from tariffs.rules.calendar import Moment, format_day
from tariffs.rules.money import as_cents, format_money
from tariffs.vocabulary import Jurisdiction, LineKind

logger = logging.getLogger(__name__)

_LOCAL_STAYS = "That is toll service only: local service stays on."


def pursue_overdue(*, now: Moment) -> None:
    """Takes whichever step is due on each account. Safe to repeat."""
    # In UTC it is never an earlier day than in an American tariff, so this misses no account.
    latest_day = now.astimezone(UTC).date() if isinstance(now, datetime) else now
    for account in selectors.accounts_to_look_at(latest_day):
        try:
            _pursue(account, now)
        except TariffError as error:
            logger.warning("Collections on %s wait for its tariff: %s", account, error)


@transaction.atomic
def _pursue(account: Account, now: Moment) -> None:
    account = lock_account(account)
    today, company, case = account.day_of(now), account.company, selectors.open_case(account)
    if case and case.stage != Stage.SUSPENDED and not selectors.pursued(case, today):
        if case.toll_only:  # A notice about local service was paid. Toll service stays off until it is restored.
            case.stage, case.next_mail = Stage.SUSPENDED, None
            case.save()
            return
        _close(case, today)
        case = None
    if case and not (case.next_mail and case.next_mail <= today):
        return
    overdue = selectors.overdue_bills(account, today)
    if not overdue or (today - overdue[0].invoice.due).days < company.first_reminder_days:
        return
    case = case or CollectionCase.objects.create(account=account, opened=today)
    if case.reminders_sent < company.reminders:
        case.reminders_sent += 1
        case.next_mail = today + timedelta(days=company.days_between_notices)
        _record(case, StepKind.REMINDER, today, overdue)
    elif account.closed:
        case.next_mail = None  # There is no service left to suspend.
        case.save()
    else:
        _give_notice(case, now, overdue, by="")


def _close(case: CollectionCase, today: date) -> None:
    case.stage, case.closed, case.next_mail = Stage.CLOSED, today, None
    case.save()


def _record(
    case: CollectionCase, kind: StepKind, day: date, overdue: list[Unpaid], note: str = "", by: str = ""
) -> None:
    case.save()
    step = CollectionStep.objects.create(
        case=case, kind=kind, day=day, cents=selectors.total_cents(overdue), note=note[:500], by=by
    )
    signals.step_taken.send(CollectionStep, instance=step, overdue=overdue)


def _give_notice(case: CollectionCase, now: Moment, overdue: list[Unpaid], by: str) -> None:
    account = case.account
    today = account.day_of(now)
    sent = now if isinstance(now, datetime) else datetime.combine(now, time(), account.time_zone)
    case.notice_ends = sent.astimezone(UTC) + timedelta(hours=account.tariff.suspension.on(today).notice_hours)
    case.stage, case.next_mail = Stage.ON_NOTICE, None
    case.noticed = {str(each.invoice.pk): each.open_cents - each.cents for each in overdue}
    note = f"Service may be suspended from {case.notice_ends_in_words}."
    if selectors.only_toll_is_overdue(account, overdue, today):
        note += f" {_LOCAL_STAYS}"
    _record(case, StepKind.SUSPENSION_NOTICE, today, overdue, note, by)


def _locked(case: CollectionCase, *stages: Stage) -> CollectionCase:
    lock_account(case.account)
    case = CollectionCase.objects.get(pk=case.pk)
    if case.stage not in stages:
        raise RefusedError(f"That cannot be done while the case is {case.get_stage_display().lower()}.")
    return case


@transaction.atomic
def send_notice(*, case: CollectionCase, now: Moment, count_disputed: bool = False, by: str = "") -> None:
    """Ahead of the schedule, or again, or for local service once toll service is suspended."""
    case = _locked(case, Stage.REMINDING, Stage.ON_NOTICE, *([Stage.SUSPENDED] if case.toll_only else []))
    today = case.account.day_of(now)
    if count_disputed and not case.account.tariff.suspension.on(today).staff_may_count_disputed:
        raise RefusedError("This account's tariff does not let disputed amounts count.", field="count_disputed")
    overdue = selectors.overdue_bills(case.account, today, count_disputed=count_disputed)
    if not overdue:
        raise RefusedError("Nothing is overdue that is not in dispute.")
    case.counts_disputed = count_disputed
    _give_notice(case, now, overdue, by)


@transaction.atomic
def pause(*, case: CollectionCase, until: date, reason: str, today: date, by: str = "") -> None:
    """For a promise to pay. Withdraws any notice; the next mail goes out on that day if money is still overdue."""
    case = _locked(case, Stage.REMINDING, Stage.ON_NOTICE)
    reason = entered_text(reason, field="reason", asking="Give the reason.")
    if until <= today:
        raise RefusedError("Choose a day that is still to come.", field="until")
    case.stage, case.next_mail, case.notice_ends, case.counts_disputed = Stage.REMINDING, until, None, False
    _record(case, StepKind.PAUSED, today, selectors.pursued(case, today), f"Until {format_day(until)}: {reason}", by)


@transaction.atomic
def suspend(*, case: CollectionCase, now: datetime, by: str = "") -> None:
    """Records the decision and tells the carrier. Monthly charges run on."""
    case = _locked(case, Stage.REMINDING, Stage.ON_NOTICE)
    today = case.account.day_of(now)
    if case.notice_ends is None:
        raise RefusedError("The carrier must first be given notice.")
    if now < case.notice_ends:
        raise RefusedError(f"The notice runs until {case.notice_ends_in_words}.")
    overdue = selectors.pursued(case, today)
    if not overdue:
        raise RefusedError("The bills in the notice have since been paid or disputed.")
    case.stage, case.toll_only = Stage.SUSPENDED, selectors.only_toll_is_overdue(case.account, overdue, today)
    _record(case, StepKind.SUSPENDED, today, overdue, _LOCAL_STAYS * case.toll_only, by)


@transaction.atomic
def terminate(*, case: CollectionCase, today: date, by: str = "") -> None:
    """Ends every monthly service as of the suspension, where the tariff says so. The bills stay owed."""
    case = _locked(case, Stage.SUSPENDED)
    section = case.account.tariff.suspension.on(today).termination_dates_back_section
    if section is None:
        raise RefusedError("Under this account's tariff, end its services with disconnection orders.")
    if case.toll_only:
        raise RefusedError("Local service cannot be ended for unpaid toll calls or taxes.")
    suspended = case.steps.filter(kind=StepKind.SUSPENDED).latest("pk").day
    for service in case.account.services.filter(Q(last_day=None) | Q(last_day__gt=suspended), comes_with=None):
        if service.first_day > suspended:
            void_service(service=service, by=by)
        else:
            stop_service(service=service, last_day=suspended, today=today, by=by)
    _close(case, today)
    note = f"Service ended on {format_day(suspended)}, the day of its suspension (§ {section})."
    _record(case, StepKind.TERMINATED, today, selectors.overdue_bills(case.account, today), note, by)


@transaction.atomic
def restore(
    *, case: CollectionCase, today: date, trunks: int | None = None, cost: Decimal | None = None, by: str = ""
) -> list[PendingCharge]:
    """The tariff charges a fixed amount, the installation of `trunks`, or `cost` with the administrative charge."""
    case = _locked(case, Stage.SUSPENDED)
    account = case.account
    terms = account.tariff.restoration.on(today)
    if terms.charge == "as_installed":
        if not trunks:
            raise RefusedError("Give the number of trunks restored.", field="trunks")
        note = f"restoration (§ {terms.section})"
        charges = add_charge(account=account, element=terms.element, quantity=trunks, note=note, today=today, by=by)
    elif terms.charge == "fixed":
        charges = add_charge(account=account, element=terms.element, quantity=1, today=today, by=by)
    else:
        least, spent = (
            as_cents(terms.at_least or Decimal(0)),
            entered_cents(cost or Decimal(0), field="cost", may_be_zero=True),
        )
        working = (
            f"The greater of {format_money(least)} and the cost with its administrative charge, {format_money(spent)}."
        )
        charge = PendingCharge(
            kind=LineKind.ONE_TIME,
            element="restoration",
            description="Restoration of service",
            jurisdiction=Jurisdiction.INTRASTATE,
            cents=max(least, spent),
            steps=stored([Step("Amount", working, format_money(max(least, spent)), terms.section)]),
        )
        charges = [leave_for_next_bill(charge.citing(account.tariff, terms.section), account=account, day=today, by=by)]
    _close(case, today)
    note = f"The restoration charge of {format_money(sum(each.cents for each in charges))} goes on the next bill."
    _record(case, StepKind.RESTORED, today, selectors.overdue_bills(account, today), note, by)
    return charges
