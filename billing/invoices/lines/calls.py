"""A retail bill's call lines: one for each month, telephone line and service."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

import polars as pl

from billing.accounts.models import Account
from billing.common.bulk import new_record
from billing.common.steps import Step, counted, stored
from billing.invoices.call_rating import CallRating
from billing.invoices.models import InvoiceLine, LineKind
from tariffs.describing.rates import call_price_in_words
from tariffs.rules.calendar import format_day
from tariffs.rules.money import format_money
from tariffs.vocabulary import Jurisdiction, format_number

_SUMS = {
    "calls": pl.len(),
    "recorded_calls": (~pl.col("surcharge")).sum(),
    "duration_ms": (pl.col("duration_ms") * ~pl.col("surcharge")).sum(),
    "unanswered": (pl.col("duration_ms") == 0).sum(),
    "free_calls": pl.col("in_allowance").sum(),
    "billed_seconds": pl.col("billed_seconds").sum(),
    "cents": pl.col("cents").sum(),
    "first_day": pl.col("day").min(),
    "last_day": pl.col("day").max(),
}


def call_lines(account: Account, rating: CallRating, lot_ids: Sequence[int]) -> list[InvoiceLine]:
    tariff = account.retail_tariff
    return [
        _line(month, sums, rating).citing(tariff, _section(rating, sums))
        for month, calls in rating.priced(account, lot_ids)
        for sums in calls.group_by("end_office", "service")
        .agg(**_SUMS)
        .sort("end_office", "service")
        .iter_rows(named=True)
    ]


def _section(rating: CallRating, sums: dict[str, Any]) -> str:
    service = rating.services[sums["service"]]
    rate = service.rate_on(sums["last_day"])
    return (rate and rate.section) or service.section


def _line(month: date, sums: dict[str, Any], rating: CallRating) -> InvoiceLine:
    code, number = sums["service"], sums["end_office"]
    return new_record(
        InvoiceLine,
        kind=LineKind.CALLS,
        description=f"{rating.services[code].name}, {month:%B %Y} ({format_number(number)})",
        element=code,
        jurisdiction=Jurisdiction.INTRASTATE,
        quantity=sums["calls"],
        unit="call",
        cents=sums["cents"],
        basis={
            "month": str(month),
            "first_day": str(sums["first_day"]),
            "line": number,
            "duration_ms": sums["duration_ms"],
            "toll": rating.services[code].toll,
            "recorded_calls": sums["recorded_calls"],
        },
        steps=stored(_steps(month, sums, rating)),
    )


def _steps(month: date, sums: dict[str, Any], rating: CallRating) -> Iterator[Step]:
    code, first, last = sums["service"], sums["first_day"], sums["last_day"]
    service = rating.services[code]
    made = f"On {format_number(sums['end_office'])}, from {format_day(first)} to {format_day(last)}."
    yield Step("Calls", made, counted(sums["calls"], "call"))
    if sums["unanswered"]:
        yield Step("Not answered", "These are free.", counted(sums["unanswered"], "call"))
    if sums["free_calls"]:
        yield Step("In the allowance", "These are free.", counted(sums["free_calls"], "call"))
    if sums["billed_seconds"]:
        yield Step("Time billed", "Each call is rounded up to its increments.", f"{sums['billed_seconds']:,} s")
    for rate in service.rates:
        if not rate.discontinued and (rate is service.rate_on(first) or first < rate.start <= last):
            yield Step(
                "Rate", call_price_in_words(rate), f"from {format_day(rate.start)}", rate.section or service.section
            )
            if len(rate.bands) > 1 and (spent := rating.before[month].cents[code]):
                yield Step("Already billed", "This month's calls of the service on earlier bills.", format_money(spent))
    yield Step(
        "Amount",
        "Each call to the nearest cent, added up. The list of calls has each price.",
        format_money(sums["cents"]),
    )
