"""Filing, withdrawing and deciding a dispute."""

from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction

from billing.accounts.services import lock_account, refuse_impossible_receipt
from billing.common.refusals import RefusedError, entered_cents, entered_cents_within, entered_text, save_valid
from billing.invoices.models import Invoice, LateWaiver, LineKind
from billing.invoices.selectors import reducible_cents
from billing.ledger import posting
from billing.ledger.models import AdjustmentCause
from billing.ledger.selectors import open_balance
from disputes import selectors, timeline
from disputes.models import Dispute, DisputeLine, DisputeStatus, EventKind
from tariffs.rules.calendar import format_day
from tariffs.rules.money import as_dollars, format_money


def line_field(number: int) -> str:
    """The name under which a refusal, and a form, speak of one invoice line."""
    return f"line_{number}"


def cents_by_line(
    amounts: Mapping[int, Decimal], limits: Mapping[int, int], allowed: str, *, may_be_zero: bool = False
) -> dict[int, int]:
    return entered_cents_within(
        amounts, limits, field=line_field, named="line {}".format, allowed=allowed, may_be_zero=may_be_zero
    )


def spread(cents: int, room_by_line: Iterable[tuple[int, int]], allowed: str) -> dict[int, Decimal]:
    """Fills the lines in the order given, for a claim or a decision that comes as one amount."""
    amounts, left = {}, cents
    for number, room in room_by_line:
        if part := min(left, room):
            amounts[number] = as_dollars(part)
            left -= part
    if left:
        raise RefusedError(f"At most {format_money(cents - left)} {allowed}.")
    return amounts


def spread_over_bill(invoice: Invoice, cents: int, kinds: Iterable[str]) -> dict[int, Decimal]:
    largest_first = sorted(selectors.disputable_cents(invoice).items(), key=lambda item: -item[0].cents)
    room = [(line.number, left) for line, left in largest_first if line.kind in kinds]
    return spread(cents, room, "can be disputed on this bill")


def why_not_disputable(invoice: Invoice, received: date) -> str:
    if received > invoice.dispute_by:
        return f"The last day to dispute this bill was {format_day(invoice.dispute_by)}."
    return selectors.why_closed(invoice)


def refuse_if_not_disputable(invoice: Invoice, received: date) -> None:
    if reason := why_not_disputable(invoice, received):
        raise RefusedError(reason)


@transaction.atomic
def file_dispute(
    *,
    invoice: Invoice,
    amounts: Mapping[int, Decimal],
    reason: str,
    explanation: str,
    today: date,
    received: date | None = None,
    claim_number: str = "",
    withheld: Decimal | None = None,
    attachments: timeline.Files = (),
    by: str = "",
    by_staff: bool = False,
) -> Dispute:
    """`amounts` is by line number. Staff give `received` for a claim that came by letter."""
    account = lock_account(invoice.account)
    received, claim_number = received or today, claim_number.strip()
    refuse_impossible_receipt(account, received=received, today=today)
    if received < invoice.date:
        raise RefusedError(f"The bill was not issued until {format_day(invoice.date)}.", field="received")
    refuse_if_not_disputable(invoice, received)
    refuse_repeated_claim(invoice, claim_number)
    if not amounts:
        raise RefusedError("Choose at least one line to dispute.", field="lines")
    unclaimed = selectors.disputable_cents(invoice)
    lines = {line.number: line for line in unclaimed}
    cents = cents_by_line(amounts, {line.number: left for line, left in unclaimed.items()}, "can be disputed")
    total, withheld_cents = (
        sum(cents.values()),
        entered_cents(withheld or Decimal(0), field="withheld", may_be_zero=True),
    )
    if total > (most := reducible_cents(invoice)):
        raise RefusedError(f"After the credits on this bill, at most {format_money(most)} can be disputed.")
    if withheld_cents > total:
        raise RefusedError(f"The amount withheld cannot exceed the {format_money(total)} disputed.", field="withheld")

    overdue = received > invoice.due and open_balance(invoice.open_item) > 0
    dispute = Dispute(
        invoice=invoice,
        claim_number=claim_number,
        reason=reason,
        explanation=entered_text(explanation, field="explanation", asking="Say why you dispute these charges."),
        cents=total,
        withheld_cents=withheld_cents,
        received=received,
        overdue_when_filed=overdue and account.tariff.disputes.on(invoice.date).may_reject_when_overdue,
        filed_by=by,
        hold=posting.place_hold(bill=invoice.open_item, cents=total, day=received),
    )
    save_valid(dispute)
    DisputeLine.objects.bulk_create(
        DisputeLine(dispute=dispute, line=lines[number], cents=claimed) for number, claimed in cents.items()
    )
    summary = f"{format_money(total)} of invoice {invoice} is disputed."
    if by_staff:
        summary += f" Recorded from the carrier's letter, received {format_day(received)}."
    timeline.record(
        dispute,
        EventKind.FILED,
        day=today,
        by=by,
        by_staff=by_staff,
        summary=summary,
        text=explanation,
        attachments=attachments,
    )
    return dispute


def refuse_repeated_claim(invoice: Invoice, claim_number: str) -> None:
    same = invoice.disputes.filter(claim_number__iexact=claim_number).exclude(status=DisputeStatus.WITHDRAWN)
    if claim_number and (earlier := same.first()):
        raise RefusedError(
            f"Claim {claim_number} is already on this bill, as {str(earlier).lower()}.", field="claim_number"
        )


