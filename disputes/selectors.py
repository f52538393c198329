from collections import Counter
from collections.abc import Iterable

from django.db.models import Exists, OuterRef, QuerySet

from billing.invoices.models import Invoice, InvoiceLine, TrueUpLine
from disputes.models import UNDECIDED, Dispute, DisputeLine


def undecided(disputes: QuerySet[Dispute]) -> QuerySet[Dispute]:
    return disputes.filter(status__in=UNDECIDED)


def claimed_by_line(claims: Iterable[DisputeLine]) -> Counter[int]:
    """What is in open dispute or already upheld, by the invoice line's id."""
    claimed: Counter[int] = Counter()
    for claim in claims:
        claimed[claim.line_id] += claim.cents if claim.dispute.undecided else claim.upheld_cents
    return claimed


def unclaimed_cents(invoice: Invoice) -> dict[InvoiceLine, int]:
    """For each line that charges something: what is neither in open dispute nor already upheld."""
    claimed = claimed_by_line(DisputeLine.objects.filter(dispute__invoice=invoice).select_related("dispute"))
    return {line: line.cents - claimed[line.pk] for line in invoice.lines.filter(cents__gt=0).select_related("group")}


def trued_up_cents(invoice: Invoice) -> dict[int, int]:
    """What is left of each line that true-ups have lowered, by its id."""
    changes: Counter[InvoiceLine] = Counter()
    for each in TrueUpLine.objects.filter(billed__invoice=invoice).select_related("billed"):
        if each.billed:
            changes[each.billed] += each.cents
    return {line.pk: max(0, line.cents + change) for line, change in changes.items() if change < 0}


def disputable_cents(invoice: Invoice) -> dict[InvoiceLine, int]:
    """As `unclaimed_cents`, and never what a true-up has already given back."""
    left = trued_up_cents(invoice)
    return {line: min(cents, left.get(line.pk, cents)) for line, cents in unclaimed_cents(invoice).items()}


def not_closed(invoices: QuerySet[Invoice]) -> QuerySet[Invoice]:
    return invoices.filter(~Exists(Dispute.objects.filter(invoice=OuterRef("pk"), closes_bill=True)))


def why_closed(invoice: Invoice) -> str:
    """Empty unless a settlement has closed the bill to further claims."""
    settled = invoice.disputes.filter(closes_bill=True).first()
    return f"The settlement of {str(settled).lower()} closed this bill to further claims." if settled else ""
