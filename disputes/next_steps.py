"""What a carrier can do next with a dispute."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from django import forms

from disputes import escalations, services, settlements
from disputes.forms import AcceptanceForm, MessageForm, RemarkForm
from disputes.models import Dispute


@dataclass(frozen=True)
class NextStep:
    label: str
    form: type[forms.Form]
    service: Callable[..., Dispute]
    possible: Callable[[Dispute, date], bool]
    done: str


NEXT_STEPS = {
    "accept": NextStep(
        "Accept as settled",
        AcceptanceForm,
        settlements.accept_settlement,
        lambda dispute, _: settlements.acceptable_cents(dispute) is not None,
        "The dispute is settled.",
    ),
    "decline": NextStep(
        "Decline the offer",
        RemarkForm,
        settlements.decline_settlement,
        lambda dispute, _: dispute.offered_cents is not None,
        "The offer is declined.",
    ),
    "review": NextStep(
        "Ask for a review",
        MessageForm,
        escalations.request_review,
        lambda dispute, today: not escalations.why_no_review(dispute, today),
        "Your request for a review was sent.",
    ),
    "appeal": NextStep(
        "Record an appeal",
        MessageForm,
        escalations.record_appeal,
        lambda dispute, today: not escalations.why_no_appeal(dispute, today),
        "Your appeal is recorded.",
    ),
    "withdraw": NextStep(
        "Withdraw",
        RemarkForm,
        services.withdraw_dispute,
        lambda dispute, _: dispute.undecided,
        "What was still in dispute is withdrawn.",
    ),
}


def open_steps(dispute: Dispute, today: date) -> dict[str, NextStep]:
    return {name: step for name, step in NEXT_STEPS.items() if step.possible(dispute, today)}
