from collections import Counter

from billing.invoices.models import Invoice, InvoiceLine
from disputes.models import DisputeLine, DisputeStatus


def unclaimed_cents(invoice: Invoice) -> dict[InvoiceLine, int]:
    """For each line that charges something: what is neither in open dispute nor already upheld."""
    claimed: Counter[int] = Counter()
    for claim in DisputeLine.objects.filter(dispute__invoice=invoice).select_related("dispute"):
        claimed[claim.line_id] += claim.cents if claim.dispute.status == DisputeStatus.OPEN else claim.upheld_cents
    return {line: line.cents - claimed[line.pk] for line in invoice.lines.filter(cents__gt=0).select_related("group")}
