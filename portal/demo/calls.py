"""Seeded call files with the shape of real traffic: weekday peaks, short calls, some numbers missing."""

from calendar import monthrange
from datetime import date, timedelta
from pathlib import Path
from random import Random
from typing import Any

import polars as pl

from portal.demo import cast

CIC_WITHOUT_ACCOUNT = "0777"
SOFTSWITCH: dict[str, Any] = {
    "name": "richmond-softswitch",
    "format": "asterisk",
    "trunks": [
        {"pattern": "PJSIP/northwind", "cic": "5101", "office": "RCMDVAXADS0", "direction": "T"},
        {
            "field": "outgoing_trunk",
            "pattern": "PJSIP/northwind",
            "cic": "5101",
            "office": "RCMDVAXADS0",
            "direction": "O",
        },
        {"field": "context", "pattern": "local", "not_access": True},
    ],
}

_IN_STATE = {"PA": ["215", "412", "610", "717", "814"], "VA": ["540", "703", "757", "804"], "CT": ["203", "860"]}
_OUT_OF_STATE = ["202", "212", "305", "312", "404", "415", "617", "713"]
_TOLL_FREE = ["800", "855", "866", "877", "888"]
_CALLS_BY_HOUR = [1, 1, 1, 1, 1, 2, 4, 9, 16, 22, 24, 23, 20, 22, 23, 22, 19, 14, 11, 10, 8, 6, 3, 2]
_COLUMNS = [
    "start_time",
    "duration_seconds",
    "direction",
    "calling_number",
    "called_number",
    "cic",
    "end_office",
    "route",
]


def write_month(path: Path, month: date, *, with_surprises: bool, before: date = date.max) -> None:
    """The surprises are a carrier that has no account, a lost day, a few repeated rows and a few broken ones."""
    random = Random(month.toordinal())
    volumes = [
        (office, account["cic"], cast.CALLS_A_MONTH_AT_EACH_OFFICE[account["cic"]])
        for account in cast.ACCOUNTS
        for office in cast.END_OFFICE_AREA_CODES
        if office[4:6] == account["number"][:2]
    ]
    if with_surprises:
        volumes.append(("RCMDVAXADS0", CIC_WITHOUT_ACCOUNT, 400))
    rows = [row for office, cic, usual in volumes for row in _calls(random, month, office, cic, usual)]
    calls = pl.DataFrame(rows, schema=_COLUMNS, orient="row").sort("start_time").with_row_index("record_id", 1_000_001)
    calls = calls.filter(pl.col("start_time") < str(before))
    if with_surprises:
        lost_day = month.replace(day=17) - timedelta(month.replace(day=17).weekday())
        calls = calls.filter(
            ~(pl.col("start_time").str.starts_with(str(lost_day)) & (pl.col("end_office") == "RCMDVAXADS0"))
        )
        broken = calls.tail(3).with_columns(pl.col("record_id") + 3, duration_seconds=pl.Series(["n/a", "-4", ""]))
        calls = pl.concat([calls, calls.head(12), broken])
    calls.write_csv(path)


def softswitch_rows(day: date) -> str:
    """One for each of the source's trunks, and one on a trunk that it does not know."""
    legs = [
        ("2125550110", "8045550101", "inbound", "northwind", "line101"),
        ("8045550102", "7035550111", "outbound", "line102", "northwind"),
        ("8045550101", "8045550102", "local", "line101", "line102"),
        ("3125550112", "8045550103", "inbound", "newcomer", "line103"),
    ]
    return "".join(
        f'"","{calling}","{called}","{context}","","PJSIP/{inward}-0000001{leg}","PJSIP/{outward}-0000002{leg}","Dial","",'
        f'"{day} 1{leg}:00:00","{day} 1{leg}:00:06","{day} 1{leg}:03:06",'
        f'186,180,"ANSWERED","DOCUMENTATION","17000000{leg}0.{leg}"\n'
        for leg, (calling, called, context, inward, outward) in enumerate(legs)
    )


def _calls(random: Random, month: date, office: str, cic: str, usual: int) -> list[tuple[str, ...]]:
    count = usual * random.randint(90, 110) // 100
    days = [month.replace(day=day) for day in range(1, monthrange(month.year, month.month)[1] + 1)]
    on_days = random.choices([str(day) for day in days], [2 if day.weekday() > 4 else 5 for day in days], k=count)
    hours = random.choices(range(24), _CALLS_BY_HOUR, k=count)
    area_codes = [_IN_STATE[office[4:6]], _OUT_OF_STATE, _TOLL_FREE, [""]]
    kinds = [("O", 0), ("O", 1), ("O", 2), ("T", 0), ("T", 1), ("T", 3)]
    rows: list[tuple[str, ...]] = []
    for day, hour, (direction, reach) in zip(
        on_days, hours, random.choices(kinds, [20, 21, 14, 18, 23, 4], k=count), strict=True
    ):
        bits = random.getrandbits(60)
        area_code = area_codes[reach][bits % len(area_codes[reach])]
        far = area_code and f"{area_code}55501{bits // 10 % 100:02d}"
        near = f"{cast.END_OFFICE_AREA_CODES[office]}55501{bits // 1000 % 100:02d}"
        start = f"{day}T{hour:02d}:{bits // 10**5 % 60:02d}:{bits // 10**7 % 60:02d}"
        numbers = (near, far) if direction == "O" else (far, near)
        route = "direct" if bits // 10**9 % 4 == 0 else "tandem"
        rows.append((start, f"{random.expovariate(1 / 260):.1f}", direction, *numbers, cic, office, route))
    return rows
