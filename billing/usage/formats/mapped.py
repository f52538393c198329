"""Any other table, read by its source's mapping."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import polars as pl

from billing.common.refusals import RefusedError
from billing.common.tables import Columns, open_table
from billing.usage.columns import TRUNK_COLUMNS, Habits
from billing.usage.durations import as_seconds, read_durations
from billing.usage.formats.base import CallTable, digits, direction_codes, in_call_columns, route_codes, short_digests
from billing.usage.models import CallSource, DurationUnit

MAPPABLE = {
    "record_id": "Record id",
    "start_date": "Start date",
    "start_time": "Start time",
    "duration_seconds": "Answered duration",
    "total_seconds": "Whole duration",
    "calling_number": "Calling number",
    "called_number": "Called number",
    "lrn": "Calling number's LRN",
    "direction": "Direction",
    "cic": "CIC",
    "end_office": "End office",
    "route": "Route",
    "trunk": "Trunk",
    "outgoing_trunk": "Outgoing trunk",
    "context": "Context",
    "account_code": "Account code",
}
MUST_BE_MAPPED = ("start_time", "duration_seconds", "calling_number", "called_number")

_MS_IN = {DurationUnit.TENTHS: 100, DurationUnit.MILLISECONDS: 1, DurationUnit.MINUTES: 60_000}


def mapped_columns(source: CallSource) -> Columns:
    if missing := [MAPPABLE[name].lower() for name in MUST_BE_MAPPED if not source.mapping.get(name)]:
        raise RefusedError(f"The source {source} does not yet say which column holds the {', the '.join(missing)}.")
    names = tuple(dict.fromkeys(_own_names(source).values()))
    if source.has_header:
        return Columns(names)
    if not all(str(place).isdecimal() and int(place) for place in source.mapping.values()):
        raise RefusedError(f"The files of {source} have no header, so its mapping must give columns by number.")
    return Columns(names, places={_quoted(place): int(place) - 1 for place in source.mapping.values()})


def _quoted(heading: object) -> str:
    """So that no heading can be taken for one of the reader's own columns, or for a pattern."""
    return f"“{heading}”"


def _own_names(source: CallSource) -> dict[str, str]:
    return {name: _quoted(heading) for name, heading in source.mapping.items()}


def read_mapped(path: Path, source: CallSource) -> CallTable:
    table = open_table(path, mapped_columns(source))
    habits = Habits(table.decimal_comma, table.thousands_comma)
    # Leaving columns out is the point of a mapping, so they get no note.
    return CallTable(replace(table, ignored_columns=()), partial(_convert, source=source, habits=habits))


def _convert(rows: pl.DataFrame, *, source: CallSource, habits: Habits) -> pl.DataFrame:
    names = _own_names(source)
    rows = rows.select("line", "problem", **{name: names.get(name, pl.lit("")) for name in MAPPABLE})
    rows = rows.with_columns(
        *(
            _in_seconds(rows[name], DurationUnit(source.duration_unit), habits)
            for name in ("duration_seconds", "total_seconds")
            if name in names
        ),
        pl.col("direction").str.to_uppercase().replace(direction_codes(source)),
        pl.col("route").str.to_uppercase().replace(route_codes(source)),
        *([_date_and_time()] if "start_date" in names else []),
    )
    if "record_id" not in names:
        rows = rows.with_columns(record_id=short_digests(rows.select(_content()).to_series()))
    return in_call_columns(rows, **{name: name for name in MAPPABLE})


def _date_and_time() -> pl.Expr:
    # A workbook gives a date its midnight, and a time Excel's first day.
    day, time = pl.col("start_date").str.strip_suffix(" 00:00:00"), pl.col("start_time")
    # HHMMSS loses its leading zeros in a spreadsheet, and 1500 would then be read as HHMM.
    lost_zeros = time.str.contains("^[0-9]{5,6}$").any() & time.str.contains("^[0-9]+$")
    time = pl.when(lost_zeros).then(time.str.zfill(6)).otherwise(time)
    return pl.format("{} {}", day, time.str.strip_prefix("1899-12-31 ")).alias("start_time")


def _in_seconds(texts: pl.Series, unit: DurationUnit, habits: Habits) -> pl.Expr:
    """What cannot be read is marked with its unit, so that nothing later takes it for seconds."""
    if unit is DurationUnit.MINUTES_AND_SECONDS:
        texts = texts.str.replace("^([0-9]+:[0-9]{2})$", "${1}.0")
    text, thousandths = pl.lit(texts), pl.lit(read_durations(texts, habits)["duration_ms"])
    scaled = thousandths * _MS_IN.get(unit, 1000)
    whole_ms: pl.Expr = pl.when(text.str.contains(":")).then(thousandths).when(scaled % 1000 == 0).then(scaled // 1000)
    if unit is DurationUnit.MINUTES:  # A sixtieth has no end of decimals.
        minutes = pl.when(text.str.contains(r"^[0-9]{1,7}[.,][0-9]{4,}$")).then(text.str.replace(",", "."))
        whole_ms = pl.coalesce(whole_ms, (minutes.cast(pl.Float64) * 600).round().cast(pl.Int64) * 100)
    unread = pl.when(text != "").then(pl.format(f"{{}} (in {unit.label.lower()})", text))
    return pl.coalesce(as_seconds(whole_ms), unread, text).alias(texts.name)


def _content() -> pl.Expr:
    return pl.concat_str(
        digits(pl.col("calling_number")),
        digits(pl.col("called_number")),
        pl.col("duration_seconds", "total_seconds", "direction"),
        pl.col("cic", *TRUNK_COLUMNS).str.to_lowercase().str.strip_chars_start("0"),
        separator="\n",
    )
