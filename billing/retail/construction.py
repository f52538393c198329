"""What a customer owes for special construction when it leaves before the agreed term is out."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db import transaction
from django.db.models import QuerySet

from billing.accounts.services import lock_account
from billing.charges.models import Service
from billing.common.refusals import RefusedError, entered_cents, entered_text, save_valid
from billing.common.steps import Step, counted, exact_money, rounded_step, stored
from billing.ledger.models import PendingCharge
from billing.ledger.posting import leave_for_next_bill
from billing.retail import selectors
from billing.retail.models import Construction
from tariffs.rules.calendar import ONE_DAY, format_day
from tariffs.rules.money import as_dollars, format_money, round_to_cents
from tariffs.rules.termination import construction_liability, discount_in_words, remaining_months
from tariffs.schema.retail import ConstructionTerms
from tariffs.vocabulary import Jurisdiction, LineKind

MOST_TERM_MONTHS = 360


def _terms(service: Service, day: date) -> ConstructionTerms:
    if not (terms := service.account.retail_tariff.construction):
        raise RefusedError(f"The tariff of {service.account} has no liability for construction.")
    return terms.on(day)


@transaction.atomic
def agree_construction(
    *, service: Service, reference: str, cost: Decimal, term_months: int, today: date, salvage: Decimal | None = None,
    first_day: date | None = None, by: str = "",
) -> Construction:  # fmt: skip
    """The term starts with the service, unless `first_day` says otherwise."""
    lock_account(service.account)
    _terms(service, today)
    if not 1 <= term_months <= MOST_TERM_MONTHS:
        raise RefusedError(f"The term is from 1 to {MOST_TERM_MONTHS} months.", field="term_months")
    agreement = Construction(
        service=service,
        reference=entered_text(reference, field="reference", asking="Name the written agreement."),
        cost_cents=entered_cents(cost, field="cost"),
        first_day=first_day or service.first_day,
        term_months=term_months,
        entered_by=by,
    )
    _set_salvage(agreement, salvage or Decimal(0))
    if service.constructions.filter(reference=agreement.reference).exists():
        raise RefusedError("This agreement is already on record.", field="reference")
    save_valid(agreement)
    return agreement


def _set_salvage(agreement: Construction, salvage: Decimal) -> None:
    agreement.salvage_cents = entered_cents(salvage, field="salvage", may_be_zero=True)
    if agreement.salvage_cents > agreement.cost_cents:
        raise RefusedError("The salvage cannot be more than the cost.", field="salvage")


def liability(agreement: Construction, last_day: date) -> PendingCharge:
    """Not saved. Part of a month left counts as a whole one."""
    service, net_cents = agreement.service, agreement.cost_cents - agreement.salvage_cents
    terms, counted_from = _terms(service, last_day), max(last_day, agreement.first_day - ONE_DAY)
    left = len(remaining_months(last_day=counted_from, term_last_day=agreement.term_ends))
    dollars = construction_liability(
        net_cost=as_dollars(net_cents),
        term_months=agreement.term_months,
        months_left=left,
        percent_a_year=terms.discount_percent,
        first_month=(first_month := service.account.tariff.services.on(last_day).discount_first_month),
    )
    costs = f"({format_money(agreement.cost_cents)} − {format_money(agreement.salvage_cents)} salvage)"
    monthly = exact_money(Fraction(net_cents, 100 * agreement.term_months))
    dates = f"Service ends on {format_day(last_day)}, and the term on {format_day(agreement.term_ends)}."
    steps = [
        Step("Each month", f"{costs} / {counted(agreement.term_months, 'month')}.", monthly, terms.section),
        Step("Months left", f"{dates} Part of a month counts as one.", str(left), terms.section),
        rounded_step("Amount", f"Added up, with {discount_in_words(terms.discount_percent, first_month)}", dollars),
    ]
    return PendingCharge(
        kind=LineKind.ONE_TIME,
        description=f"Termination liability under agreement {agreement.reference}",
        jurisdiction=Jurisdiction.INTRASTATE,
        cents=round_to_cents(dollars),
        steps=stored(steps),
    ).citing(service.account.tariff, terms.section)


def liabilities(services: list[Service], last_day: date) -> list[PendingCharge]:
    """What ending these on that day would draw, at the salvage that was agreed."""
    standing = Construction.objects.filter(service__in=services, settled=None)
    return [charge for each in standing if (charge := liability(each, each.service.last_day or last_day)).cents]


def to_settle(today: date) -> QuerySet[Construction]:
    ended = Construction.objects.filter(settled=None, service__last_day__lte=today).select_related("service__account")
    early = [
        each.pk
        for each in ended
        if (each.service.last_day or today) < each.term_ends
        and each.service not in selectors.suspended(each.service.account)
    ]
    return Construction.objects.filter(pk__in=early)


@transaction.atomic
def settle(*, agreement: Construction, salvage: Decimal, today: date, by: str = "") -> PendingCharge | None:
    """`salvage` is as staff now judge it, with any reuse. The whole cost as salvage charges nothing."""
    lock_account(agreement.service.account)
    agreement = Construction.objects.get(pk=agreement.pk)
    last_day = agreement.service.last_day
    if agreement.settled:
        raise RefusedError(f"This was settled on {format_day(agreement.settled)}.")
    _set_salvage(agreement, salvage)
    if agreement.salvage_cents < agreement.cost_cents:
        if last_day is None or last_day > today:
            raise RefusedError(f"{agreement.service} has not ended.")
        if (charge := liability(agreement, last_day)).cents:
            agreement.charge = leave_for_next_bill(charge, account=agreement.service.account, day=today, by=by)
    agreement.settled = today
    agreement.save()
    return agreement.charge