def locked_undecided(dispute: Dispute, seen_as: str = "") -> Dispute:
    """`seen_as` is the status on the page that staff filled in, so that an old page cannot answer a later round."""
    dispute = timeline.locked(dispute)
    if not dispute.undecided:
        raise RefusedError(f"{dispute} is already {dispute.get_status_display().lower()}.")
    if seen_as and seen_as != dispute.status:
        raise RefusedError(f"{dispute} has been decided since this page was opened, and taken further. Open it again.")
    return dispute


@transaction.atomic
def withdraw_dispute(*, dispute: Dispute, today: date, text: str = "", by: str = "", by_staff: bool = False) -> Dispute:
    """Withdrawing a review or an appeal leaves the earlier decision standing."""
    dispute = locked_undecided(dispute)
    summary = f"{format_money(dispute.not_upheld_cents)} is no longer in dispute, and counts as never disputed."
    close(dispute, {}, today=today, by=by)
    if not dispute.decided:
        dispute.status = DisputeStatus.WITHDRAWN
    timeline.record(dispute, EventKind.WITHDRAWN, day=today, by=by, by_staff=by_staff, summary=summary, text=text)
    return dispute


@transaction.atomic
def decide_dispute(
    *,
    dispute: Dispute,
    upheld: Mapping[int, Decimal],
    decision: str,
    today: date,
    attachments: timeline.Files = (),
    seen_as: str = "",
    by: str = "",
) -> Dispute:
    """`upheld` is by line number, beyond what was upheld before; the rest is denied. Also ends a review or appeal."""
    dispute = locked_undecided(dispute, seen_as)
    dispute.decision = entered_text(decision, field="decision", asking="Give the reasons. The carrier will see them.")
    cents = cents_by_line(upheld, room_by_line(dispute), "can be upheld", may_be_zero=True)
    days = dispute.terms.denied_due_days
    close(dispute, cents, today=today, by=by, defers_the_rest=days is not None)
    dispute.decided, dispute.decided_by = today, by
    earlier = dispute.upheld_cents - sum(cents.values())
    summary = f"{format_money(dispute.upheld_cents)} is upheld and {format_money(dispute.not_upheld_cents)} is denied."
    if dispute.not_upheld_cents and days is not None:
        summary += f" The denied amount is due on {format_day(max(today + timedelta(days), dispute.invoice.due))}."
    summary += f" That includes the {format_money(earlier)} upheld before." if earlier else ""
    timeline.record(
        dispute,
        EventKind.DECIDED,
        day=today,
        by=by,
        by_staff=True,
        summary=summary,
        text=decision,
        attachments=attachments,
    )
    return dispute


def reject_as_overdue(*, dispute: Dispute, today: date, by: str = "") -> Dispute:
    if not dispute.overdue_when_filed:
        raise RefusedError("This dispute cannot be rejected for that: decide it on its merits.")
    decision = f"Rejected because the bill was overdue and unpaid when the claim came (§ {dispute.terms.section})."
    return decide_dispute(dispute=dispute, upheld={}, decision=decision, today=today, by=by)


def room_by_line(dispute: Dispute) -> dict[int, int]:
    left = selectors.trued_up_cents(dispute.invoice)
    return {
        claim.line.number: min(claim.not_upheld_cents, left.get(claim.line_id, claim.line.cents))
        for claim in dispute.lines.select_related("line")
    }


def close(
    dispute: Dispute, upheld_cents: Mapping[int, int], *, today: date, by: str, defers_the_rest: bool = False
) -> None:
    """Ends the hold and credits these amounts against the disputed bill. The caller records the step."""
    claims = list(dispute.lines.select_related("line__for_bill"))
    for claim in claims:
        cents = upheld_cents.get(claim.line.number, 0)
        claim.upheld_cents, claim.offered_cents = claim.upheld_cents + cents, 0
        if cents and claim.line.kind == LineKind.LATE_CHARGE:
            # Otherwise a back-dated payment or a waiver would give the same late charge back a second time.
            reason = f"{dispute} was upheld."
            LateWaiver.objects.create(
                invoice=claim.line.for_bill,
                cents=cents,
                day=today,
                reason=reason,
                upheld_line=claim.line,
                entered_by=by,
            )
    DisputeLine.objects.bulk_update(claims, ["upheld_cents", "offered_cents"])
    dispute.upheld_cents, dispute.offered_cents = sum(claim.upheld_cents for claim in claims), None
    outcomes = {0: DisputeStatus.DENIED, dispute.cents: DisputeStatus.UPHELD}
    dispute.status = outcomes.get(dispute.upheld_cents, DisputeStatus.PARTLY_UPHELD)
    posting.release_hold(hold=dispute.hold, day=today, denied_cents=dispute.not_upheld_cents * defers_the_rest)
    if total := sum(upheld_cents.values()):
        posting.post_adjustment(
            bill=dispute.invoice.open_item,
            cents=total,
            cause=AdjustmentCause.DISPUTE,
            reason=f"{dispute} upheld on invoice {dispute.invoice}",
            day=today,
            by=by,
        )
