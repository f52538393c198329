"""Checks that an account's disputes agree with its ledger."""

from collections.abc import Iterator

from billing.accounts.models import Account
from billing.integrity.comparing import differ
from billing.ledger.models import Adjustment, AdjustmentCause, Hold
from billing.ledger.selectors import cents_by
from disputes.models import OutageClaim, OutageStatus
from disputes.selectors import unclaimed_cents


def dispute_faults(account: Account) -> Iterator[str]:
    for claim in OutageClaim.objects.filter(service__account=account, status=OutageStatus.GRANTED):
        yield from differ(
            f"{claim} was granted", claim.cents, "its credit is", -claim.credit.cents if claim.credit else 0
        )
    held = cents_by("bill", Hold.objects.filter(bill__account=account, released=None))
    credited = cents_by("bill", Adjustment.objects.filter(bill__account=account, cause=AdjustmentCause.DISPUTE))
    for invoice in account.invoices.prefetch_related("disputes__lines"):
        disputes, name, bill = list(invoice.disputes.all()), f"Invoice {invoice}", invoice.open_item_id
        in_dispute = sum(each.not_upheld_cents for each in disputes if each.undecided)
        yield from differ(f"{name} has open disputes of", in_dispute, "the ledger holds", held[bill])
        upheld = sum(each.upheld_cents for each in disputes)
        yield from differ(f"{name} has upheld disputes of", upheld, "the ledger credits", credited[bill])
        for dispute in disputes:
            claims = dispute.lines.all()
            yield from differ(f"{dispute} claims", dispute.cents, "its lines claim", sum(each.cents for each in claims))
            yield from differ(
                f"{dispute} upholds",
                dispute.upheld_cents,
                "its lines uphold",
                sum(each.upheld_cents for each in claims),
            )
        for line, left in unclaimed_cents(invoice).items() if disputes else ():
            if left < 0:
                yield f"The claims on line {line.number} of invoice {invoice} exceed it."
