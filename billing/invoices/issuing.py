"""Numbers an invoice, posts it to the ledger and stores it. The caller holds the account's lock."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from django.db.models import Max

from billing.accounts.models import Account
from billing.common.bulk import insert_records
from billing.invoices.call_rating import CallRating
from billing.invoices.models import ActivityKind, Invoice, InvoiceActivity, InvoiceCounter, InvoiceLine, UsageGroup
from billing.invoices.rating_basis import RatingBasis
from billing.ledger import posting
from billing.ledger import selectors as ledger
from billing.ledger.models import Book, Entry, EntryKind
from tariffs.rules import calendar
from tariffs.vocabulary import LineKind

_BOOK_BY_KIND: dict[str, Book] = {
    LineKind.OUTAGE_CREDIT: Book.OUTAGE_CREDITS,
    LineKind.ADJUSTMENT: Book.ADJUSTMENTS,
    LineKind.FEE: Book.FEES,
    LineKind.LATE_CHARGE: Book.LATE_CHARGES,
    LineKind.INTEREST: Book.INTEREST_PAID,
    LineKind.TAX: Book.TAXES_PAYABLE,
}


def issue_invoice(
    *,
    account: Account,
    month: date,
    today: date,
    groups: Sequence[UsageGroup],
    lines: Sequence[InvoiceLine],
    basis: RatingBasis | None = None,
    calls: CallRating | None = None,
) -> Invoice:
    previous = account.invoices.order_by("month").last()
    activity = [_activity(entry) for entry in ledger.activity_after(account, previous.last_entry_id if previous else 0)]
    invoice = _headed_invoice(account, month, today)
    invoice.rating_basis = basis and basis.stored()
    invoice.call_rating = calls and calls.stored()
    invoice.previous_balance_cents = previous.balance_due_cents if previous else _brought_forward_cents(account)
    invoice.payments_cents = sum(row.cents for row in activity if row.kind == ActivityKind.PAYMENT)
    invoice.adjustments_cents = sum(row.cents for row in activity if row.kind == ActivityKind.ADJUSTMENT)
    invoice.current_charges_cents = sum(line.cents for line in lines)
    invoice.illustrative = any(line.illustrative for line in lines)
    invoice.group_count, invoice.line_count, invoice.activity_count = len(groups), len(lines), len(activity)
    by_book = _by_book(lines)

    # From here to the commit the company's other bills wait, so whatever needs no number comes before.
    invoice.sequence = _next_sequence(account)
    invoice.number = f"{account.company.invoice_prefix}-{invoice.sequence:06d}"
    invoice.open_item = posting.post_bill(
        account=account, number=invoice.number, month=month, day=today, due=invoice.due, cents_by_book=by_book
    )
    # From the ledger, not from the four figures above: a constraint then proves that the two agree.
    invoice.balance_due_cents = ledger.balance(account)
    invoice.last_entry_id = account.entries.aggregate(last=Max("pk"))["last"] or 0
    invoice.save()

    _store_parts(invoice, groups)
    _store_parts(invoice, lines)
    _store_parts(invoice, activity)
    return invoice


def _brought_forward_cents(account: Account) -> int:
    return sum(entry.owed_change for entry in account.entries.filter(kind=EntryKind.OPENING_BALANCE))


def _store_parts(invoice: Invoice, rows: Sequence[UsageGroup | InvoiceLine | InvoiceActivity]) -> None:
    if not rows:
        return
    for number, row in enumerate(rows, start=1):
        row.invoice_id, row.number = invoice.pk, number
    insert_records(rows)
    stored = type(rows[0]).objects.filter(invoice=invoice).order_by("number").values_list("pk", flat=True)
    for row, row_id in zip(rows, stored, strict=True):
        row.id = row_id


def _headed_invoice(account: Account, month: date, today: date) -> Invoice:
    company, carrier, tariff = account.company, account.carrier, account.tariff
    return Invoice(
        account=account,
        company=company,
        month=month,
        date=today,
        due=calendar.due_date(tariff, today),
        dispute_by=calendar.last_day_to_dispute(tariff, today),
        account_number=account.number,
        cic=account.cic,
        state=account.state,
        carrier_name=carrier.name,
        carrier_acna=carrier.acna,
        carrier_address=carrier.address,
        company_name=company.name,
        company_ocn=company.ocn,
        remit_to=company.remit_to,
        company_contact=" or ".join(filter(None, (company.billing_email, company.billing_phone))),
        tariff_name=tariff.name,
        interstate_tariff_name="" if account.retail else account.interstate_tariff.name,
        payment_section=tariff.payment.on(today).section,
        dispute_section=tariff.disputes.on(today).section,
    )


def _next_sequence(account: Account) -> int:
    counter, _ = InvoiceCounter.objects.select_for_update().get_or_create(company=account.company)
    counter.last += 1
    counter.save(update_fields=["last"])
    return counter.last


def book_of(kind: str, jurisdiction: str) -> Book:
    return _BOOK_BY_KIND.get(kind) or Book(f"{jurisdiction}_revenue")


def _by_book(lines: Sequence[InvoiceLine]) -> dict[Book, int]:
    cents: Counter[Book] = Counter()
    for line in lines:
        cents[book_of(line.kind, line.jurisdiction)] += line.cents
    return cents


def _activity(entry: Entry) -> InvoiceActivity:
    adjusts = entry.kind in (EntryKind.ADJUSTMENT, EntryKind.OPENING_BALANCE)
    kind = ActivityKind.ADJUSTMENT if adjusts else ActivityKind.PAYMENT
    return InvoiceActivity(kind=kind, day=entry.day, description=entry.memo, cents=entry.owed_change)
