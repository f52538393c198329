"""Takes an order along its way. Sent on September 10, 2026, four trunks are due on October 8."""

from billing.orders.provisioning import confirm_order, give_ready_notice, take_service
from billing.orders.services import order_change
from tests.support.telco import day


def confirmed(order, on=None, due=None, **more):
    due = day(due) if due else order.wanted or order.standard_date
    return confirm_order(order=order, due=due, today=day(on) if on else order.ordered, **more)


def ready(order, on=None):
    order = confirmed(order) if order.status == "submitted" else order
    return give_ready_notice(order=order, today=day(on) if on else order.confirmed_date)


def taken(order, on=None):
    order = ready(order, on)
    return take_service(order=order, today=order.ready)


def change(service, kind, on, **more):
    more = {"pon": f"CHG-{service.account.orders.count()}", "location": "Suite 2", "remarks": "As discussed."} | more
    return order_change(service=service, kind=kind, today=day(on), **more)


def charged(order):
    return [charge.cents for charge in order.charges.all() if charge.cents]


def fresh(record):
    return type(record).objects.get(pk=record.pk)
