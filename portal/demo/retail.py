"""The demo's business customer in Iowa."""

import random
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from pathlib import Path

from portal.demo import cast
from portal.demo.events import MONTHS_OF_CALLS, Event, event
from tariffs.rules.calendar import add_months

LINES = ("5155550141", "5155550142", "5155550143")
_CALLS_A_DAY = 9
_SERVICES = {
    "local": 45,
    "switched_outbound": 25,
    "switched_inbound": 18,
    "intralata": 6,
    "directory_assistance": 5,
    "travel_card": 1,
}


def history(folder: Path, opened: date, today: date) -> Iterator[Event]:
    account = {"account": cast.RETAIL_ACCOUNT["number"]}
    lines = {"business_flat_rate_line_single": 2, "business_measured_rate_line": 1, "caller_id_number_only": 3}
    yield event(opened, "order_lines", id="lines", quantities=lines | {"additional_listing": 1}, **account)
    yield event(opened, "complete_retail_order", id="first-line", order="lines", numbers=list(LINES))
    yield event(opened, "start_service", id="yard", element="four_wire_network_access_channel", quantity=2, **account)
    built = {"reference": "SC-17, cable to the lumber yard", "cost": "2400.00", "salvage": "600.00", "term_months": 24}
    yield event(opened, "agree_construction", service="yard", **built)
    yield event(today - timedelta(days=6), "request_line_change", id="leaving", service="yard", kind="disconnect")
    yield event(today - timedelta(days=4), "complete_retail_order", order="leaving")
    features = {"call_forwarding_variable": 1, "three_way_calling": 1}
    yield event(today - timedelta(days=1), "order_lines", quantities=features, line=LINES[0], **account)
    for index in range(MONTHS_OF_CALLS + 1):
        month = add_months(opened, index)
        name, until = f"retail-{month:%Y-%m}.csv", min(add_months(month, 1), today)
        if month < until:
            (folder / name).write_text("\n".join(_calls(month, until)) + "\n")
            yield event(until, "import_retail_calls", file=name)
        billed = month.replace(day=cast.RETAIL_ACCOUNT["bill_day"])
        yield event(
            billed + timedelta(days=15), "pay_in_full", bill=f"{month:%Y-%m}", reference=f"{880 + index}", **account
        )


def _calls(first: date, until: date) -> Iterator[str]:
    chance = random.Random(first.toordinal())
    yield "record_id,start_time,duration_seconds,line,called_number,service"
    for index in range((until - first).days * _CALLS_A_DAY):
        start = datetime.combine(first + timedelta(days=index // _CALLS_A_DAY), time(7))
        start += timedelta(seconds=chance.randrange(12 * 3600))
        [service] = chance.choices(list(_SERVICES), list(_SERVICES.values()))
        area = chance.choice(("312", "402", "612")) if service.startswith("switched") else "515"
        called = f"{area}55501{chance.randrange(100):02}"
        seconds, line = chance.randrange(400), chance.choice(LINES)
        yield f"{first:%y%m}{index:04},{start.isoformat()},{seconds},{line},{called},{service}"
