"""Late charges on the old system's invoices, for the days that it did not charge."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from billing.accounts.models import Account
from billing.common.steps import Step, counted, exact_money, exact_percent, stored
from billing.invoices.models import InvoiceLine, LateWaiver, LineKind
from billing.ledger import selectors as ledger
from billing.ledger.models import OpeningBalance
from tariffs.rules import late_charges as rules
from tariffs.rules.calendar import format_day
from tariffs.rules.money import format_money, round_half_away
from tariffs.schema.receivables import LateTerms


def old_late_lines(account: Account, today: date) -> Iterator[InvoiceLine]:
    """As for any bill: what has accrued, less what earlier bills carried."""
    for opening in account.opening_balances.exclude(late_charged_through=None).select_related("entry", "reversal"):
        terms = account.tariff.late_charge.on(opening.date)
        accrued, steps = _accrued(account, opening, terms, today)
        earlier = InvoiceLine.objects.filter(
            invoice__account=account, kind=LineKind.LATE_CHARGE, basis__opening_balance=opening.pk
        )
        carried = sum(earlier.values_list("cents", flat=True))
        upheld = sum(LateWaiver.objects.filter(upheld_line__in=earlier).values_list("cents", flat=True))
        if not (cents := max(accrued, upheld) - carried):
            continue
        if upheld > accrued:
            steps.append(Step("Upheld", "A dispute has already given this much back.", format_money(upheld)))
        if carried:
            steps.append(Step("Already billed", "What earlier bills carried for this invoice.", format_money(carried)))
        steps.append(Step("Amount", "What has accrued, less what was billed.", format_money(cents)))
        yield InvoiceLine(
            kind=LineKind.LATE_CHARGE,
            description=f"Late charge on invoice {opening.number}{', reduced' if cents < 0 else ''}",
            basis={"opening_balance": opening.pk},
            cents=cents,
            steps=stored(steps),
        ).citing(account.tariff, terms.section)


def _accrued(account: Account, opening: OpeningBalance, terms: LateTerms, today: date) -> tuple[int, list[Step]]:
    due, through = opening.due, opening.late_charged_through
    if not (opening.stands and due and through):
        return 0, [Step("Base", f"Invoice {opening.number} was brought forward by mistake.", format_money(0))]
    if terms.state_government_exempt and account.state_government:
        return 0, [Step("Base", "The account is exempt as state government.", format_money(0), terms.section)]
    applied = ledger.standing_applications(account.entries.filter(bill=opening.entry.bill_id))
    bill = rules.LateBill(due=due, current_cents=opening.cents, payments=[each.paid for each in applied])
    charged = rules.late_factor(terms, (through - due).days)
    base = (
        f"Invoice {opening.number}, due {format_day(due)}, as brought forward. "
        f"Late charges through {format_day(through)} are already dealt with: a factor of {exact_percent(charged)}."
    )
    steps, exact = [Step("Base", base, format_money(opening.cents), terms.section)], Fraction()
    for part in rules.accrue(terms, bill, on=today).slices:
        factor = max(Fraction(), part.factor - charged)
        exact += part.cents * factor
        working = (
            f"{format_money(part.cents)}, {counted(max(0, part.days_late), 'day')} late. "
            f"Of the factor of {exact_percent(part.factor)}, {exact_percent(factor)} is new."
        )
        name = f"Paid {format_day(part.paid)}" if part.paid else f"Unpaid on {format_day(today)}"
        steps.append(Step(name, working, exact_money(part.cents * factor / 100), terms.section))
    accrued = round_half_away(exact)
    return accrued, [*steps, Step("Accrued", "The slices added up, to the nearest cent.", format_money(accrued))]
