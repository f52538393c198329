"""Why a retail bill's calls cost more or less than those of the bill before. They have no factors."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import polars as pl

from billing.invoices.call_rating import CallRating, rating_of
from billing.invoices.models import Invoice, InvoiceLine
from billing.usage.selectors import billed_lot_ids
from tariffs.describing.rates import call_price_in_words
from tariffs.rules.calendar import ONE_DAY, add_months
from tariffs.rules.changes.billed import Cause, Move, Split
from tariffs.rules.changes.wording import listed
from tariffs.schema.calls import CallRate, CallService
from tariffs.vocabulary import LineKind


@dataclass(frozen=True)
class CallChange:
    element: str
    name: str
    split: Split
    moves: list[Move]


def call_changes(
    previous: Invoice, old_lines: Sequence[InvoiceLine], invoice: Invoice, new_lines: Sequence[InvoiceLine]
) -> list[CallChange]:
    """The calls are read, and priced again at the earlier rates, only if a rate has changed."""
    old, new = ([line for line in lines if line.kind == LineKind.CALLS] for lines in (old_lines, new_lines))
    before, after = _cents(old), _cents(new)
    at_old_rates, moves = after, {}
    if shared := before.keys() & after.keys():
        earlier, rating = rating_of(previous), rating_of(invoice)
        services = dict(rating.services)
        for code in shared:
            days = list(_rates_by_day(earlier.services[code], _months(old, code), services[code], _months(new, code)))
            if changed := [(was, now) for _, was, now in days if _terms(was) != _terms(now)]:
                rates = tuple(was.model_copy(update={"start": day}) for day, was, _ in days)
                services[code] = services[code].model_copy(update={"rates": rates})
                was, now = (listed(map(call_price_in_words, side)) for side in zip(*changed, strict=True))
                moves[code] = Move(Cause.RATES, "Rate", was, now)
        if moves:
            at_old_rates = _priced(invoice, replace(rating, services=services))
    names = {line.element: line.description.rpartition(", ")[0] for line in (*old, *new)}
    return [
        CallChange(
            code,
            name,
            Split(before[code], volume=at_old_rates[code] - before[code], rates=after[code] - at_old_rates[code]),
            [*_volume_moves(old, new, code), *([moves[code]] if code in moves else [])],
        )
        for code, name in sorted(names.items())
    ]


def _cents(lines: Sequence[InvoiceLine]) -> Counter[str]:
    cents: Counter[str] = Counter()
    for line in lines:
        cents[line.element] += line.cents
    return cents


def _months(lines: Sequence[InvoiceLine], code: str) -> list[date]:
    return sorted({date.fromisoformat(line.basis["month"]) for line in lines if line.element == code and line.basis})


def _terms(rate: CallRate) -> object:
    return rate.model_dump(exclude={"start", "section"})


def _rates_by_day(
    old: CallService, old_months: Sequence[date], new: CallService, new_months: Sequence[date]
) -> Iterator[tuple[date, CallRate, CallRate]]:
    """Each day's rate, after that of the same day in the earlier bill's last month. Late calls keep their own."""
    last = old_months[-1]
    for month in new_months:
        for offset in range((add_months(month, 1) - month).days):
            day, same_day = month + timedelta(offset), min(last + timedelta(offset), add_months(last, 1) - ONE_DAY)
            if now := new.rate_on(day):
                yield day, (old.rate_on(same_day) if month > last else None) or now, now


def _priced(invoice: Invoice, rating: CallRating) -> Counter[str]:
    cents: Counter[str] = Counter()
    for _, calls in rating.priced(invoice.account, billed_lot_ids(invoice.account, bill_month=invoice.month)):
        cents.update(dict(calls.group_by("service").agg(pl.col("cents").sum()).iter_rows()))
    return cents


def _volume_moves(old: Sequence[InvoiceLine], new: Sequence[InvoiceLine], code: str) -> Iterator[Move]:
    sides = [[line for line in lines if line.element == code] for lines in (old, new)]
    calls = [sum(line.quantity or 0 for line in side) for side in sides]
    minutes = [-(-sum(line.basis["duration_ms"] for line in side if line.basis) // 60_000) for side in sides]
    for what, (before, after) in (("Calls", calls), ("Minutes", minutes)):
        if before != after:
            yield Move(Cause.VOLUME, what, f"{before:,}", f"{after:,}")
