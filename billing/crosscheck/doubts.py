"""Signs that a difference comes from the file or its settings, and not from the bill."""

from collections.abc import Iterator, Sequence

import polars as pl

from billing.common.steps import counted
from billing.crosscheck.pairing import Pairing
from tariffs.vocabulary import Traffic

_HOUR_MS = 3_600_000
_SAMPLE = 2000
_MOST_NAMED = 6
_ENOUGH_TO_JUDGE = 10


def wrong_time_zone(pairing: Pairing, zone: str, billed_calls: int) -> Iterator[str]:
    ours = pairing.ours.filter(pl.col("elsewhere").is_null()).select("key", "at", found=True)
    theirs = pairing.theirs.join(ours, on="key", how="semi", maintain_order="left")
    if theirs.is_empty():
        return
    sample = theirs.gather_every(-(-theirs.height // _SAMPLE)).select("key", "at")
    hours = pl.DataFrame({"hours": [each for each in range(-14, 15) if each]})
    shifted = sample.join(hours, how="cross").with_columns(pl.col("at") - pl.col("hours") * _HOUR_MS).sort("at")
    hits = shifted.join_asof(
        ours.sort("at"),
        on="at",
        by="key",
        strategy="nearest",
        tolerance=pairing.tolerance.start_ms,
        check_sortedness=False,
    )
    by_shift = hits.group_by("hours").agg(pl.col("found").count())
    shift, found = by_shift.sort(-pl.col("found").cast(pl.Int64), pl.col("hours").abs(), "hours").row(0)
    if found >= min(3, billed_calls) and 3 * found * theirs.height >= sample.height * min(theirs.height, ours.height):
        yield (
            f"The time zone looks wrong: many of the file's calls start {counted(abs(shift), 'hour')} "
            f"{'later' if shift > 0 else 'earlier'} than ours. It was read as {zone}. Check again with another zone."
        )


def partial_file(billed: pl.DataFrame, theirs: pl.DataFrame) -> Iterator[str]:
    """Days, offices and traffic of the bill of which the file has nothing."""
    if not billed["matched"].any():
        yield "No call in the file matches one on the bill. Check that it is the file for this account and period."
        return

    def unmatched(name: str) -> pl.DataFrame:
        return billed.group_by(name).agg(pl.len(), pl.col("matched").any()).filter(~pl.col("matched")).sort(name)

    days = unmatched("day").join(theirs, on="day", how="anti", maintain_order="left")
    offices, traffic = unmatched("end_office"), unmatched("traffic")
    for missing, what in (
        (days, "has no calls on " + listed([f"{day:%B} {day.day}" for day in days["day"]])),
        (offices, "matches no call at " + listed(offices["end_office"].to_list())),
        (traffic, f"matches no {listed([Traffic(each).label.lower() for each in traffic['traffic']])} call"),
    ):
        if missing.height:
            yield (
                f"The file {what}, where the bill has {counted(int(missing['len'].sum()), 'call')}. "
                "If the file is incomplete, the amount overbilled is too high."
            )


def wrong_unit(different: int, matched: int) -> Iterator[str]:
    if matched >= _ENOUGH_TO_JUDGE and 2 * different > matched:
        yield (
            "Most matched calls differ in length. Check that the file's durations are in seconds, and are measured as "
            "the tariff measures them: originating time includes ringing."
        )


def unreadable_rows(count: int, consequence: str) -> Iterator[str]:
    if count:
        yield f"{counted(count, 'row')} of the file could not be read. {consequence}"


def odd_jurisdictions(calls: pl.DataFrame) -> Iterator[str]:
    """Such a row still counts as a call. Leaving it out would make its call seem to be only on the bill."""
    if (odd := calls.drop_nulls("odd_word")).height:
        line, word = odd.select("line", "odd_word").row(0)
        yield (
            f"The jurisdiction of {counted(odd.height, 'row')} is neither interstate nor intrastate, and is read as "
            f"not stated. The first is {word!r}, on line {line}."
        )


def listed(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMED:
        return f"{', '.join(names[: _MOST_NAMED - 1])} or {len(names) - _MOST_NAMED + 1} more"
    return " or ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
