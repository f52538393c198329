"""The demo's orders, audits and special cases."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from portal.demo.events import Event, bill_date, event
from tariffs.rules.calendar import add_months, month_of

_PHILADELPHIA = {"lata": "228", "office": "PHLAPAXADS0", "piu": 55}
_RICHMOND = {"lata": "248", "office": "RCMDVAXADS0", "piu": 60}
_HARTFORD = {"lata": "920", "office": "HRFRCTXADS0", "piu": 52}


def orders(today: date) -> Iterator[Event]:
    def ago(days: int, action: str, **fields: Any) -> Event:
        return event(today - timedelta(days), action, **fields)

    yield ago(
        95, "place_order", id="installed", account="PA-5101", pon="NW-87950", bhmc=300, term_months=24, **_PHILADELPHIA
    )
    yield ago(93, "confirm_order", order="installed")
    yield ago(65, "order_ready", order="installed", label="TG-5101-02")
    yield ago(63, "take_service", order="installed")

    yield ago(33, "place_order", id="ready", account="VA-5101", pon="NW-88060", trunks=12, **_RICHMOND)
    yield ago(31, "confirm_order", order="ready")
    yield ago(3, "order_ready", order="ready", label="TG-5101-07")

    yield ago(16, "place_order", id="order", account="PA-5101", pon="NW-88104", trunks=24, **_PHILADELPHIA)
    yield ago(14, "confirm_order", order="order")
    yield ago(1, "change_order", order="order", wanted=today + timedelta(days=6))

    yield ago(
        6,
        "place_order",
        id="advance",
        account="VA-0522",
        pon="BB-1190",
        trunks=48,
        wanted=add_months(today, 14),
        **_RICHMOND,
    )
    yield ago(4, "confirm_order", order="advance")
    yield ago(
        9,
        "order_change",
        id="disconnection",
        service="circuit-CT-0522",
        kind="disconnection",
        pon="BB-1188",
        remarks="No longer needed.",
    )
    yield ago(8, "confirm_order", order="disconnection")
    yield ago(3, "place_order", account="PA-0522", pon="BB-1207", trunks=4, **_PHILADELPHIA)
    yield ago(1, "place_order", account="CT-5101", pon="NW-88131", trunks=48, ss7=True, **_HARTFORD)

    route = "A second fiber route into our Hartford point of presence."
    yield ago(
        12, "place_order", id="route", account="CT-5101", pon="NW-88112", kind="special_construction", remarks=route
    )
    price = {"one_time": "18400.00", "monthly": "950.00", "term_months": 36, "open_until": today + timedelta(days=25)}
    yield ago(5, "quote_order", order="route", description="Diverse fiber entrance", **price)


def special_cases(opened: date, today: date) -> Iterator[Event]:
    start, this_month = add_months(opened, 3), month_of(today)
    contract = {
        "element": "switched_access",
        "rate": "0.0395",
        "first_day": start,
        "last_day": add_months(start, 24) - timedelta(1),
    }
    yield event(start, "agree_rate", account="VA-0522", reference="ICB-0042", **contract)
    yield event(today, "count_lines", account="PA-5101", month=f"{this_month:%Y-%m}", lines=64)
    yield event(today - timedelta(days=2), "request_names", account="VA-5101", numbers=["804-555-0112", "804-555-0147"])

    # A day that was thought lost, and whose calls are now turning up.
    lost = add_months(this_month, -1).replace(day=12)
    yield event(
        lost + timedelta(days=2),
        "estimate_usage",
        office="AVONCTXBRS0",
        first_day=lost,
        last_day=lost,
        reason="The recorder was down",
    )


def audits(today: date) -> Iterator[Event]:
    first, last = (f"{bill_date('PA-5101', today, ago):%Y-%m}" for ago in (2, 1))
    opened = bill_date("PA-5101", today, 1) + timedelta(days=2)
    reason = "The PVU-A is well above that of like carriers."
    yield event(
        opened,
        "open_audit",
        id="pvu",
        account="PA-5101",
        subject="pvu",
        first_bill=first,
        last_bill=last,
        reason=reason,
    )
    yield event(opened + timedelta(days=8), "receive_records", audit="pvu")
    finding = "The study counted calls that were converted to TDM before they reached you."
    yield event(opened + timedelta(days=15), "close_audit", audit="pvu", pvu_a=5, finding=finding)

    months = {
        "first_bill": f"{bill_date('CT-5101', today, 2):%Y-%m}",
        "last_bill": f"{bill_date('CT-5101', today, 0):%Y-%m}",
    }
    yield event(today, "open_audit", account="CT-5101", subject="piu", reason="The yearly check of the PIU.", **months)
    yield event(today, "report_factors", account="VA-0522", piu_originating=71, basis="A new wholesale customer.")
