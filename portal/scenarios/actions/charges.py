from decimal import Decimal
from typing import ClassVar, Literal

from billing.charges import services
from billing.charges.models import Service
from portal.scenarios.actions.base import AccountEvent, Event, Outcome, World
from tariffs.schema.base import Day

STARTS_A_SERVICE = ("start_service", "take_service")


class _PricedEvent(AccountEvent):
    element: str
    quantity: int
    rate: Decimal | None = None
    piu: int | None = None


class StartService(_PricedEvent):
    action: Literal["start_service"]
    line: str = ""
    term_ends: Day | None = None

    def run(self, world: World) -> Outcome:
        priced = self.model_dump(include={"element", "quantity", "rate", "piu", "term_ends"})
        return Outcome(services.start_service(account=self.open_account(), label=self.line, today=self.date, **priced))


class StopService(Event):
    refers_to: ClassVar = {"service": STARTS_A_SERVICE}

    action: Literal["stop_service"]
    service: str

    def run(self, world: World) -> Outcome:
        return Outcome(services.stop_service(service=world.made_by(self.service, Service), today=self.date))


class Charge(_PricedEvent):
    action: Literal["charge"]

    def run(self, world: World) -> Outcome:
        priced = self.model_dump(include={"element", "quantity", "rate", "piu"})
        return Outcome(services.add_charge(account=self.open_account(), today=self.date, **priced)[0])
