"""Puts a true-up's difference on the books. The caller holds the account's lock."""

from collections import Counter

from billing.common.refusals import RefusedError
from billing.common.steps import Step, stored
from billing.invoices.issuing import book_of
from billing.invoices.models import Invoice, TrueUp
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


def carrying_invoice(rise: TrueUp) -> Invoice | None:
    return Invoice.objects.filter(lines__pending__true_ups=rise).first()


def credited_by_hand(invoice: Invoice) -> int:
    return sum(each.cents for each in invoice.open_item.adjustments.filter(true_ups=None))


def _where_it_was_charged(true_up: TrueUp) -> list[tuple[Invoice | None, int]]:
    """A fall first takes back the rises that still stand, latest first. None is a rise that is on no bill yet."""
    rises: list[tuple[TrueUp, int]] = []
    for each in true_up.invoice.true_ups.order_by("pk"):
        taken, left = [], max(0, -each.cents)
        while left and rises:
            rise, standing = rises.pop()
            taken.append((rise, min(left, standing)))
            if standing > left:
                rises.append((rise, standing - left))
            left -= taken[-1][1]
        if each.cents > 0:
            rises.append((each, each.cents))
    return [*((carrying_invoice(rise), cents) for rise, cents in taken), (true_up.invoice, left)]


def _credit(true_up: TrueUp) -> None:
    """Reduces the bills that charged it, so that their late charges fall and what was overpaid can earn interest."""
    owed: Counter[Invoice | None] = Counter()
    for invoice, cents in _where_it_was_charged(true_up):
        owed[invoice] += cents
    given = true_up.already_credited_cents
    for invoice, most in [
        *((each, credited_by_hand(each)) for each in owed if each),
        *((each, given) for each in owed),
    ]:
        part = min(given, most, owed[invoice])
        owed[invoice], given = owed[invoice] - part, given - part
    for invoice, cents in (+owed).items():
        if invoice:
            _reduce(true_up, invoice, cents)
        else:
            step = Step("Amount", "Takes back what an earlier true-up added.", format_money(-cents))
            description = f"True-up of invoice {true_up.invoice}: {true_up.reason}"
            _leave(
                true_up,
                PendingCharge(kind=LineKind.ADJUSTMENT, description=description, cents=-cents, steps=stored([step])),
            )
    _move_out_of_adjustments(true_up)


def _reduce(true_up: TrueUp, invoice: Invoice, cents: int) -> None:
    if cents > (most := reducible_cents(invoice)):
        raise RefusedError(
            f"Only {format_money(most)} of invoice {invoice} is neither disputed nor credited. "
            "Decide its open disputes, and say how much of the difference is already credited."
        )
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
