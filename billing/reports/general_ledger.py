"""Revenue and the journal. For any period the two agree."""

from collections import Counter, defaultdict

from django.db.models import Q, QuerySet

from billing.accounts.models import Account
from billing.invoices.models import InvoiceLine, LineKind
from billing.ledger.models import Adjustment, AdjustmentCause, Book, Entry, EntryKind, PaymentReversal
from billing.ledger.selectors import cents_by, total
from billing.reports.period import Period
from billing.reports.report import Cell, Column, Report, money_columns
from tariffs.vocabulary import Jurisdiction


def revenue(accounts: QuerySet[Account], period: Period) -> Report:
    """What the period's bills charged, less its credits on earlier bills. Taxes are not revenue."""
    days = (period.start, period.end)
    lines = InvoiceLine.objects.filter(invoice__account__in=accounts, invoice__date__range=days).exclude(
        kind=LineKind.TAX
    )
    sums: dict[tuple[str, str, str], Counter[str]] = defaultdict(Counter)
    grouped = (
        lines.order_by().values_list("kind", "tariff_code", "element", "jurisdiction").annotate(summed=total("cents"))
    )
    for kind, tariff, element, jurisdiction, cents in sorted(
        grouped, key=lambda row: (list(LineKind).index(row[0]), row)
    ):
        sums[LineKind(kind).label, tariff, element][jurisdiction] += cents
    credits = cents_by("cause", Adjustment.objects.filter(bill__account__in=accounts, day__range=days))
    for cause in AdjustmentCause:
        if credits[cause]:
            sums["Credit on an invoice", "", cause.value][""] -= credits[cause]
    reversals = PaymentReversal.objects.filter(payment__account__in=accounts, day__range=days)
    if lost := sum(reversals.values_list("refunded_cents", flat=True)):
        # Booked as a loss until the adjustment that bills it again, which is among the lines above.
        sums["Refund of a payment that did not stand", "", ""][""] -= lost
    entries = Entry.objects.filter(account__in=accounts, posted__range=days)
    place_of = {f"{each}_revenue": each.value for each in Jurisdiction} | {Book.ADJUSTMENTS: "", Book.FORFEITS: ""}
    for entry in entries.filter(Q(kind=EntryKind.TRUE_UP) | Q(credit=Book.FORFEITS)):
        name = "True-up credit, by jurisdiction" if entry.kind == EntryKind.TRUE_UP else "Advance payment forfeited"
        for book, cents in ((entry.credit, entry.cents), (entry.debit, -entry.cents)):
            if book in place_of:
                sums[name, "", ""][place_of[book]] += cents
    places = [*Jurisdiction, ""]
    rows = [[*key, *(cents.get(place) for place in places), cents.total()] for key, cents in sums.items()]
    amounts = money_columns(*(each.label for each in Jurisdiction), "Other", "Total")
    return Report("Revenue", str(period), [Column("Kind"), Column("Tariff"), Column("Element"), *amounts], rows)


def journal(accounts: QuerySet[Account], period: Period) -> Report:
    """Two rows for each entry."""
    entries = Entry.objects.filter(account__in=accounts, posted__range=(period.start, period.end))
    rows: list[list[Cell]] = []
    for entry in entries.select_related("account__company", "bill").order_by("posted", "pk").iterator(2000):
        about: list[Cell] = [
            entry.posted,
            entry.pk,
            entry.account.company.invoice_prefix,
            entry.account.number,
            str(entry.bill or ""),
            entry.memo,
        ]
        rows += [[*about, entry.debit, entry.cents, None], [*about, entry.credit, None, entry.cents]]
    headings = [Column(name) for name in ("Date", "Entry", "Company", "Account", "Invoice", "Memo", "Book")]
    return Report("Journal", str(period), [*headings, *money_columns("Debit", "Credit")], rows)
