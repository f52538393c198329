"""Mail about orders, special rates and billing name requests."""

from typing import Any

from django.dispatch import receiver

from billing.contracts.models import ContractRate
from billing.contracts.signals import rate_changed
from billing.orders import signals as orders
from billing.orders.models import BlockingNotice, OrderEvent, ServiceOrder
from billing.retail import signals as retail
from billing.retail.models import RetailEvent
from billing.subscribers import signals as names
from billing.subscribers.models import NameRequest
from portal.notices.audiences import tell_both_sides, tell_carrier, tell_staff


@receiver(orders.order_placed)
def acknowledge_order(*, instance: ServiceOrder, **_: Any) -> None:
    tell_carrier(instance.account, "order_placed", order=instance)
    tell_staff(instance.account, "order_placed", order=instance)


@receiver(orders.order_answered)
def announce_order_answer(*, instance: ServiceOrder, **_: Any) -> None:
    tell_carrier(instance.account, "order_answered", order=instance)


@receiver(orders.order_moved)
def announce_order_step(*, instance: OrderEvent, **_: Any) -> None:
    tell_both_sides(instance.order.account, "order_moved", instance, order=instance.order)


@receiver(orders.blocking_noticed)
def send_blocking_notice(*, instance: BlockingNotice, **_: Any) -> None:
    tell_carrier(instance.account, "blocking_notice", notice=instance)


@receiver(rate_changed)
def announce_rate(*, instance: ContractRate, ended: bool = False, **_: Any) -> None:
    tell_carrier(instance.account, "rate_changed", rate=instance, ended=ended)


@receiver([names.names_requested, names.names_answered])
def announce_name_request(*, instance: NameRequest, **_: Any) -> None:
    tell_carrier(instance.account, "name_request", asked=instance)
    if not instance.answered:
        tell_staff(instance.account, "name_request", asked=instance)


@receiver(retail.order_moved)
def announce_retail_step(*, instance: RetailEvent, **_: Any) -> None:
    tell_both_sides(instance.order.account, "retail_order_moved", instance, order=instance.order)
