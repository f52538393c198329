from decimal import Decimal
from typing import ClassVar, Literal

from billing.charges.models import Service
from billing.retail import completing, construction, services
from billing.retail.models import Construction, RetailOrder
from portal.scenarios.actions.base import AccountEvent, Event, Outcome, World
from portal.scenarios.actions.charges import STARTS_A_SERVICE
from tariffs.schema.base import Day

_MAKES_A_SERVICE = (*STARTS_A_SERVICE, "complete_retail_order")


class OrderLines(AccountEvent):
    action: Literal["order_lines"]
    quantities: dict[str, int]
    line: str | None = None
    wanted: Day | None = None
    remarks: str | None = None

    def run(self, world: World) -> Outcome:
        return Outcome(services.order_additions(account=self.open_account(), **self.given()))


class RequestLineChange(Event):
    refers_to: ClassVar = {"service": _MAKES_A_SERVICE}

    action: Literal["request_line_change"]
    service: str
    kind: Literal["disconnect", "suspend", "restore"]
    wanted: Day | None = None

    def run(self, world: World) -> Outcome:
        return Outcome(services.request_change(service=world.made_by(self.service, Service), **self.given()))


class CompleteRetailOrder(Event):
    refers_to: ClassVar = {"order": ("order_lines", "request_line_change")}

    action: Literal["complete_retail_order"]
    order: str
    numbers: tuple[str, ...] = ()

    def run(self, world: World) -> Outcome:
        order = completing.complete_order(order=world.made_by(self.order, RetailOrder), **self.given())
        return Outcome(order.started.order_by("pk").first() or order)


class AgreeConstruction(Event):
    refers_to: ClassVar = {"service": _MAKES_A_SERVICE}

    action: Literal["agree_construction"]
    service: str
    reference: str
    cost: Decimal
    salvage: Decimal | None = None
    term_months: int

    def run(self, world: World) -> Outcome:
        return Outcome(construction.agree_construction(service=world.made_by(self.service, Service), **self.given()))


class SettleConstruction(Event):
    refers_to: ClassVar = {"agreement": "agree_construction"}

    action: Literal["settle_construction"]
    agreement: str
    salvage: Decimal

    def run(self, world: World) -> Outcome:
        agreement = world.made_by(self.agreement, Construction)
        construction.settle(agreement=agreement, **self.given())
        return Outcome(agreement)
