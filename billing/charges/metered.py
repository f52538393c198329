"""Bills a month's usage that staff enter as a count: local traffic with another network, and blocked calls."""

from datetime import date
from fractions import Fraction

from django.db import transaction

from billing.accounts.models import Account
from billing.accounts.services import lock_account
from billing.charges.models import MeteredKind, MeteredUsage
from billing.charges.pricing import parts_of
from billing.common.refusals import RefusedError
from billing.common.steps import Step, counted, rounded_step, stored
from billing.ledger.models import PendingCharge
from billing.ledger.posting import leave_for_next_bill
from tariffs.rules.calendar import format_day, month_of
from tariffs.rules.charges import average_rate, days_at_each_rate, served_months
from tariffs.rules.money import format_exact, format_money, round_to_cents
from tariffs.vocabulary import LineKind

MOST_UNITS = 10**11


@transaction.atomic
def record_local_traffic(
    *, account: Account, month: date, received: int, sent: int, today: date, by: str = ""
) -> list[MeteredUsage]:
    """The other provider pays for the minutes that the company received, and is credited for those that it sent."""
    element = account.access_tariff.reciprocal_charge
    if element not in account.tariff.charges:
        raise RefusedError(f"The tariff of {account} has no reciprocal compensation.", field="account")
    counts = {MeteredKind.LOCAL_MINUTES_RECEIVED: received, MeteredKind.LOCAL_MINUTES_SENT: sent}
    rows = [
        record_metered(account=account, kind=kind, element=element, month=month, quantity=quantity, today=today, by=by)
        for kind, quantity in counts.items()
    ]
    if not any(rows):
        raise RefusedError("These counts change nothing.")
    return [row for row in rows if row]


def record_metered(
    *, account: Account, kind: MeteredKind, element: str, month: date, quantity: int, today: date, by: str
) -> MeteredUsage | None:
    """Charges what the month comes to, less what its earlier counts were charged. None if nothing changes."""
    account, month = lock_account(account), month_of(month)
    if not month_of(account.opened) <= month <= today:
        raise RefusedError(f"Choose a month from {account.opened:%B %Y} to this one.", field="month")
    if not 0 <= quantity <= MOST_UNITS:
        raise RefusedError("A count cannot be negative, nor this large.")
    [part] = parts_of(account, element, None)
    [days] = served_months(first_day=month, last_day=None, through_month=month)
    rate = average_rate(days_at_each_rate(days, lambda day: part.price_on(day, "")))
    sign, unit = -1 if kind is MeteredKind.LOCAL_MINUTES_SENT else 1, part.charge.per
    earlier = list(account.metered_usage.filter(kind=kind, month=month).select_related("charge"))
    dollars, charged = sign * quantity * Fraction(rate), sum(each.charge.cents for each in earlier)
    cents, section = round_to_cents(dollars) - charged, part.section_on(month)
    if not cents and quantity == (earlier[0].quantity if earlier else 0):
        return None
    steps = [
        Step(
            kind.label,
            f"For {month:%B %Y}, entered by the billing office on {format_day(today)}.",
            counted(quantity, unit),
        ),
        Step("Rate", f"{part.charge.name}, per {unit}, {part.source('', month)}.", f"${format_exact(rate)}", section),
        rounded_step("Charge" if sign > 0 else "Credit", f"{quantity:,} × ${format_exact(rate)}", dollars),
    ]
    charge = PendingCharge(
        kind=LineKind.USAGE,
        description=f"{part.charge.name}: {kind.label.lower()}, {month:%B %Y}{', corrected' if earlier else ''}",
        element=element,
        jurisdiction=part.jurisdiction,
        cents=cents,
        fixed=True,
    )
    if earlier:
        steps += [
            Step("Earlier count", f"{counted(earlier[0].quantity, unit)}.", format_money(charged)),
            Step("Amount", "The difference.", format_money(cents)),
        ]
    elif "…" not in format_exact(rate):
        charge.quantity, charge.unit, charge.rate = sign * quantity, unit, format_exact(rate).replace(",", "")
    charge.steps = stored(steps)
    leave_for_next_bill(charge.citing(part.tariff, section), account=account, day=today, by=by)
    return MeteredUsage.objects.create(account=account, kind=kind, month=month, quantity=quantity, charge=charge)
