"""A page of services with the price of each, and what can be done about it, in a fixed number of queries."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

from django.db.models import Prefetch, prefetch_related_objects

from billing.charges.models import Service
from billing.invoices.lines.monthly_prices import MonthlyPrices
from billing.invoices.lines.monthly_rates import nearest_day_of_service
from billing.orders.models import PENDING, ServiceOrder
from billing.retail import selectors as retail
from billing.retail.models import RetailKind, RetailOrder
from disputes import outage_credit
from disputes.models import OutageClaim, OutageStatus
from portal.memory.carriers import Memory
from tariffs.rules.money import round_to_cents


@dataclass
class ServiceRow:
    service: Service
    cents: int
    quantity: int
    ended: bool
    may_claim: bool
    may_cancel: bool
    may_change: bool = False
    order: ServiceOrder | None = None
    retail_order: RetailOrder | None = None
    requests: list[RetailKind] = field(default_factory=list)

    def __getattr__(self, name: str) -> Any:
        """A column reads and sorts by the same path, which is the service's."""
        return getattr(self.service, name)

    @property
    def status(self) -> str:
        return "Suspended" if RetailKind.RESTORE in self.requests else "Ended" if self.ended else "In service"


def service_rows(memory: Memory, ids: list[int]) -> dict[int, ServiceRow]:
    carrier, today = memory.carrier, memory.accounts.today
    found = Service.objects.of(carrier).filter(pk__among=ids).select_related("account").order_by()
    if any(each.retail for each, _ in memory.accounts.by_tariff):
        found = found.annotate(last_request=retail.last_request())
    services: list[Any] = list(found)
    prefetch_related_objects(
        services,
        Prefetch(
            "outage_claims",
            OutageClaim.objects.of(carrier).filter(status=OutageStatus.GRANTED).only("service", "start", "end"),
            "granted",
        ),
        Prefetch(
            "orders", ServiceOrder.objects.of(carrier).filter(status__in=PENDING).only("existing", "pon"), "pending"
        ),
    )
    shown_on = {each: nearest_day_of_service(each, today[each.account_id]) for each in services}
    prices = MonthlyPrices(
        {each: [shown_on[each], *(each.account.day_of(claim.start) for claim in each.granted)] for each in services}
    )
    retail_orders = retail.open_orders_by_service([each for each in services if each.account.retail])

    def row_of(service: Any) -> ServiceRow:
        day, dollars = today[service.account_id], partial(prices.dollars, service)
        row = ServiceRow(
            service,
            cents=round_to_cents(dollars(shown_on[service])),
            quantity=service.quantity_on(min(day, service.last_day or day)),
            ended=bool(service.last_day and service.last_day < day),
            may_claim=outage_credit.may_claim(service, day),
            may_cancel=outage_credit.may_cancel_after(service, day, [each.outage for each in service.granted], dollars),
        )
        if service.account.retail:
            row.retail_order = retail_orders.get(service.pk)
            if not row.retail_order:
                row.requests = retail.requests_when_free(service, paused=service.last_request == RetailKind.SUSPEND)
        else:
            row.order = next(iter(service.pending), None)
            follows_count = service.element == service.account.access_tariff.presubscription.line_charge
            row.may_change = service.first_day <= day and not (row.order or service.last_day or follows_count)
        return row

    return {service.pk: row_of(service) for service in services}
