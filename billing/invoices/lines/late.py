"""Late charges: what each earlier bill has accrued, less what bills have already carried for it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

from billing.accounts.models import Account
from billing.common.steps import Step, counted, exact_money, exact_percent, stored
from billing.invoices.models import Invoice, InvoiceLine, LateWaiver, LineKind, TrueUpLine
from billing.invoices.selectors import deferred_amounts
from billing.ledger import selectors as ledger
from billing.ledger.models import Adjustment, Hold
from tariffs.rules import late_charges as rules
from tariffs.rules.calendar import format_day
from tariffs.rules.late_charges import Accrual, LateBill, Slice
from tariffs.rules.money import format_exact, format_money
from tariffs.rules.payments import Paid
from tariffs.schema.receivables import LateTerms


@dataclass(frozen=True)
class LateCharge:
    invoice: Invoice
    terms: LateTerms
    on: date
    accrual: Accrual
    waivers: dict[LateWaiver, int]
    """Each with the cents that it still takes off."""
    carried_cents: int

    @property
    def accrued_cents(self) -> int:
        return max(0, self.accrual.cents - sum(self.waivers.values()))

    @property
    def billed_cents(self) -> int:
        return self.carried_cents - sum(waiver.cents for waiver in self.waivers if waiver.upheld_line_id)

    @property
    def unbilled_cents(self) -> int:
        return self.accrued_cents - self.billed_cents

    def steps(self) -> Iterator[Step]:
        invoice, accrual = self.invoice, self.accrual
        base = f"Invoice {invoice}, due {format_day(invoice.due)}: {format_money(invoice.current_charges_cents)}"
        base += "".join(f" − {format_money(cents)} {name}" for name, cents in accrual.exclusions.items())
        yield Step("Base", f"{base}.", format_money(accrual.base_cents), self.terms.section)
        yield from (self._slice(each) for each in accrual.slices)
        yield Step("Accrued", "The slices added up, to the nearest cent.", format_money(accrual.cents))
        for waiver, cents in self.waivers.items():
            yield Step("Waived", f"On {format_day(waiver.day)}: {waiver.reason}", format_money(-cents))
        if self.billed_cents:
            yield Step(
                "Already billed", "What earlier bills carried for this invoice.", format_money(self.billed_cents)
            )
        yield Step(
            "Amount", "What has accrued and is not waived, less what was billed.", format_money(self.unbilled_cents)
        )

    def _slice(self, part: Slice) -> Step:
        name = f"Paid {format_day(part.paid)}" if part.paid else f"Unpaid on {format_day(self.on)}"
        amount = format_money(part.cents)
        if part.deferred_to:
            amount += f" that was denied, and so due on {format_day(part.deferred_to)}"
        if part.days_late <= 0:
            return Step(name, f"{amount}, on time.", format_money(0))
        percent, days = (
            f"{format_exact(rules.late_percent(self.terms))}%",
            rules.counted_days(self.terms, part.days_late),
        )
        formula = {
            "once": f"{percent}, charged once",
            "monthly_pro_rata": f"{percent} × {days}/30 = {exact_percent(part.factor)}",
            "daily_compound": f"(1 + {percent})^{days} − 1 = {exact_percent(part.factor)}",
        }[self.terms.method]
        working = f"{amount}, {counted(part.days_late, 'day')} late. The factor is {formula}."
        return Step(name, working, exact_money(Fraction(part.cents, 100) * part.factor), self.terms.section)


def late_charges(account: Account, today: date) -> list[LateCharge]:
    """For every bill that is past its due date, paid or not: a returned or back-dated payment can change any."""
    invoices = list(account.invoices.filter(due__lt=today).order_by("month").prefetch_related("waivers"))
    if not invoices:
        return []
    lines = InvoiceLine.objects.filter(invoice__account=account)
    late_lines, local_taxes = lines.filter(kind=LineKind.LATE_CHARGE), lines.filter(local_tax=True)
    own_late, carried = ledger.cents_by("invoice", late_lines), ledger.cents_by("for_bill", late_lines)
    local = ledger.cents_by("invoice", local_taxes)
    trued_up: Counter[int] = Counter()
    for tax in TrueUpLine.objects.filter(true_up__invoice__account=account, local_tax=True).select_related("true_up"):
        trued_up[tax.true_up.invoice_id] += tax.cents
    local.subtract(-trued_up)  # Local tax that a true-up gave back is already among the credits.
    disputed = ledger.cents_by("bill", Hold.objects.filter(bill__account=account, released=None))
    credited = ledger.cents_by("bill", Adjustment.objects.filter(bill__account=account))
    payments: dict[int | None, list[Paid]] = defaultdict(list)
    for application in ledger.standing_applications(account.entries.all()):
        payments[application.entry.bill_id].append(application.paid)

    charges, versions, deferred = [], account.tariff.late_charge, deferred_amounts(account)
    for invoice in invoices:
        terms, item = versions.on(invoice.date), invoice.open_item_id
        bill = LateBill(
            due=invoice.due,
            current_cents=invoice.current_charges_cents,
            late_charge_cents=own_late[invoice.pk],
            local_tax_cents=local[invoice.pk],
            disputed_cents=disputed[item],
            credited_cents=credited[item],
            payments=payments[item],
            deferred=deferred[item],
        )
        exempt = terms.state_government_exempt and account.state_government
        accrual = rules.accrue(terms, bill, on=today)
        if exempt:
            accrual = Accrual({"exempt as state government": invoice.current_charges_cents}, 0, [])
        charges.append(LateCharge(invoice, terms, today, accrual, _waived(invoice, terms, bill), carried[invoice.pk]))
    return charges


def _waived(invoice: Invoice, terms: LateTerms, bill: LateBill) -> dict[LateWaiver, int]:
    """An upheld late charge shrinks by any fall in what its line was based on, which would give it back again."""
    waived, absorbed = {}, 0
    for waiver in invoice.waivers.all():
        waived[waiver] = waiver.cents
        if (line := waiver.upheld_line) and line.basis:
            then = line.invoice.date
            known_now = replace(bill, payments=[payment for payment in bill.payments if payment.day <= then])
            fall = line.basis["accrued_cents"] - rules.accrue(terms, known_now, on=then).cents
            waived[waiver] -= min(waiver.cents, max(0, fall - absorbed))
            absorbed += waiver.cents - waived[waiver]
    return waived


def late_lines(account: Account, today: date) -> list[InvoiceLine]:
    return [
        InvoiceLine(
            kind=LineKind.LATE_CHARGE,
            description=f"Late charge on invoice {charge.invoice}{', reduced' if charge.unbilled_cents < 0 else ''}",
            for_bill=charge.invoice,
            basis={"accrued_cents": charge.accrual.cents},
            cents=charge.unbilled_cents,
            steps=stored(charge.steps()),
        ).citing(account.tariff, charge.terms.section)
        for charge in late_charges(account, today)
        if charge.unbilled_cents
    ]
