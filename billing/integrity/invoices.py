from collections import Counter
from collections.abc import Iterator
from decimal import InvalidOperation

from billing.accounts.models import Account, Company
from billing.integrity.comparing import differ
from billing.invoices.issuing import book_of
from billing.invoices.models import Invoice, InvoiceCounter, InvoiceLine, LineKind, TrueUp
from billing.ledger.models import Book, Entry, EntryKind
from tariffs.rules.money import round_to_cents


def numbering_faults(company: Company) -> Iterator[str]:
    """The caller's transaction keeps the counter locked, so that no bill is issued halfway through."""
    counter = InvoiceCounter.objects.select_for_update().filter(company=company).first()
    last, numbers = counter.last if counter else 0, dict(company.invoices.values_list("sequence", "number"))
    expected = 1
    for sequence in [*sorted(numbers), max([last, *numbers]) + 1]:
        if sequence > expected:
            gap = str(expected) if sequence == expected + 1 else f"{expected} to {sequence - 1}"
            yield f"The invoice numbers of {company} have a gap at {gap}."
        expected = sequence + 1
    if numbers and max(numbers) > last:
        yield f"The invoice counter of {company} stands at {last}, behind invoice {numbers[max(numbers)]}."
    for sequence, number in numbers.items():
        if not number.endswith(f"-{sequence:06d}"):
            yield f"Invoice {number} holds place {sequence} in the numbering."


def invoice_faults(account: Account, entries: list[Entry]) -> Iterator[str]:
    previous: int | None = None
    months_run = set(account.cycles.values_list("month", flat=True))
    for invoice in account.invoices.order_by("month").select_related("open_item"):
        if previous is None:
            previous = sum(
                entry.owed_change
                for entry in entries
                if entry.kind == EntryKind.OPENING_BALANCE and entry.pk <= invoice.last_entry_id
            )
        lines = list(invoice.lines.defer("steps").select_related("pending"))
        yield from _face_faults(invoice, lines, previous, entries)
        yield from _booking_faults(invoice, lines, entries)
        if invoice.month not in months_run:
            yield f"The month of invoice {invoice} is not marked as run."
        for line in lines:
            yield from _line_faults(invoice, line)
        previous = invoice.balance_due_cents
    for item in account.open_items.filter(invoice=None, brought_forward=False):
        yield f"The ledger has bill {item}, but there is no such invoice."
    for charge in account.pending_charges.exclude(billed_month=None).filter(line=None):
        yield f"“{charge}” is marked as billed, but it is on no invoice."
    yield from _true_up_faults(account)


def _true_up_faults(account: Account) -> Iterator[str]:
    for true_up in TrueUp.objects.filter(invoice__account=account).prefetch_related("lines", "charges", "credits"):
        yield from differ(
            f"{true_up} is", true_up.cents, "its lines give", sum(line.cents for line in true_up.lines.all())
        )
        charged = sum(each.cents for each in true_up.charges.all() if not each.cancelled)
        settled = charged - sum(each.cents for each in true_up.credits.all())
        yield from differ(f"{true_up} owes", true_up.net_cents, "was charged or credited at", settled)


def _face_faults(invoice: Invoice, lines: list[InvoiceLine], previous: int, entries: list[Entry]) -> Iterator[str]:
    name, activity = f"Invoice {invoice}", list(invoice.activity.all())
    for part, stated, found in (
        ("lines", invoice.line_count, len(lines)),
        ("usage groups", invoice.group_count, invoice.groups.count()),
        ("payments and adjustments", invoice.activity_count, len(activity)),
    ):
        if stated != found:
            yield f"{name} was issued with {stated} {part}, but has {found}."
    yield from differ(
        f"{name} charges", invoice.current_charges_cents, "its lines add up to", sum(line.cents for line in lines)
    )
    yield from differ(f"{name} brings forward", invoice.previous_balance_cents, "the bill before asked for", previous)
    listed = sum(row.cents for row in activity)
    yield from differ(
        f"{name} shows payments and adjustments of", invoice.payments_cents + invoice.adjustments_cents, "lists", listed
    )
    owed_then = sum(entry.owed_change for entry in entries if entry.pk <= invoice.last_entry_id)
    yield from differ(f"{name} asks for", invoice.balance_due_cents, "the ledger then stood at", owed_then)


def _booking_faults(invoice: Invoice, lines: list[InvoiceLine], entries: list[Entry]) -> Iterator[str]:
    name = f"Invoice {invoice}"
    yield from differ(f"{name} charges", invoice.current_charges_cents, "its open item is", invoice.open_item.cents)
    billed: Counter[str] = Counter({Book.RECEIVABLE: -sum(line.cents for line in lines)})
    booked: Counter[str] = Counter()
    for line in lines:
        billed[book_of(line.kind, line.jurisdiction)] += line.cents
    for entry in entries:
        if entry.kind == EntryKind.BILL and entry.bill_id == invoice.open_item_id:
            booked[entry.credit] += entry.cents
            booked[entry.debit] -= entry.cents
    for book in sorted({*billed, *booked}):
        yield from differ(f"{name} is credited to {book} at", booked[book], "its lines give", billed[book])


def _line_faults(invoice: Invoice, line: InvoiceLine) -> Iterator[str]:
    name = f"Line {line.number} of invoice {invoice}"
    if line.pending:
        yield from differ(f"{name} is", line.cents, "the charge behind it is", line.pending.cents)
        if line.pending.billed_month != invoice.month:
            yield f"{name} is a charge that is not marked as billed on it."
    if line.kind == LineKind.USAGE and (line.rate or not line.pending):
        try:
            dollars = line.usage_dollars()
        except InvalidOperation:
            yield f"{name} has no readable rate."
        else:
            yield from differ(f"{name} is", line.cents, "its quantity and rate give", round_to_cents(dollars))
