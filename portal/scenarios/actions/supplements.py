"""Changing and cancelling an order that is under way."""

from decimal import Decimal
from typing import Literal

from billing.common.refusals import RefusedError
from billing.orders import cancellations, supplements
from billing.orders.models import ServiceOrder, Supplement, SupplementStatus
from portal.scenarios.actions.base import Outcome, World
from portal.scenarios.actions.orders import OrderEvent
from tariffs.schema.base import Day


def _leading_to(supplement: Supplement, earlier: set[int]) -> Outcome:
    """The event's id names the new order, when the supplement made one."""
    order = supplement.order
    return Outcome(order.followed_by.exclude(pk__in=earlier).first() or order, {"status": supplement.status})


def _followers(order: ServiceOrder) -> set[int]:
    return set(order.followed_by.values_list("pk", flat=True))


def _oldest(order: ServiceOrder, status: SupplementStatus) -> Supplement:
    supplement = order.supplements.filter(status=status).first()
    if supplement is None:
        raise RefusedError(f"{order} has no such supplement.")
    return supplement


class ChangeOrder(OrderEvent):
    action: Literal["change_order"]
    wanted: Day | None = None
    trunks: int | None = None
    bhmc: int | None = None
    design: str | None = None

    def run(self, world: World) -> Outcome:
        order = world.made_by(self.order, ServiceOrder)
        earlier = _followers(order)
        if [self.wanted, self.trunks, self.bhmc, self.design].count(None) != 3:
            raise RefusedError("Give exactly one of wanted, trunks, bhmc and design.")
        if self.design is not None:
            return _leading_to(supplements.change_design(order=order, text=self.design, today=self.date), earlier)
        change = supplements.change_date if self.wanted else supplements.change_size
        return _leading_to(change(**self.arguments(world)), earlier)


class AnswerSupplement(OrderEvent):
    action: Literal["answer_supplement"]
    accepted: bool = True
    due: Day | None = None

    def run(self, world: World) -> Outcome:
        order = world.made_by(self.order, ServiceOrder)
        waiting, earlier = _oldest(order, SupplementStatus.WAITING), _followers(order)
        if self.accepted:
            return _leading_to(
                supplements.accept_supplement(supplement=waiting, due=self.due, today=self.date), earlier
            )
        return _leading_to(
            supplements.decline_supplement(supplement=waiting, reason="Declined in a scenario.", today=self.date),
            earlier,
        )


class CancelOrder(OrderEvent):
    action: Literal["cancel_order"]
    oral: bool = False

    def run(self, world: World) -> Outcome:
        arguments = self.arguments(world, "oral")
        supplement = (
            cancellations.note_oral_cancellation(**arguments) if self.oral else cancellations.cancel_order(**arguments)
        )
        return Outcome(supplement, {"status": supplement.status})


class ChargeCancellation(OrderEvent):
    action: Literal["charge_cancellation"]
    spent: Decimal
    salvage: Decimal | None = None
    third_party: Decimal | None = None

    def run(self, world: World) -> Outcome:
        supplement = _oldest(world.made_by(self.order, ServiceOrder), SupplementStatus.COST_TO_FOLLOW)
        return Outcome(cancellations.charge_cancellation(supplement=supplement, **self.given()))
