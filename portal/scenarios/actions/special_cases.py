"""Special rates, counted usage, estimates, line counts and billing names."""

from decimal import Decimal
from typing import ClassVar, Literal

from billing.charges.metered import record_local_traffic
from billing.contracts.services import agree_rate
from billing.orders.blocking import bill_blocked_calls, give_blocking_notice
from billing.orders.models import BlockingNotice
from billing.rerating.services import withdraw_estimate
from billing.subscribers.names import request_names
from billing.subscribers.presubscription import count_lines
from billing.usage.estimates import estimate_usage
from billing.usage.models import UsageEstimate
from portal.scenarios.actions.base import AccountEvent, Event, Month, Outcome, World, month_named, office_named
from tariffs.schema.base import Day


class AgreeRate(AccountEvent):
    action: Literal["agree_rate"]
    element: str
    rate: Decimal
    first_day: Day
    last_day: Day
    kind: Literal["contract", "promotion"] = "contract"
    interstate: bool = False
    reference: str = "C-1"

    def run(self, world: World) -> Outcome:
        return Outcome(
            agree_rate(account=self.open_account(), **self.model_dump(exclude={"date", "action", "id", "account"}))
        )


class LocalTraffic(AccountEvent):
    action: Literal["local_traffic"]
    month: Month
    received: int = 0
    sent: int = 0

    def run(self, world: World) -> Outcome:
        return Outcome(
            record_local_traffic(account=self.open_account(), month=month_named(self.month), **self.given("month"))[0]
        )


class NoticeOfBlocking(AccountEvent):
    action: Literal["blocking_notice"]
    trunk_group: str = "the trunk group"

    def run(self, world: World) -> Outcome:
        return Outcome(give_blocking_notice(account=self.open_account(), **self.given()))


class BlockedCalls(Event):
    refers_to: ClassVar = {"notice": "blocking_notice"}

    action: Literal["blocked_calls"]
    notice: str
    month: Month
    calls: int

    def run(self, world: World) -> Outcome:
        return Outcome(
            bill_blocked_calls(
                notice=world.made_by(self.notice, BlockingNotice), month=month_named(self.month), **self.given("month")
            )
        )


class EstimateUsage(Event):
    action: Literal["estimate_usage"]
    office: str
    first_day: Day
    last_day: Day
    reason: str = "The recordings were lost."

    def run(self, world: World) -> Outcome:
        return Outcome(estimate_usage(office=office_named(self.office), **self.given("office"))[0])


class WithdrawEstimate(Event):
    refers_to: ClassVar = {"estimate": "estimate_usage"}

    action: Literal["withdraw_estimate"]
    estimate: str
    reason: str = "The calls were recovered."

    def run(self, world: World) -> Outcome:
        first = world.made_by(self.estimate, UsageEstimate)
        for each in list(
            UsageEstimate.objects.filter(office=first.office, first_day=first.first_day, withdrawn=None)
        ) or [first]:
            withdraw_estimate(estimate=each, **self.given())
        return Outcome(first)


class CountLines(AccountEvent):
    action: Literal["count_lines"]
    month: Month
    lines: int

    def run(self, world: World) -> Outcome:
        account = self.open_account()
        count_lines(account=account, month=month_named(self.month), **self.given("month"))
        return Outcome(account)


class RequestNames(AccountEvent):
    action: Literal["request_names"]
    numbers: tuple[str, ...]
    mechanized: bool = True
    recipient: str = "Billing department"

    def run(self, world: World) -> Outcome:
        request = request_names(account=self.open_account(), **self.given())
        return Outcome(request, {"due": str(request.due)})
