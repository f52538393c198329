"""Finds the calls that were seen before: in storage, or earlier in the same import."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

import polars as pl

from billing.usage import store
from billing.usage.columns import EMI_ID_PREFIX, TRUNK_COLUMNS
from billing.usage.models import CallImport, CallPart, PartKind

_MINUTE = pl.col("start").cast(pl.Int64) // 60_000_000
_FINGERPRINT = pl.col("record_id").str.strip_chars_start("0").hash(1).xor(_MINUTE.hash(2)).alias("fingerprint")
"""Two copies of a call share it, and few other calls do. It is never stored, since Polars may change its hashes."""
_COMPARED = ("line", "end_office", "record_id", "start", "duration_ms", "to_the_minute", *TRUNK_COLUMNS)


class OvertakenError(Exception):
    """Another import stored or withdrew some of the same calls while this one worked without the lock."""


class Sieve:
    """Works without the import lock, on the files that were stored when it first met each day."""

    def __init__(self, call_import: CallImport) -> None:
        self._import = call_import
        self._stored: dict[date, list[CallPart]] = {}
        self._own: dict[date, list[CallPart]] = defaultdict(list)
        self._relied_on: set[date] = set()

    def remember(self, utc_day: date, part: CallPart) -> None:
        self._own[utc_day].append(part)

    def first_copies(self, utc_day: date, calls: pl.DataFrame) -> pl.DataFrame:
        """For each of these calls that is a duplicate: its `place` among them, `first_line` and `first_import`."""
        if utc_day not in self._stored:
            self._stored[utc_day] = _parts_of(utc_day)
        prints = calls.select(_FINGERPRINT).to_series()
        try:
            earlier = _matching([*self._stored[utc_day], *self._own[utc_day]], prints, calls["start"])
        except FileNotFoundError:
            if set(self._stored[utc_day]) <= set(_parts_of(utc_day)):
                raise
            raise OvertakenError from None
        ordered = prints.sort()
        suspect = pl.concat([ordered.filter(ordered == ordered.shift()), *(each["fingerprint"] for each in earlier)])
        places = prints.is_in(suspect.implode()).arg_true()
        own = calls.select(_COMPARED)[places].with_columns(**_origin(self._import), place=places)
        found = _later_copies(pl.concat([*earlier, own], how="diagonal"))
        if (found["first_import"] != self._import.pk).any():
            self._relied_on.add(utc_day)
        return found

    def still_holds(self) -> bool:
        """Under the lock: whether what other imports stored or withdrew meanwhile leaves its answers true."""
        for utc_day, before in self._stored.items():
            now = self._stored[utc_day] = _parts_of(utc_day)
            if utc_day in self._relied_on and not set(before) <= set(now):
                return False
            if added := [part for part in now if part not in before]:
                for part in self._own[utc_day]:
                    own = store.scan_part(part).select(_FINGERPRINT, "start").collect()
                    if _matching(added, own["fingerprint"], own["start"]):
                        return False
        return True


def _origin(call_import: CallImport) -> dict[str, pl.Expr]:
    return {"of_import": pl.lit(call_import.pk, pl.Int64), "source": pl.lit(call_import.source_id or 0, pl.Int64)}


def _parts_of(utc_day: date) -> list[CallPart]:
    parts = CallPart.objects.filter(utc_day=utc_day, kind__in=(PartKind.PLACED, PartKind.HELD))
    return list(parts.select_related("batch__call_import").order_by("pk"))


def _matching(parts: Sequence[CallPart], prints: pl.Series, starts: pl.Series) -> list[pl.DataFrame]:
    """The stored calls that have one of these fingerprints."""
    first, last = pl.select(
        first=pl.lit(starts).min() - timedelta(minutes=1), last=pl.lit(starts).max() + timedelta(minutes=1)
    ).row(0)
    found = []
    for part in parts:
        near = store.scan_part(part, _COMPARED).filter(pl.col("start").is_between(first, last))
        theirs = near.select(_FINGERPRINT).collect().to_series()
        if theirs.len() and (shared := theirs.is_in(prints.implode())).any():
            calls = near.collect().with_columns(theirs, **_origin(part.batch.call_import))
            found.append(calls.filter(shared))
    return found


def _later_copies(calls: pl.DataFrame) -> pl.DataFrame:
    """`calls` are in the order in which they were read.

    A file that went through a spreadsheet must not be billed again beside its original. So a number as an id is
    compared without leading zeros, and a start that lost its seconds is compared by its minute and the duration.
    """
    rank, coarse, office = pl.col("rank"), pl.col("to_the_minute"), pl.col("end_office")
    same_minute = ("office", "id", "minute", "duration_ms")
    # One start without seconds stands for one exact start only.
    stood_for = pl.col("start") == pl.when(~coarse).then("start").min().over(same_minute)
    first = pl.min_horizontal(
        rank.min().over("office", "id", "start"),
        pl.when(coarse)
        .then(rank.min().over(same_minute))
        .when(stood_for)
        .then(pl.when(coarse).then(rank).min().over(same_minute)),
    )
    return (
        calls.with_row_index("rank")
        .with_columns(
            # Until its trunk is known a call has no office, and two switches may number their calls alike.
            office=pl.when(pl.col("record_id").str.starts_with(EMI_ID_PREFIX))
            .then(pl.lit(""))
            .when(office == "")
            .then(pl.concat_str("source", *TRUNK_COLUMNS, separator="\n"))
            .otherwise(office),
            id=pl.col("record_id").str.replace(r"^0+([0-9]+)$", "$1"),
            minute=_MINUTE,
        )
        .with_columns(first=first)
        .with_columns(first_line=pl.col("line").gather("first"), first_import=pl.col("of_import").gather("first"))
        .filter(pl.col("first") < rank, pl.col("place").is_not_null())
        .select("place", "first_line", "first_import")
    )
