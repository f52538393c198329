"""What a carrier can do after a denial. Either step puts the denied amount back in dispute until it is decided."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date

from django.db import transaction

from billing.accounts.services import refuse_impossible_receipt
from billing.common.refusals import RefusedError, entered_text
from billing.invoices.models import Invoice
from billing.invoices.selectors import reducible_by_invoice
from billing.ledger import posting
from disputes import selectors, timeline
from disputes.models import Dispute, DisputeLine, DisputeStatus, EventKind
from tariffs.rules.calendar import format_day
from tariffs.rules.money import format_money

DENIALS = (DisputeStatus.DENIED, DisputeStatus.PARTLY_UPHELD)


def _since_taken(disputes: Sequence[Dispute]) -> set[int]:
    """The ids of those whose denied amount no longer fits on its lines, or on its bill."""
    invoices = {dispute.invoice for dispute in disputes}
    claims = DisputeLine.objects.filter(dispute__invoice__in=invoices).select_related("dispute", "line")
    claimed, reducible = selectors.claimed_by_line(claims), reducible_by_invoice(invoices)
    on_a_line = {each.dispute_id for each in claims if each.not_upheld_cents > each.line.cents - claimed[each.line_id]}
    return {each.pk for each in disputes if each.pk in on_a_line or each.not_upheld_cents > reducible[each.invoice_id]}


def _why_not_a_denial(dispute: Dispute) -> str:
    if dispute.status not in DENIALS:
        return f"Only a denial can be taken further, and this dispute is {dispute.get_status_display().lower()}."
    return "This dispute has already been appealed." if dispute.appealed else ""


def _why_not_reopen(dispute: Dispute) -> str:
    if reason := _why_not_a_denial(dispute) or selectors.why_closed(dispute.invoice):
        return reason
    if _since_taken([dispute]):
        return "The denied amount has since been credited, or claimed in another dispute."
    return ""


def _why_no_review_is_offered(dispute: Dispute, day: date) -> str:
    if not dispute.terms.review_offered:
        return "This account's tariff offers no review."
    if dispute.reviewed:
        return "This dispute has already had its review."
    if day > dispute.invoice.dispute_by:
        return f"The last day to ask for a review was {format_day(dispute.invoice.dispute_by)}."
    return ""


def why_no_review(dispute: Dispute, day: date) -> str:
    return _why_no_review_is_offered(dispute, day) or _why_not_reopen(dispute)


def reviewable(disputes: Iterable[Dispute], day_of: Callable[[Dispute], date]) -> list[Dispute]:
    """Those against which `why_no_review` has nothing, in as few queries for many as for one."""
    denials = [
        each for each in disputes if not (_why_no_review_is_offered(each, day_of(each)) or _why_not_a_denial(each))
    ]
    bills = selectors.not_closed(Invoice.objects.filter(pk__in=[each.invoice_id for each in denials]))
    still_open, taken = set(bills.values_list("pk", flat=True)), _since_taken(denials)
    return [each for each in denials if each.invoice_id in still_open and each.pk not in taken]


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
