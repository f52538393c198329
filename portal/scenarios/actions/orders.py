from typing import ClassVar, Literal

from billing.accounts.models import Office
from billing.common.refusals import RefusedError
from billing.orders import services
from billing.orders.models import ServiceOrder
from portal.scenarios.actions.base import AccountEvent, Event, Outcome, World
from tariffs.schema.base import Day


class PlaceOrder(AccountEvent):
    action: Literal["place_order"]
    trunks: int
    wanted: Day | None = None
    ss7: bool = False
    pon: str = ""
    lata: str = ""
    office: str | None = None
    piu: int | None = None

    def run(self, world: World) -> Outcome:
        account = self.open_account()
        office = Office.objects.filter(clli=self.office).first()
        if self.office and office is None:
            raise RefusedError(f"There is no office {self.office}.")
        order = services.place_order(
            account=account,
            pon=self.pon or f"PON-{account.orders.count() + 1}",
            trunks=self.trunks,
            wanted=self.wanted,
            ss7=self.ss7,
            point_codes="001-001-001" if self.ss7 else "",
            lata=self.lata,
            office=office,
            piu=self.piu,
            contact_name="Network planning",
            contact_phone="215-555-0100",
            today=self.date,
        )
        standard_date = str(order.standard_date) if order.standard_date else None
        return Outcome(order, {"interval": order.interval, "standard_date": standard_date})


class ConfirmOrder(Event):
    refers_to: ClassVar = {"order": "place_order"}

    action: Literal["confirm_order"]
    order: str
    due: Day

    def run(self, world: World) -> Outcome:
        order = world.made_by(self.order, ServiceOrder)
        return Outcome(services.confirm_order(order=order, due=self.due, today=self.date))
