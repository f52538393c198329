"""Puts a true-up's difference on the books. The caller holds the account's lock."""

from collections import Counter

from billing.common.refusals import RefusedError
from billing.common.steps import Step, stored
from billing.invoices.issuing import book_of
from billing.invoices.models import Invoice, InvoiceLine, TrueUp
from billing.invoices.selectors import reducible_cents
from billing.ledger import posting
from billing.ledger.models import AdjustmentCause, Book, EntryKind, PendingCharge
from tariffs.rules.money import format_money
from tariffs.vocabulary import Jurisdiction, LineKind


def settle(true_up: TrueUp) -> None:
    if true_up.cents > 0:
        _charge(true_up)
    else:
        _credit(true_up)


def _leave(true_up: TrueUp, charge: PendingCharge) -> None:
    charge.fixed = True
    posting.leave_for_next_bill(charge, account=true_up.invoice.account, day=true_up.day, by=true_up.approved_by)
    true_up.charges.add(charge)


def _charge(true_up: TrueUp) -> None:
    """A line for each jurisdiction and each tax. They are current charges of the next bill, and due with it."""
    lines, name = list(true_up.lines.all()), f"invoice {true_up.invoice}"
    for jurisdiction in Jurisdiction:
        if changed := [line for line in lines if line.jurisdiction == jurisdiction]:
            cents = sum(line.cents for line in changed)
            steps = [
                Step(
                    line.description,
                    f"{format_money(line.after_cents)} in place of {format_money(line.before_cents)}.",
                    format_money(line.cents),
                )
                for line in changed
            ]
            steps.append(Step("Amount", "The differences added up.", format_money(cents)))
            description = f"True-up of {name}: {true_up.reason}"
            _leave(
                true_up,
                PendingCharge(
                    kind=LineKind.TRUE_UP,
                    description=description,
                    jurisdiction=jurisdiction,
                    cents=cents,
                    steps=stored(steps),
                ),
            )
    for line in lines:
        if line.kind == LineKind.TAX:
            less = [
                Step("Already billed", f"For {name}.", format_money(line.before_cents)),
                Step("Difference", "The tax, less what was billed.", format_money(line.cents)),
            ]
            tax = PendingCharge(
                kind=LineKind.TAX,
                description=f"{line.description}, on the true-up of {name}",
                element=line.description.rpartition(", ")[0][:60],
                local_tax=line.local_tax,
                cents=line.cents,
                steps=line.after_steps + stored(less),
            )
            _leave(true_up, tax)


def _credit(true_up: TrueUp) -> None:
    """Reduces the invoice itself, so that its late charge falls and what was overpaid can earn interest."""
    invoice, left = true_up.invoice, -true_up.net_cents
    earlier = invoice.true_ups.exclude(pk=true_up.pk)
    if increase := min(left, max(0, sum(each.cents for each in earlier))):
        # That much was never on this invoice: an earlier true-up put it on a later one.
        carried = InvoiceLine.objects.filter(pending__true_ups=earlier.filter(cents__gt=0)[0]).first()
        on_bill = min(increase, reducible_cents(carried.invoice)) if carried else 0
        if carried and on_bill:
            _reduce(true_up, carried.invoice, on_bill)
        if rest := increase - on_bill:
            step = Step("Amount", "Takes back what an earlier true-up added.", format_money(-rest))
            description = f"True-up of invoice {invoice}: {true_up.reason}"
            _leave(
                true_up,
                PendingCharge(kind=LineKind.ADJUSTMENT, description=description, cents=-rest, steps=stored([step])),
            )
        left -= increase
    if left > (most := reducible_cents(invoice)):
        raise RefusedError(
            f"Only {format_money(most)} of invoice {invoice} is neither disputed nor credited. "
            "Decide its open disputes, and say how much of the difference is already credited."
        )
    if left:
        _reduce(true_up, invoice, left)
    _move_out_of_adjustments(true_up)


def _reduce(true_up: TrueUp, invoice: Invoice, cents: int) -> None:
    credit = posting.post_adjustment(
        bill=invoice.open_item,
        cents=cents,
        cause=AdjustmentCause.BILLING_ERROR if true_up.billing_error else AdjustmentCause.TRUE_UP,
        reason=f"True-up of invoice {true_up.invoice}: {true_up.reason}",
        day=true_up.day,
        by=true_up.approved_by,
    )
    true_up.credits.add(credit)


def _move_out_of_adjustments(true_up: TrueUp) -> None:
    """So that each jurisdiction's revenue, and the tax that is owed, come to what they should have been."""
    by_book: Counter[Book] = Counter()
    for line in true_up.lines.all():
        by_book[book_of(line.kind, line.jurisdiction)] += line.cents
    for book, cents in by_book.items():
        posting.post(
            account=true_up.invoice.account,
            day=true_up.day,
            kind=EntryKind.TRUE_UP,
            debit=Book.ADJUSTMENTS,
            credit=book,
            cents=cents,
            memo=str(true_up),
        )
