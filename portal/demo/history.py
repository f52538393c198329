"""Writes the demo's scenario, counted back from today so that deadlines and queues are always current."""

from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import yaml

from portal.demo import calls, cast
from tariffs.rules.calendar import ONE_DAY, add_months, month_of, quarter_of

MONTHS_OF_CALLS = 7
"""So that every account has at least six bills, whichever side of its bill day today is."""

Event = dict[str, Any]
ACCOUNTS = {account["number"]: account for account in cast.ACCOUNTS}


def write_history(folder: Path, today: date) -> Path:
    opened = add_months(month_of(today), -MONTHS_OF_CALLS)
    events = [
        *_imports(folder, opened),
        *_factor_reports(opened, today),
        *_payments(opened, today),
        *_disputes(today),
        *_orders(today),
    ]
    history = {
        "company": cast.COMPANY,
        "carriers": cast.CARRIERS,
        "offices": cast.OFFICES,
        "accounts": [{**account, "opened": opened} for account in cast.ACCOUNTS],
        "events": sorted((event for event in events if event["date"] <= today), key=lambda event: event["date"]),
        "until": today,
    }
    path = folder / "scenario.yaml"
    path.write_text(yaml.safe_dump(history, sort_keys=False))
    return path


def _event(day: date, action: str, **fields: Any) -> Event:
    return {"date": day, "action": action, **fields}


def _bill_date(number: str, today: date, bills_ago: int) -> date:
    this_month = today.replace(day=ACCOUNTS[number]["bill_day"])
    return add_months(this_month, -bills_ago - (this_month > today))


def _imports(folder: Path, opened: date) -> Iterator[Event]:
    for index in range(MONTHS_OF_CALLS):
        month = add_months(opened, index)
        name = f"calls-{month:%Y-%m}.csv"
        calls.write_month(folder / name, month, with_surprises=index == MONTHS_OF_CALLS - 1)
        yield _event(add_months(month, 1), "import_calls", file=name)


def _factor_reports(opened: date, today: date) -> Iterator[Event]:
    quarters = sorted({quarter_of(add_months(opened, index)) for index in range(MONTHS_OF_CALLS + 1)})
    days = [opened + timedelta(days=3), *(quarter + timedelta(days=9) for quarter in quarters if quarter > opened)]
    for place, (number, account) in enumerate(ACCOUNTS.items()):
        if account["tariff"] == "sage-ct":
            described = "A month's call records are sampled each quarter and sorted by the state of both numbers."
            yield _event(days[0], "report_methodology", account=number, description=described)
            if opened.year < today.year:
                yield _event(date(today.year, 3, 20), "report_methodology", account=number, description=described)
        if account["carrier"] == cast.COPPERLINE:
            continue  # Never reports, so its bills show the measured and default factors.
        for turn, day in enumerate(days):
            values = {"piu_originating": 50 + place + turn, "piu_terminating": 57 - place + turn, "piu_toll_free": 78}
            if account["tariff"] != "granite-va":
                values["pvu_a"] = 24 + 2 * turn
            yield _event(day, "report_factors", account=number, basis="Study of last quarter's call records.", **values)
    # Nothing is late until the quarter's 21st, so before then the late report is the last quarter's.
    late = today if today > quarter_of(today).replace(day=21) else quarter_of(today) - ONE_DAY
    yield _event(late, "report_factors", account="PA-0522", piu_terminating=64, basis="Corrected study.")


def _payments(opened: date, today: date) -> Iterator[Event]:
    for place, (number, account) in enumerate(ACCOUNTS.items()):
        for index in range(1, MONTHS_OF_CALLS + 1):
            billed = add_months(opened, index).replace(day=account["bill_day"])
            if account["carrier"] == cast.COPPERLINE and billed > add_months(today, -3):
                continue  # Has stopped paying.
            paid = billed + timedelta(days=27)
            yield _event(
                paid, "pay_in_full", account=number, bill=f"{billed:%Y-%m}", reference=f"{4100 + 20 * index + place}"
            )


def _disputes(today: date) -> Iterator[Event]:
    claims = [
        ("PA-5101", 3, "41.20", "wrong_minutes", "Our switch shows fewer originating minutes at this office."),
        ("VA-5101", 0, "86.50", "wrong_factor", "Our study puts terminating PIU four points above the one used."),
        ("CT-0522", 0, "23.75", "not_our_traffic", "We had no trunks in service to this office for two days."),
    ]
    for place, (number, bills_ago, amount, reason, explanation) in enumerate(claims):
        billed = _bill_date(number, today, bills_ago)
        yield _event(
            min(billed + timedelta(days=6), today),
            "file_dispute",
            id=f"dispute-{place}",
            account=number,
            bill=f"{billed:%Y-%m}",
            amount=amount,
            reason=reason,
            explanation=explanation,
            claim_number=f"CLM-{2041 + place}",
        )
    decided = _bill_date("PA-5101", today, 3) + timedelta(days=18)
    decision = "Test calls on one trunk group were billed by mistake. The other minutes match our records."
    yield _event(decided, "resolve_dispute", dispute="dispute-0", upheld="17.35", decision=decision)


def _orders(today: date) -> Iterator[Event]:
    philadelphia = {"lata": "228", "office": "PHLAPAXADS0", "piu": 55}
    ordered = today - timedelta(days=16)
    yield _event(ordered, "place_order", id="order", account="PA-5101", pon="NW-88104", trunks=24, **philadelphia)
    yield _event(ordered + 2 * ONE_DAY, "confirm_order", order="order", due=ordered + timedelta(days=30))
    yield _event(today - 3 * ONE_DAY, "place_order", account="PA-0522", pon="BB-1207", trunks=4, **philadelphia)
    hartford = {"lata": "920", "office": "HRFRCTXADS0", "piu": 52, "ss7": True}
    yield _event(today - ONE_DAY, "place_order", account="CT-5101", pon="NW-88131", trunks=48, **hartford)
