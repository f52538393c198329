from collections.abc import Iterable
from decimal import Decimal
from typing import ClassVar, Literal

from billing.common.refusals import RefusedError, entered_cents
from billing.invoices.models import LineKind
from disputes import services
from disputes.models import Dispute, DisputeReason
from disputes.selectors import unclaimed_cents
from portal.scenarios.actions.base import AccountEvent, Event, Month, Outcome, World
from tariffs.rules.money import as_dollars, format_money

_SPREAD_OVER = (LineKind.USAGE,)


def _spread(cents: int, room_by_line: Iterable[tuple[int, int]], allowed: str) -> dict[int, Decimal]:
    amounts, left = {}, cents
    for number, room in room_by_line:
        if part := min(left, room):
            amounts[number] = as_dollars(part)
            left -= part
    if left:
        raise RefusedError(f"At most {format_money(cents - left)} {allowed}.")
    return amounts


class FileDispute(AccountEvent):
    action: Literal["file_dispute"]
    bill: Month
    amount: Decimal
    reason: DisputeReason = DisputeReason.OTHER
    explanation: str = "Filed in a scenario."
    claim_number: str = ""

    def run(self, world: World) -> Outcome:
        invoice = self.invoice_of(self.bill)
        services.refuse_if_too_late(invoice, self.date)
        largest_first = sorted(unclaimed_cents(invoice).items(), key=lambda item: -item[0].cents)
        room = [(line.number, left) for line, left in largest_first if line.kind in _SPREAD_OVER]
        dispute = services.file_dispute(
            invoice=invoice,
            amounts=_spread(entered_cents(self.amount, field="amount"), room, "can be disputed on this bill"),
            reason=self.reason,
            explanation=self.explanation,
            claim_number=self.claim_number,
            today=self.date,
        )
        return Outcome(dispute)


class ResolveDispute(Event):
    refers_to: ClassVar = {"dispute": "file_dispute"}

    action: Literal["resolve_dispute"]
    dispute: str
    upheld: Decimal
    decision: str = "Decided in a scenario."

    def run(self, world: World) -> Outcome:
        dispute = world.made_by(self.dispute, Dispute)
        room = dispute.lines.order_by("-line__cents", "line__number").values_list("line__number", "cents")
        upheld = _spread(entered_cents(self.upheld, field="upheld", may_be_zero=True), room, "can be upheld")
        return Outcome(services.decide_dispute(dispute=dispute, upheld=upheld, decision=self.decision, today=self.date))
