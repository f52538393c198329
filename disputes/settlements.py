"""Ending a dispute by agreement."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.common.refusals import RefusedError, entered_cents
from disputes import services, timeline
from disputes.models import Dispute, DisputeLine, DisputeStatus, EventKind
from tariffs.rules.money import format_money

CLOSES_THE_BILL = "Accepting it closes the bill to further claims."


@transaction.atomic
def offer_settlement(
    *, dispute: Dispute, amounts: Mapping[int, Decimal], text: str, today: date, seen_as: str = "", by: str = ""
) -> Dispute:
    """Replaces any earlier offer. Nothing is credited until the carrier accepts."""
    dispute = services.locked_undecided(dispute, seen_as)
    cents = services.cents_by_line(amounts, services.room_by_line(dispute), "can be offered", may_be_zero=True)
    dispute.offered_cents = sum(cents.values())
    if not dispute.offered_cents:
        raise RefusedError("An offer must be more than $0.00. To deny the claim, decide it.")
    claims = list(dispute.lines.select_related("line"))
    for claim in claims:
        claim.offered_cents = cents.get(claim.line.number, 0)
    DisputeLine.objects.bulk_update(claims, ["offered_cents"])
    summary = f"A credit of {format_money(dispute.offered_cents)} is offered to end this dispute."
    if dispute.terms.settlement_closes_bill:
        summary += f" {CLOSES_THE_BILL}"
    timeline.record(dispute, EventKind.SETTLEMENT_OFFERED, day=today, by=by, by_staff=True, summary=summary, text=text)
    return dispute


def acceptable_cents(dispute: Dispute) -> int | None:
    """What the carrier can accept as final: a standing offer, or a decision that upheld part of the claim."""
    return dispute.upheld_cents if dispute.status == DisputeStatus.PARTLY_UPHELD else dispute.offered_cents


@transaction.atomic
def accept_settlement(
    *, dispute: Dispute, amount: Decimal, today: date, text: str = "", by: str = "", by_staff: bool = False
) -> Dispute:
    """`amount` is what the carrier saw, so that it cannot accept an offer that has changed since."""
    dispute = timeline.locked(dispute)
    cents = acceptable_cents(dispute)
    if cents is None:
        raise RefusedError("There is no settlement to accept.")
    if entered_cents(amount, field="amount") != cents:
        raise RefusedError(f"The settlement on offer is {format_money(cents)}. Look at it again before you accept.")
    if dispute.undecided:
        services.close(dispute, dict(dispute.lines.values_list("line__number", "offered_cents")), today=today, by=by)
        dispute.decided, dispute.decided_by, dispute.decision = today, by, "Settled by agreement."
    dispute.status, dispute.closes_bill = DisputeStatus.SETTLED, dispute.terms.settlement_closes_bill
    summary = f"Settled for a credit of {format_money(dispute.upheld_cents)} in all."
    if dispute.closes_bill:
        summary += f" Invoice {dispute.invoice} is closed to further claims."
    timeline.record(
        dispute, EventKind.SETTLEMENT_ACCEPTED, day=today, by=by, by_staff=by_staff, summary=summary, text=text
    )
    return dispute


@transaction.atomic
def decline_settlement(
    *, dispute: Dispute, today: date, text: str = "", by: str = "", by_staff: bool = False
) -> Dispute:
    dispute = timeline.locked(dispute)
    if dispute.offered_cents is None:
        raise RefusedError("There is no offer to decline.")
    summary = f"The offer of {format_money(dispute.offered_cents)} is declined. The dispute stays open."
    dispute.offered_cents = None
    dispute.lines.update(offered_cents=0)
    timeline.record(
        dispute, EventKind.SETTLEMENT_DECLINED, day=today, by=by, by_staff=by_staff, summary=summary, text=text
    )
    return dispute
