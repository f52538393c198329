from collections.abc import Iterator, Sequence

from billing.accounts.models import Account
from billing.common.steps import Step, rounded_step, stored
from billing.invoices.models import InvoiceLine, LineKind
from tariffs.rules.charges import tax_dollars
from tariffs.rules.money import format_exact, format_money, round_to_cents
from tariffs.vocabulary import TAXED_KINDS


def tax_lines(account: Account, lines: Sequence[InvoiceLine]) -> Iterator[InvoiceLine]:
    taxable = sum(line.cents for line in lines if line.kind in TAXED_KINDS)
    if not taxable:
        return
    base = Step(
        "Taxed charges",
        "This bill's usage, calls, monthly and one-time charges, less outage credits.",
        format_money(taxable),
    )
    for tax in account.taxes.all():
        dollars, percent = tax_dollars(taxable_cents=taxable, percent=tax.percent), f"{format_exact(tax.percent)}%"
        yield InvoiceLine(
            kind=LineKind.TAX,
            description=f"{tax.name}, {percent}",
            element=tax.name[:60],
            local_tax=tax.local,
            cents=round_to_cents(dollars),
            steps=stored([base, rounded_step("Amount", f"{format_money(taxable)} × {percent}", dollars)]),
        )
