from decimal import Decimal
from typing import ClassVar, Literal

from django.db import transaction
from pydantic import AwareDatetime

from billing.charges.models import Service
from billing.common.refusals import entered_cents
from billing.invoices.models import LineKind
from disputes import outages, services
from disputes.models import Dispute, DisputeReason
from disputes.timeline import post_message
from portal.scenarios.actions.base import AccountEvent, Event, Month, Outcome, World
from portal.scenarios.actions.charges import STARTS_A_SERVICE


class FileDispute(AccountEvent):
    action: Literal["file_dispute"]
    bill: Month
    amount: Decimal
    kinds: tuple[LineKind, ...] = (LineKind.USAGE, LineKind.CALLS, LineKind.RECURRING)
    reason: DisputeReason = DisputeReason.OTHER
    explanation: str = "Filed in a scenario."
    claim_number: str = ""
    withheld: Decimal | None = None

    def run(self, world: World) -> Outcome:
        invoice = self.invoice_of(self.bill)
        services.refuse_if_not_disputable(invoice, self.date)
        dispute = services.file_dispute(
            invoice=invoice,
            amounts=services.spread_over_bill(invoice, entered_cents(self.amount, field="amount"), self.kinds),
            withheld=self.withheld,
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
        upheld = services.spread(entered_cents(self.upheld, field="upheld", may_be_zero=True), room, "can be upheld")
        return Outcome(services.decide_dispute(dispute=dispute, upheld=upheld, decision=self.decision, today=self.date))


class WriteOnDispute(Event):
    refers_to: ClassVar = {"dispute": "file_dispute"}

    action: Literal["write_on_dispute"]
    dispute: str
    text: str
    by_staff: bool = False

    def run(self, world: World) -> Outcome:
        dispute = world.made_by(self.dispute, Dispute)
        return Outcome(post_message(dispute=dispute, text=self.text, by_staff=self.by_staff, today=self.date))


class ClaimOutage(Event):
    refers_to: ClassVar = {"service": STARTS_A_SERVICE}

    action: Literal["claim_outage"]
    service: str
    start: AwareDatetime
    end: AwareDatetime
    ticket: str = ""
    description: str = ""
    granted: bool = True
    """False leaves the claim waiting for staff."""

    @transaction.atomic
    def run(self, world: World) -> Outcome:
        claim = outages.claim_outage(
            service=world.made_by(self.service, Service),
            start=self.start,
            end=self.end,
            ticket=self.ticket,
            description=self.description,
            other_circuit=True,  # A scenario's staff grant whatever is in time.
            now=self.date,
        )
        return Outcome(outages.grant_claim(claim=claim, today=self.date) if self.granted else claim)
