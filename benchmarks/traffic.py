"""Seeded calls for 100 accounts at 40 offices, written as CSV or EMI. The same seed always gives the same bytes."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from pathlib import Path

import polars as pl

SEED = 1
ONE_DUPLICATE_IN = 1000
_ROWS_AT_ONCE = 1_000_000
_FAR_AREA_CODES = (215, 412, 717, 804, 757, 703, 203, 860, 212, 312, 415, 305, 617, 713, 416, 787)
_TOLL_FREE_AREA_CODES = (800, 888, 877)


@dataclass(frozen=True)
class State:
    code: str
    tariff: str
    offices: int
    accounts: int
    territory: str = ""


STATES = (
    State("PA", "granite-pa", offices=14, accounts=34, territory="verizon-pennsylvania"),
    State("VA", "granite-va", offices=13, accounts=33),
    State("CT", "sage-ct", offices=13, accounts=33),
)
OFFICES = [(f"BN{number:02}{state.code}XADS0", state) for state in STATES for number in range(state.offices)]


def own_area_code(office_number: int) -> int:
    """One each, since every number here is 555-01xx and EMI tells offices apart by their first six digits."""
    return 520 + office_number


def cic(account_number: int) -> str:
    return f"{5000 + account_number}"


def _draw(stream: int, below: int | pl.Expr) -> pl.Expr:
    """SplitMix64 of the row's number. Polars' own random numbers change between its versions."""
    mixed = pl.col("row") * 16 + (stream + SEED * 2**40)
    for shift, factor in ((2**30, 0x9E3779B97F4A7C15), (2**27, 0xBF58476D1CE4E5B9), (2**31, 0x94D049BB133111EB)):
        mixed = mixed * pl.lit(factor, pl.UInt64)
        mixed = mixed.xor(mixed // shift)
    return (mixed // 2).cast(pl.Int64) % below


def _one_of(stream: int, choices: tuple[int, ...]) -> pl.Expr:
    return pl.lit(pl.Series(choices)).gather(_draw(stream, len(choices)))


def _number(area_code: pl.Expr, stream: int) -> pl.Expr:
    return (area_code * 10_000_000 + 5_550_100 + _draw(stream, 100)).cast(pl.String)


def _calls(count: int, first_day: date, days: int, *, duplicates: bool = True) -> Iterator[pl.DataFrame]:
    """Nearly in order of time, as a switch writes them. Every account uses every office in its state."""
    offices = pl.DataFrame(
        [(clli, state.accounts, own_area_code(number)) for number, (clli, state) in enumerate(OFFICES)],
        schema=("end_office", "accounts", "own_area"),
        orient="row",
    )
    row, originating = pl.col("row"), pl.col("direction") == "O"
    second = (row.cast(pl.Int64) * (days * 86_400 - 600)) // count + _draw(0, 600)
    far_area = pl.when(originating & (_draw(1, 5) == 0)).then(_one_of(2, _TOLL_FREE_AREA_CODES))
    own, far = _number(pl.col("own_area"), 3), _number(far_area.otherwise(_one_of(2, _FAR_AREA_CODES)), 4)
    for first in range(0, count, _ROWS_AT_ONCE):
        rows = pl.select(row=pl.int_range(first, min(first + _ROWS_AT_ONCE, count), dtype=pl.UInt64))
        if duplicates:
            rows = rows.select(row - (row % ONE_DUPLICATE_IN == ONE_DUPLICATE_IN - 1).cast(pl.UInt64))
        yield (
            rows.hstack(offices[rows.select(_draw(5, offices.height)).to_series()])
            .with_columns(direction=pl.when(_draw(6, 2) == 0).then(pl.lit("O")).otherwise(pl.lit("T")))
            .select(
                record_id=pl.format(f"{first_day:%j}-{{}}", row),
                start_time=pl.lit(datetime.combine(first_day, time())) + pl.duration(seconds=second),
                tenths=_draw(7, 60) * _draw(8, 120) + 1,
                direction="direction",
                calling_number=pl.when(originating).then(own).when(_draw(9, 20) > 0).then(far),
                called_number=pl.when(originating).then(far).otherwise(own),
                cic=(int(cic(0)) + _draw(10, pl.col("accounts"))).cast(pl.String),
                end_office="end_office",
                route=pl.when(_draw(11, 3) == 0).then(pl.lit("direct")).otherwise(pl.lit("tandem")),
                lrn=pl.when(~originating & (_draw(12, 4) == 0)).then(_number(_one_of(13, _FAR_AREA_CODES), 14)),
            )
        )


def write_csv(path: Path, count: int, first_day: date, days: int, *, duplicates: bool = True) -> Path:
    with path.open("wb") as file:
        for calls in _calls(count, first_day, days, duplicates=duplicates):
            in_seconds = calls.with_columns(pl.col("tenths") / 10).rename({"tenths": "duration_seconds"})
            in_seconds.write_csv(
                file, include_header=not file.tell(), datetime_format="%Y-%m-%dT%H:%M:%S", float_precision=1
            )
    return path


def write_emi(path: Path, count: int, first_day: date, days: int) -> Path:
    start, tenths = pl.col("start_time"), pl.col("tenths")
    record = pl.format(
        "110101{}00{}00000{}{}00010{}0{}000{}{}" + "0" * 89 + "{}" + "0" * 44,
        start.dt.to_string("%y%m%d"),
        pl.col("calling_number").fill_null("0" * 10),
        "called_number",
        pl.col("direction").replace({"O": "1", "T": "2"}),
        "cic",
        pl.col("route").replace({"direct": "0", "tandem": "1"}),
        start.dt.to_string("%H%M%S"),
        (tenths // 600 * 1000 + tenths % 600).cast(pl.String).str.zfill(7),
        pl.col("lrn").fill_null("0" * 10),
    )
    with path.open("wb") as file:
        for calls in _calls(count, first_day, days):
            calls.select(record).write_csv(file, include_header=False)
    return path


RETAIL_ACCOUNTS, LINES_ON_AN_ACCOUNT = 100, 10
_RETAIL_SERVICES = (
    *["local"] * 6, *["switched_outbound"] * 5, *["switched_inbound"] * 4, "dedicated_outbound", "dedicated_inbound",
    "intralata", "directory_assistance", "travel_card",
)  # fmt: skip


def line_number(place: int) -> str:
    return f"{520 + place // 100}55501{place % 100:02}"


def write_retail_csv(path: Path, count: int, first_day: date, days: int) -> Path:
    """The same times, lengths and duplicates as the access calls have."""
    lines = pl.Series(map(line_number, range(RETAIL_ACCOUNTS * LINES_ON_AN_ACCOUNT)))
    with path.open("wb") as file:
        for calls in _calls(count, first_day, days):
            retail = calls.with_columns(row=pl.col("record_id").str.slice(4).cast(pl.UInt64)).select(
                "record_id",
                "start_time",
                duration_seconds=pl.col("tenths") / 10,
                line=pl.lit(lines).gather(_draw(5, len(lines))),
                called_number="called_number",
                service=pl.lit(pl.Series(_RETAIL_SERVICES)).gather(_draw(6, len(_RETAIL_SERVICES))),
            )
            retail.write_csv(
                file, include_header=not file.tell(), datetime_format="%Y-%m-%dT%H:%M:%S", float_precision=1
            )
    return path
