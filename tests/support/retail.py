"""A business customer in Iowa."""

from itertools import count

from billing.charges.services import start_service
from billing.retail.completing import complete_order
from billing.retail.services import order_additions, request_change
from tests.support.telco import day

PRAIRIE = "Prairie Example Hardware"
LINE, OTHER_LINE = "5155550101", "5155550102"
FLAT, MEASURED = "business_flat_rate_line_single", "business_measured_rate_line"
HEADER = "record_id,start_time,duration_seconds,line,called_number,service"

_record_ids = count(1)


def shop(telco, number="IA-1001", carrier=PRAIRIE, **fields):
    """Opened on August 10, 2026, so its first bill is on September 5."""
    return telco.account(number, carrier, **({"tariff_code": "granite-ia", "cic": "", "territory": "qwest"} | fields))


def line(account, number=LINE, element=FLAT, on="2026-08-10"):
    return start_service(account=account, element=element, quantity=1, label=number, today=day(on))


def retail_call(service, seconds=60, start="2026-08-12T10:00:00", number=LINE):
    return f"C{next(_record_ids)},{start},{seconds},{number},3125550110,{service}"


def import_retail(telco, *rows, on="2026-09-01", header=HEADER):
    return telco.import_bytes("\n".join([header, *rows]).encode(), on=on)


def add(account, quantities, *numbers, on="2026-09-01", **more):
    order = order_additions(account=account, quantities=quantities, today=day(on), **more)
    return complete_order(order=order, numbers=numbers, today=day(on))


def carry_out(service, kind, on):
    return complete_order(order=request_change(service=service, kind=kind, today=day(on)), today=day(on))


def by_element(invoice, kind):
    cents = {}
    for each in invoice.lines.filter(kind=kind):
        cents[each.element] = cents.get(each.element, 0) + each.cents
    return cents
