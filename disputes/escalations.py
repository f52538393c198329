"""What a carrier can do after a denial. Either step puts the denied amount back in dispute until it is decided."""

from datetime import date

from django.db import transaction

from billing.accounts.services import refuse_impossible_receipt
from billing.common.refusals import RefusedError, entered_text
from billing.invoices.selectors import reducible_cents
from billing.ledger import posting
from disputes import selectors, timeline
from disputes.models import Dispute, DisputeStatus, EventKind
from tariffs.rules.calendar import format_day
from tariffs.rules.money import format_money


def _why_not_reopen(dispute: Dispute) -> str:
    if dispute.status not in (DisputeStatus.DENIED, DisputeStatus.PARTLY_UPHELD):
        return f"Only a denial can be taken further, and this dispute is {dispute.get_status_display().lower()}."
    if dispute.appealed:
        return "This dispute has already been appealed."
    if closed := selectors.why_closed(dispute.invoice):
        return closed
    unclaimed = {line.pk: cents for line, cents in selectors.unclaimed_cents(dispute.invoice).items()}
    taken = any(claim.not_upheld_cents > unclaimed[claim.line_id] for claim in dispute.lines.all())
    if taken or dispute.not_upheld_cents > reducible_cents(dispute.invoice):
        return "The denied amount has since been credited, or claimed in another dispute."
    return ""


def why_no_review(dispute: Dispute, day: date) -> str:
    if not dispute.terms.review_offered:
        return "This account's tariff offers no review."
    if dispute.reviewed:
        return "This dispute has already had its review."
    if day > dispute.invoice.dispute_by:
        return f"The last day to ask for a review was {format_day(dispute.invoice.dispute_by)}."
    return _why_not_reopen(dispute)


def why_no_appeal(dispute: Dispute, day: date) -> str:
    if dispute.terms.appeal_to is None:
        return "This account's tariff names no appeal."
    if not why_no_review(dispute, day):
        return "Ask for the in-depth review first."
    return _why_not_reopen(dispute)


@transaction.atomic
def request_review(
    *,
    dispute: Dispute,
    text: str,
    today: date,
    received: date | None = None,
    attachments: timeline.Files = (),
    by: str = "",
    by_staff: bool = False,
) -> Dispute:
    dispute = timeline.locked(dispute)
    received = received or today
    refuse_impossible_receipt(dispute.account, received=received, today=today)
    if reason := why_no_review(dispute, received):
        raise RefusedError(reason)
    if dispute.decided and received < dispute.decided:
        raise RefusedError(f"The dispute was not decided until {format_day(dispute.decided)}.", field="received")
    text = entered_text(text, field="text", asking="Say what the review should look at.")
    dispute.reviewed = True
    summary = f"An in-depth review is requested. {_reopen(dispute, DisputeStatus.IN_REVIEW, received)}"
    timeline.record(
        dispute,
        EventKind.REVIEW_REQUESTED,
        day=today,
        by=by,
        by_staff=by_staff,
        summary=summary,
        text=text,
        attachments=attachments,
    )
    return dispute


@transaction.atomic
def record_appeal(
    *, dispute: Dispute, text: str, today: date, attachments: timeline.Files = (), by: str = "", by_staff: bool = False
) -> Dispute:
    """The carrier files with the regulator itself. Staff enter the ruling as a decision."""
    dispute = timeline.locked(dispute)
    regulator = dispute.terms.appeal_to
    if (reason := why_no_appeal(dispute, today)) or regulator is None:
        raise RefusedError(reason)
    text = entered_text(text, field="text", asking="Give the date of your filing, and its docket number if it has one.")
    dispute.appealed = True
    summary = f"Appealed to the {regulator.name}. {_reopen(dispute, DisputeStatus.APPEALED, today)}"
    timeline.record(
        dispute,
        EventKind.APPEALED,
        day=today,
        by=by,
        by_staff=by_staff,
        summary=summary,
        text=text,
        attachments=attachments,
    )
    return dispute


def _reopen(dispute: Dispute, status: DisputeStatus, day: date) -> str:
    dispute.status = status
    posting.release_hold(hold=dispute.hold, day=dispute.hold.released or day)  # It is no longer denied.
    dispute.hold = posting.place_hold(bill=dispute.invoice.open_item, cents=dispute.not_upheld_cents, day=day)
    return f"{format_money(dispute.not_upheld_cents)} is in dispute again."
