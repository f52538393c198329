"""Interest on what was paid beyond a bill that has since been reduced."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from billing.accounts.models import Account
from billing.common.steps import Step, counted, exact_money, exact_percent, rounded_step, stored
from billing.invoices.models import Invoice, InvoiceLine, LineKind
from billing.ledger import selectors as ledger
from billing.ledger.models import AdjustmentCause
from tariffs.rules import interest as rules
from tariffs.rules.calendar import format_day
from tariffs.rules.charges import DAYS_IN_A_BILLING_MONTH
from tariffs.rules.interest import Overpaid, Reduction
from tariffs.rules.money import format_money, round_to_cents
from tariffs.schema.receivables import RefundInterest


def interest_lines(account: Account, today: date) -> Iterator[InvoiceLine]:
    """Paid once, because this same run then moves the excess off the bill and into the account's credit."""
    for bill in ledger.open_balances(account):
        if bill.cents < 0:
            invoice = account.invoices.get(open_item=bill.bill_id)
            terms = account.tariff.disputes.on(invoice.date).interest
            if terms and (line := _line(account, invoice, terms, -bill.cents, today)).cents:
                yield line


def _line(account: Account, invoice: Invoice, terms: RefundInterest, excess: int, today: date) -> InvoiceLine:
    bill = invoice.open_item
    earning = {AdjustmentCause.DISPUTE, *([AdjustmentCause.BILLING_ERROR] if terms.on_any_billing_error else [])}
    deposit_percents = account.deposit_percents(today)
    percent = rules.refund_percent(terms, deposit_percents[-1][1] if deposit_percents else None)
    slices = list(
        rules.overpaid_slices(
            terms,
            percent,
            excess_cents=excess,
            payments=[application.paid for application in ledger.standing_applications(bill.entries.all())],
            reductions=[Reduction(each.day, each.cents, each.cause in earning) for each in bill.adjustments.all()],
            bill_date=today,
        )
    )
    dollars = -sum((Fraction(each.cents, 100) * each.factor for each in slices), Fraction())
    overpaid = f"Paid beyond invoice {invoice} as reduced, counted from its latest payment back."
    steps = [
        Step("Overpaid", overpaid, format_money(sum(each.cents for each in slices)), terms.section),
        *(_slice(terms, percent, each) for each in slices),
        rounded_step("Amount", "The slices added up, as a credit", dollars),
    ]
    return InvoiceLine(
        kind=LineKind.INTEREST,
        description=f"Interest on the overpayment of invoice {invoice}",
        for_bill=invoice,
        cents=round_to_cents(dollars),
        steps=stored(steps),
    ).citing(account.tariff, terms.section)


def _slice(terms: RefundInterest, percent: Fraction, part: Overpaid) -> Step:
    rate, (months, rest) = exact_percent(percent / 100), divmod(part.days, DAYS_IN_A_BILLING_MONTH)
    if part.days <= terms.free_days:
        factor = f"Nothing is due within {counted(terms.free_days, 'day')}"
    elif terms.method == "daily_compound":
        factor = f"The factor is (1 + {rate})^{part.days} − 1 = {exact_percent(part.factor)}"
    else:
        factor = f"The factor is (1 + {rate})^{months} × (1 + {rate} × {rest}/30) − 1 = {exact_percent(part.factor)}"
    until = f"{'this bill' if terms.until == 'next_bill' else 'the decision'} on {format_day(part.until)}"
    working = f"{format_money(part.cents)}, {counted(part.days, 'day')} to {until}. {factor}."
    return Step(
        f"Paid {format_day(part.paid)}", working, exact_money(Fraction(part.cents, 100) * part.factor), terms.section
    )
