from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.accounts.services import lock_account, refuse_impossible_receipt
from billing.common.refusals import RefusedError, entered_cents, entered_text, save_valid
from billing.invoices.models import Invoice
from billing.ledger import posting
from disputes import selectors, signals
from disputes.models import Dispute, DisputeLine, DisputeStatus
from tariffs.rules.calendar import format_day
from tariffs.rules.money import format_money


def line_field(number: int) -> str:
    """The name under which a refusal, and a form, speak of one invoice line."""
    return f"line_{number}"


def refuse_if_too_late(invoice: Invoice, received: date) -> None:
    if received > invoice.dispute_by:
        raise RefusedError(f"The last day to dispute this bill was {format_day(invoice.dispute_by)}.")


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
    by: str = "",
) -> Dispute:
    """`amounts` is by line number. Staff give `received` for a claim that came by letter."""
    account = lock_account(invoice.account)
    received = received or today
    refuse_impossible_receipt(account, received=received, today=today)
    if received < invoice.date:
        raise RefusedError(f"The bill was not issued until {format_day(invoice.date)}.", field="received")
    refuse_if_too_late(invoice, received)
    if not amounts:
        raise RefusedError("Choose at least one line to dispute.", field="lines")
    unclaimed = selectors.unclaimed_cents(invoice)
    lines = {line.number: line for line in unclaimed}
    cents = _cents_within(amounts, {line.number: left for line, left in unclaimed.items()}, "can be disputed")

    dispute = Dispute(
        invoice=invoice,
        claim_number=claim_number.strip(),
        reason=reason,
        explanation=entered_text(explanation, field="explanation", asking="Say why you dispute these charges."),
        cents=sum(cents.values()),
        received=received,
        filed_by=by,
        hold=posting.place_hold(bill=invoice.open_item, cents=sum(cents.values()), day=received),
    )
    save_valid(dispute)
    DisputeLine.objects.bulk_create(
        DisputeLine(dispute=dispute, line=lines[number], cents=claimed) for number, claimed in cents.items()
    )
    signals.dispute_filed.send(Dispute, instance=dispute)
    return dispute


@transaction.atomic
def decide_dispute(
    *, dispute: Dispute, upheld: Mapping[int, Decimal], decision: str, today: date, by: str = ""
) -> Dispute:
    """`upheld` is by line number; the rest is denied. The total is credited against the disputed bill."""
    lock_account(dispute.invoice.account)
    dispute = Dispute.objects.get(pk=dispute.pk)
    if dispute.status != DisputeStatus.OPEN:
        raise RefusedError(f"{dispute} is already {dispute.get_status_display().lower()}.")
    dispute.decision = entered_text(decision, field="decision", asking="Give the reasons. The carrier will see them.")
    claims = {claim.line.number: claim for claim in dispute.lines.select_related("line")}
    limits = {number: claim.cents for number, claim in claims.items()}
    for number, cents in _cents_within(upheld, limits, "can be upheld", may_be_zero=True).items():
        claims[number].upheld_cents = cents
    DisputeLine.objects.bulk_update(claims.values(), ["upheld_cents"])

    dispute.upheld_cents = sum(claim.upheld_cents for claim in claims.values())
    outcomes = {0: DisputeStatus.DENIED, dispute.cents: DisputeStatus.UPHELD}
    dispute.status = outcomes.get(dispute.upheld_cents, DisputeStatus.PARTLY_UPHELD)
    dispute.decided, dispute.decided_by = today, by
    dispute.save()
    posting.release_hold(hold=dispute.hold, day=today)
    posting.post_adjustment(
        bill=dispute.invoice.open_item,
        credit_cents=dispute.upheld_cents,
        memo=f"{dispute} upheld on invoice {dispute.invoice}",
        day=today,
    )
    signals.dispute_decided.send(Dispute, instance=dispute)
    return dispute


def _cents_within(
    amounts: Mapping[int, Decimal], limits: Mapping[int, int], allowed: str, *, may_be_zero: bool = False
) -> dict[int, int]:
    cents, problems = {}, {}
    for number, amount in amounts.items():
        field = line_field(number)
        try:
            cents[number] = entered_cents(amount, field=field, may_be_zero=may_be_zero)
        except RefusedError as refusal:
            problems[field] = f"Line {number}: {refusal}"
            continue
        if number not in limits:
            problems[field] = f"There is no line {number} that {allowed}."
        elif cents[number] > limits[number]:
            problems[field] = f"At most {format_money(limits[number])} {allowed} on line {number}."
    if problems:
        raise RefusedError(problems)
    return cents
