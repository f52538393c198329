"""EMI category 11 access records: fixed width, with no record id and no end office."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import polars as pl

from billing.common.frames import by_distinct
from billing.common.tables import Table
from billing.common.tables.blocks import LIKE_ZLIB, Blocks, halves
from billing.usage.columns import EMI_ID_PREFIX
from billing.usage.durations import as_seconds
from billing.usage.formats.base import CallTable, direction_codes, in_call_columns, route_codes
from billing.usage.models import CallSource

RECORD_BYTES = 210
BLOCK_BYTES = 24_000_000

_ACCESS_RECORD, _PACK_HEADER, _PACK_TRAILER = "1101", "202401", "202402"
_FIELDS = {
    "kind": (1, 6), "date": (7, 12), "calling_number": (15, 24), "called_number": (30, 39), "codes": (40, 51),
    "time": (55, 60), "billable": (61, 67), "lrn": (157, 166), "terminating_lrn": (172, 181),
}  # fmt: skip
_MOST_LINES_AT_ONCE = 300_000
_LINE_START = re.compile(rf"({_ACCESS_RECORD}[0-9]{{8}}[^,;|\t]{{40}}|{_PACK_HEADER}[^,;|\t]*$)")


def is_emi(first_lines: Sequence[str]) -> bool:
    lines = [line.rstrip("\n") for line in first_lines if line.strip()]
    records = sum(bool(_LINE_START.match(line)) for line in lines)
    return records > 0 and not any(line.count(mark) > 2 for line in lines for mark in ",;|\t")


def read_emi(path: Path, first_lines: Sequence[str], source: CallSource) -> CallTable:
    records = [line.rstrip("\n") for line in first_lines if line.startswith(_ACCESS_RECORD)]
    # An editor may have trimmed the blanks off every line. Otherwise a short line was cut, and may have lost its LRN.
    trimmed = not any(line.endswith(" ") for line in records) and 2 * sum(
        len(line) < RECORD_BYTES for line in records
    ) > len(records)
    shortest = _FIELDS["billable" if trimmed else "terminating_lrn"][1]
    blocks = Blocks(path, BLOCK_BYTES)
    notes: list[str] = []
    table = Table(_records(blocks, notes), (), bytes_read=lambda: blocks.bytes_read)
    return CallTable(table, partial(_convert, source=source, shortest=shortest), notes)


def _records(blocks: Blocks, notes: list[str]) -> Iterator[pl.DataFrame]:
    first_line, open_packs = 1, 0
    for block in blocks:
        for lines in _lines(block):
            rows = _cut(lines, ascii_only=block.isascii()).with_columns(
                line=pl.int_range(first_line, first_line + lines.height)
            )
            first_line += lines.height
            if rows["kind"].str.starts_with(_ACCESS_RECORD).all():
                yield rows
                continue
            # A pack's own record counts only alone on its line: whatever follows it would be lost with it.
            header, trailer = ((rows["kind"] == kind) & ~rows["runs_on"] for kind in (_PACK_HEADER, _PACK_TRAILER))
            open_packs += int(header.sum()) - int(trailer.sum())
            yield rows.filter(~header & ~trailer & (lines["text"].str.strip_chars() != ""))
    if open_packs > 0:
        notes.append("A pack has a header and no trailer, so the file may be cut short.")


def _lines(block: bytes) -> Iterator[pl.DataFrame]:
    if block.startswith(LIKE_ZLIB):
        block = b"X" + block[1:]  # It is rejected either way.
    lines = pl.read_lines(block, name="text", n_rows=_MOST_LINES_AT_ONCE + 1)
    if lines.height <= _MOST_LINES_AT_ONCE:
        yield lines.rechunk()
    else:
        for half in filter(None, halves(block)):
            yield from _lines(half)


def _cut(lines: pl.DataFrame, *, ascii_only: bool) -> pl.DataFrame:
    text = pl.col("text")

    def field(first: int, last: int) -> pl.Expr:
        if ascii_only:  # Bytes are found at once, and characters only by counting.
            return text.cast(pl.Binary).bin.slice(first - 1, last + 1 - first).cast(pl.String)
        return text.str.slice(first - 1, last + 1 - first)

    runs_on = pl.lit(False)
    if (lines["text"].str.len_bytes() >= 2 * RECORD_BYTES).any():
        runs_on = text.str.slice(RECORD_BYTES).str.contains(f"{_ACCESS_RECORD}[0-9]{{8}}.{{{RECORD_BYTES - 12}}}")
    fields = {name: field(*place) for name, place in _FIELDS.items()}
    return lines.select(**fields, length=text.str.len_bytes(), runs_on=runs_on)


def _convert(rows: pl.DataFrame, *, source: CallSource, shortest: int) -> pl.DataFrame:
    rows = rows.with_columns(
        *by_distinct(rows.select("codes"), partial(_read_codes, source=source)),
        *by_distinct(rows.select("billable"), _read_billable),
        *(_number(name) for name in ("calling_number", "called_number", "lrn", "terminating_lrn")),
    )
    originating = pl.col("direction") == "O"
    own = rows.select(
        number=pl.when(originating).then("calling_number").otherwise("called_number"),
        lrn=pl.when(originating).then("lrn").otherwise("terminating_lrn"),
    )
    offices = by_distinct(own.select(pl.all().cast(pl.Int64, strict=False) // 10_000), _prefixes)
    # Everything that tells one call from another but its start, which is compared anyway.
    record_id = pl.format(EMI_ID_PREFIX + "{}-{}-{}-{}", "calling_number", "called_number", "identity", "billable")
    kept = ("duration_seconds", "direction", "calling_number", "called_number", "cic", "route", "lrn", "trunk")
    return in_call_columns(
        rows,
        **{name: name for name in kept},
        problem=_problem(rows, shortest),
        record_id=record_id,
        start_time=pl.format("20{}T{}", "date", "time"),
        end_office=offices.to_series(),
    )


def _number(name: str) -> pl.Expr:
    return pl.when(pl.col(name).is_in(["0" * 10, " " * 10])).then(pl.lit("")).otherwise(name).alias(name)


def _prefixes(own: pl.DataFrame) -> pl.DataFrame:
    """The LRN first, since a ported number keeps the prefix of the office that it came from."""
    lrn, number = (pl.when(pl.col(name) >= 200_000).then(pl.col(name).cast(pl.String)) for name in ("lrn", "number"))
    return own.select(pl.concat_str(lrn, number, separator="/", ignore_nulls=True))


def _read_codes(rows: pl.DataFrame, *, source: CallSource) -> pl.DataFrame:
    def at(first: int, last: int) -> pl.Expr:
        return pl.col("codes").str.slice(first - _FIELDS["codes"][0], last + 1 - first).str.strip_chars()

    return rows.select(
        direction=at(40, 40).str.to_uppercase().replace(direction_codes(source)),
        trunk=at(41, 44),
        cic=at(46, 49),
        route=at(51, 51).str.to_uppercase().replace(route_codes(source)),
        identity=pl.concat_str(at(40, 40), at(41, 44), at(46, 49), separator="-"),
    )


def _read_billable(rows: pl.DataFrame) -> pl.DataFrame:
    """MMMMSST: minutes, seconds and tenths."""
    text = pl.col("billable")
    figure = pl.when(text.str.contains("^[0-9]{4}[0-5][0-9]{2}$")).then(text).cast(pl.Int64)
    seconds = as_seconds(figure // 1000 * 60_000 + figure % 1000 * 100)
    return rows.select(duration_seconds=seconds.fill_null(pl.format("MMMMSST {}", text)))


def _problem(rows: pl.DataFrame, shortest: int) -> pl.Expr:
    length, kind = pl.col("length"), pl.col("kind")
    within_lrn = pl.any_horizontal(
        length.is_between(*_FIELDS[name], closed="left") for name in ("lrn", "terminating_lrn")
    )
    faults = [
        (pl.col("runs_on"), pl.lit("The line holds several records. Put each on a line of its own.")),
        (~kind.str.starts_with(_ACCESS_RECORD), pl.format("The record id '{}' is not of category 11, group 01.", kind)),
        (
            (length < shortest) | within_lrn,
            pl.format(f"The record is cut short: {{}} of {RECORD_BYTES} bytes.", length),
        ),
    ]
    if not rows.select(pl.any_horizontal(wrong for wrong, _ in faults).any()).item():
        return pl.lit(None, pl.String)
    return pl.coalesce(pl.when(wrong).then(why) for wrong, why in faults)
