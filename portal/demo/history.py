"""Writes the demo's scenario, counted back from today so that deadlines and queues are always current."""

from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import yaml

from portal.demo import calls, cast, orders, receivables, retail
from portal.demo.events import ACCOUNTS, MONTHS_OF_CALLS, Event, event
from tariffs.rules.calendar import ONE_DAY, add_months, month_of, quarter_of


def write_history(folder: Path, today: date) -> Path:
    opened = add_months(month_of(today), -MONTHS_OF_CALLS)
    events = [
        *_imports(folder, opened, today),
        *_factor_reports(opened, today),
        *receivables.services(opened, today),
        *receivables.payments(folder, opened, today),
        *receivables.disputes(today),
        *orders.orders(today),
        *orders.special_cases(opened, today),
        *orders.audits(today),
        *retail.history(folder, opened, today),
    ]
    history = {
        "company": cast.COMPANY,
        "carriers": cast.CARRIERS,
        "offices": cast.OFFICES,
        "sources": [calls.SOFTSWITCH | {"sample": calls.softswitch_rows(today - ONE_DAY)}],
        "accounts": [
            {**account, "opened": opened} for account in (*cast.ACCOUNTS, cast.CLOSED_ACCOUNT, cast.RETAIL_ACCOUNT)
        ],
        "events": sorted((each for each in events if each["date"] <= today), key=lambda each: each["date"]),
        "until": today,
    }
    path = folder / "scenario.yaml"
    path.write_text(yaml.safe_dump(history, sort_keys=False))
    return path


def _imports(folder: Path, opened: date, today: date) -> Iterator[Event]:
    for index in range(MONTHS_OF_CALLS):
        month = add_months(opened, index)
        name = f"calls-{month:%Y-%m}.csv"
        calls.write_month(folder / name, month, with_surprises=index == MONTHS_OF_CALLS - 1)
        yield event(add_months(month, 1), "import_calls", file=name)
    calls.write_month(folder / "calls-so-far.csv", month_of(today), with_surprises=False, before=today)
    yield event(today, "import_calls", file="calls-so-far.csv")
    (folder / "Master.csv").write_text(calls.softswitch_rows(today - ONE_DAY))
    yield event(today, "import_calls", file="Master.csv", source=calls.SOFTSWITCH["name"])


def _factor_reports(opened: date, today: date) -> Iterator[Event]:
    quarters = sorted({quarter_of(add_months(opened, index)) for index in range(MONTHS_OF_CALLS + 1)})
    days = [opened + timedelta(days=3), *(quarter + timedelta(days=9) for quarter in quarters if quarter > opened)]
    for place, (number, account) in enumerate(ACCOUNTS.items()):
        if account["tariff"] == "sage-ct":
            described = "A month's call records are sampled each quarter and sorted by the state of both numbers."
            yield event(days[0], "report_methodology", account=number, description=described)
            if opened.year < today.year:
                yield event(date(today.year, 3, 20), "report_methodology", account=number, description=described)
        if account["carrier"] == cast.COPPERLINE:
            continue  # Never reports, so its bills show the measured and default factors.
        for turn, day in enumerate(days):
            values = {"piu_originating": 50 + place + turn, "piu_terminating": 57 - place + turn, "piu_toll_free": 78}
            if account["tariff"] != "granite-va":
                values["pvu_a"] = 24 + 2 * turn
            yield event(day, "report_factors", account=number, basis="Study of last quarter's call records.", **values)
    # Nothing is late until the quarter's 21st, so before then the late report is the last quarter's.
    late = today if today > quarter_of(today).replace(day=21) else quarter_of(today) - ONE_DAY
    yield event(late, "report_factors", account="PA-0522", piu_terminating=64, basis="Corrected study.")
