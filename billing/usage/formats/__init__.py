"""Chooses the reader for a call file, and gives its rows in Meetpoint's columns."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from billing.common.refusals import RefusedError
from billing.common.tables import Columns, is_workbook, open_table, top_rows
from billing.common.tables.blocks import first_lines
from billing.common.tables.layout import HEADER_WITHIN_LINES, bare_heading
from billing.usage.columns import CALL_COLUMNS, SOURCE_COLUMNS, Habits
from billing.usage.formats.base import CallTable
from billing.usage.formats.emi import is_emi, read_emi
from billing.usage.formats.mapped import read_mapped
from billing.usage.formats.retail import RETAIL_FILE_COLUMNS, from_retail_file
from billing.usage.formats.switches import read_asterisk, read_freeswitch, switch_that_wrote
from billing.usage.models import CallFormat, CallSource
from billing.usage.trunks import TrunkMap, office_by_prefix


@dataclass(frozen=True)
class CallFile:
    calls: CallTable
    habits: Habits
    trunks: TrunkMap | None

    def pieces(self) -> Iterator[pl.DataFrame]:
        return (piece for piece in self.calls.table.chunks if piece.height)

    def in_call_columns(self, piece: pl.DataFrame) -> pl.DataFrame:
        if self.calls.convert is None:
            return self.trunks.fill_waiting(piece) if self.trunks and "trunk" in piece.columns else piece
        rows = self.calls.convert(piece)
        if self.calls.retail:
            return rows
        return office_by_prefix(self.trunks.fill(rows) if self.trunks else rows.with_columns(unknown_trunk=False))


def open_call_file(path: Path, source: CallSource | None, trunks: TrunkMap | None, *, retail: bool = False) -> CallFile:
    calls = _read(path, source or CallSource(format=CallFormat.MEETPOINT), retail)
    zone, day_first = (source.time_zone, source.day_first) if source else ("", False)
    return CallFile(calls, Habits(calls.table.decimal_comma, calls.table.thousands_comma, zone, day_first), trunks)


def is_retail(path: Path, source: CallSource | None) -> bool:
    if source and source.format != CallFormat.MEETPOINT:
        return False
    retail = {bare_heading(name) for name in ("line", *RETAIL_FILE_COLUMNS.required)}
    access = {bare_heading(name) for name in ("cic", "end_office", "direction")}
    headings = ({bare_heading(cell) for cell in row} for row in top_rows(path, RETAIL_FILE_COLUMNS))
    return any(len(each & retail) > 2 and each & {"line", "service"} and not each & access for each in headings)


def _read(path: Path, source: CallSource, retail: bool) -> CallTable:
    if retail:
        return CallTable(open_table(path, RETAIL_FILE_COLUMNS), from_retail_file, retail=True)
    if source.format != CallFormat.MAPPED and not is_workbook(path):
        lines = first_lines(path, HEADER_WITHIN_LINES)
        if is_emi(lines):
            return read_emi(path, lines, source)
    if source.format == CallFormat.MEETPOINT:
        return _read_own(path)
    top = top_rows(path, CALL_COLUMNS)
    # Rejected rows download in Meetpoint's columns, and may come back through their source.
    if any({"outcome", "reason", *CALL_COLUMNS.required} <= set(row) for row in top):
        return CallTable(open_table(path, Columns(CALL_COLUMNS.required, (*CALL_COLUMNS.optional, *SOURCE_COLUMNS))))
    if source.format == CallFormat.MAPPED:
        return read_mapped(path, source)
    if any({CALL_COLUMNS.name_for(cell) for cell in row} >= set(CALL_COLUMNS.required) for row in top):
        return _read_own(path)
    if not any(cell.strip() for row in top for cell in row):
        raise RefusedError("The file is empty.")
    writer = switch_that_wrote(top)
    if source.format == CallFormat.FREESWITCH and writer != CallFormat.ASTERISK:
        return read_freeswitch(path)
    if source.format == writer:
        return read_asterisk(path, top)
    raise RefusedError(f"The source {source} sends {source.get_format_display()}, and this file is not that.")


def _read_own(path: Path) -> CallTable:
    try:
        return CallTable(open_table(path, CALL_COLUMNS))
    except RefusedError as refusal:
        if writer := switch_that_wrote(top_rows(path, CALL_COLUMNS)):
            raise RefusedError(
                f"The file looks like {writer.label}, which names no carrier or office. Import it through a source."
            ) from refusal
        raise
