from collections.abc import Collection
from datetime import date

from django.db.models import OuterRef, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce

from billing.accounts.models import Account
from billing.charges.models import Service, telephone_lines
from billing.retail.models import OPEN, RetailItem, RetailKind, RetailOrder, RetailStatus
from tariffs.rules.calendar import ONE_DAY, month_of
from tariffs.rules.charges import served_months


def is_line(service: Service) -> bool:
    charge = service.account.retail_tariff.charges.get(service.element)
    return bool(charge and charge.line)


def numbers_in_service(account: Account) -> list[str]:
    return sorted({each.label for each in telephone_lines(account.services.filter(last_day=None)) if is_line(each)})


def suspended(account: Account) -> QuerySet[Service]:
    """At the customer's request, and neither restored nor given up since."""
    done = RetailItem.objects.filter(order__account=account, order__status=RetailStatus.COMPLETED).exclude(service=None)
    latest = dict(done.order_by("order_id").values_list("service", "order__kind"))
    paused = [service for service, kind in latest.items() if kind == RetailKind.SUSPEND]
    return account.services.filter(Service.carrier_sees, pk__in=paused)


def open_order_for(*services: Service) -> RetailOrder | None:
    return RetailOrder.objects.filter(items__service__in=services, status__in=OPEN).first()


def open_orders_by_service(services: Collection[Service]) -> dict[int | None, RetailOrder]:
    items = RetailItem.objects.filter(service__in=services, order__status__in=OPEN).select_related("order")
    return {item.service_id: item.order for item in items.order_by("order_id")}


def last_request() -> Coalesce:
    """An annotation: the kind of the last completed order about a service, or blank."""
    done = RetailItem.objects.filter(service=OuterRef("pk"), order__status=RetailStatus.COMPLETED)
    return Coalesce(Subquery(done.order_by("-order_id").values("order__kind")[:1]), Value(""))


def possible_requests(service: Service) -> list[RetailKind]:
    if open_order_for(service):
        return []
    return requests_when_free(service, paused=suspended(service.account).filter(pk=service.pk).exists())


def requests_when_free(service: Service, *, paused: bool) -> list[RetailKind]:
    """For a service that no open order is about."""
    if service.account.closed or service.comes_with_id:
        return []
    if paused:
        return [RetailKind.RESTORE, RetailKind.DISCONNECT] if is_line(service) else []
    if service.last_day:
        return []
    return [RetailKind.DISCONNECT, RetailKind.SUSPEND] if is_line(service) else [RetailKind.DISCONNECT]


def with_its_features(service: Service) -> list[Service]:
    """What goes where a line goes. Its extended area charge follows it without being named."""
    account = service.account
    if not (is_line(service) and service.telephone_number):
        return [service]
    paused = suspended(account)
    alike = paused if service in paused else account.services.filter(last_day=None)
    others = alike.filter(label=service.label, comes_with=None).exclude(pk=service.pk)
    return [service, *(each for each in others if not is_line(each))]


def open_orders() -> QuerySet[RetailOrder]:
    return RetailOrder.objects.filter(status__in=OPEN)


def paid_through(service: Service) -> date:
    """The last day of its minimum period. A restored service has no second one."""
    months = 0 if service.minimum_waived else service.account.tariff.services.on(service.first_day).minimum_months
    first_day = last_day = service.first_day
    while months > sum(
        each.part for each in served_months(first_day=first_day, last_day=last_day, through_month=month_of(last_day))
    ):
        last_day += ONE_DAY
    return last_day
