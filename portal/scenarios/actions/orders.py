"""An order's way from the request into service."""

from decimal import Decimal
from typing import Any, ClassVar, Literal

from billing.charges.models import Service
from billing.orders import advances, disconnections, provisioning, quotes, selectors, services
from billing.orders.models import OrderKind, ServiceOrder
from portal.scenarios.actions.base import AccountEvent, Event, Outcome, World, office_named
from portal.scenarios.actions.charges import STARTS_A_SERVICE
from tariffs.rules.money import as_dollars
from tariffs.schema.base import Day

_CONTACT: dict[str, Any] = {"contact_name": "Network planning", "contact_phone": "215-555-0100"}


def _placed(order: ServiceOrder) -> Outcome:
    standard_date = str(order.standard_date) if order.standard_date else None
    return Outcome(order, {"interval": order.interval, "standard_date": standard_date, "trunks": order.trunks})


class PlaceOrder(AccountEvent):
    action: Literal["place_order"]
    trunks: int | None = None
    bhmc: int | None = None
    blocking_percent: Decimal | None = None
    kind: Literal["new_service", "special_construction"] = "new_service"
    wanted: Day | None = None
    ss7: bool = False
    pon: str = ""
    lata: str = ""
    office: str | None = None
    piu: int | None = None
    term_months: int | None = None
    options: tuple[str, ...] = ()
    remarks: str = ""
    agreed_in_writing: bool = False

    def run(self, world: World) -> Outcome:
        account = self.open_account()
        order = services.place_order(
            account=account,
            pon=self.pon or f"PON-{account.orders.count() + 1}",
            point_codes="001-001-001" if self.ss7 else "",
            office=office_named(self.office) if self.office else None,
            **_CONTACT,
            **self.given("pon", "office"),
        )
        return _placed(order)


class OrderChange(Event):
    refers_to: ClassVar = {"service": STARTS_A_SERVICE}

    action: Literal["order_change"]
    service: str
    kind: OrderKind
    quantity: int | None = None
    wanted: Day | None = None
    for_cause: bool = False
    pon: str = ""
    location: str = "Another place"
    remarks: str = "Ordered in a scenario."

    def run(self, world: World) -> Outcome:
        service = world.made_by(self.service, Service)
        pon = self.pon or f"PON-{service.account.orders.count() + 1}"
        moved = () if self.kind in (OrderKind.MOVE_WITHIN, OrderKind.MOVE_AWAY) else ("location",)
        return _placed(
            services.order_change(
                service=service, pon=pon, by_staff=self.for_cause, **_CONTACT, **self.given("pon", *moved)
            )
        )


class OrderEvent(Event):
    refers_to: ClassVar = {"order": ("place_order", "order_change", "change_order", "answer_supplement")}

    order: str

    def arguments(self, world: World, *but: str) -> dict[str, Any]:
        return {"order": world.made_by(self.order, ServiceOrder), **self.given(*but)}


class ConfirmOrder(OrderEvent):
    action: Literal["confirm_order"]
    due: Day | None = None
    no_facilities: bool = False

    def run(self, world: World) -> Outcome:
        arguments = self.arguments(world)
        order = arguments["order"]
        usual = (
            selectors.last_day(order)
            if order.kind == OrderKind.DISCONNECTION
            else order.wanted or order.standard_date or self.date
        )
        order = provisioning.confirm_order(**{"due": usual, **arguments})
        advance = {"advance_payment": str(as_dollars(order.advance_cents)), "advance_due": str(order.advance_due)}
        return Outcome(order, advance if order.advance_due else {})


class RejectOrder(OrderEvent):
    action: Literal["reject_order"]
    reason: str = "Rejected in a scenario."

    def run(self, world: World) -> Outcome:
        return Outcome(provisioning.reject_order(**self.arguments(world)))


class QuoteOrder(OrderEvent):
    action: Literal["quote_order"]
    description: str = "Special construction"
    one_time: Decimal
    monthly: Decimal | None = None
    term_months: int | None = None
    open_until: Day

    def run(self, world: World) -> Outcome:
        return Outcome(quotes.quote_construction(**self.arguments(world)))


class AcceptQuote(OrderEvent):
    action: Literal["accept_quote"]

    def run(self, world: World) -> Outcome:
        arguments = self.arguments(world)
        quote = arguments["order"].quote
        return Outcome(quotes.accept_quote(quote=quote.pk if quote else 0, **arguments))


class PayAdvance(OrderEvent):
    action: Literal["pay_advance"]
    amount: Decimal

    def run(self, world: World) -> Outcome:
        return Outcome(advances.record_advance(separate=True, **self.arguments(world)))


class OrderReady(OrderEvent):
    action: Literal["order_ready"]
    label: str = ""

    def run(self, world: World) -> Outcome:
        return Outcome(provisioning.give_ready_notice(**self.arguments(world)))


class TakeService(OrderEvent):
    """Its id names the service that it starts."""

    action: Literal["take_service"]
    postponed_to: Day | None = None

    def run(self, world: World) -> Outcome:
        order = provisioning.take_service(**self.arguments(world))
        return Outcome(order.started.first() or order.existing or order, {"billed_from": str(order.billed_from)})


class ChargeTermination(OrderEvent):
    action: Literal["charge_termination"]
    prime_percent: Decimal | None = None
    unpaid_one_time: Decimal | None = None
    third_party: Decimal | None = None
    avoided: Decimal | None = None

    def run(self, world: World) -> Outcome:
        return Outcome(disconnections.charge_termination(**self.arguments(world)))
