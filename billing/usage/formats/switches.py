"""The Master.csv of Asterisk and of FreeSWITCH. Neither has a header, a CIC, an office or a direction."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import polars as pl

from billing.common.tables import Columns, open_table
from billing.usage.columns import Habits
from billing.usage.durations import read_durations
from billing.usage.formats.base import CallTable, digits, in_call_columns, short_digests
from billing.usage.models import CallFormat

_ASTERISK = (
    "accountcode", "src", "dst", "dcontext", "clid", "channel", "dstchannel", "lastapp", "lastdata",
    "start", "answer", "end", "duration", "billsec", "disposition", "amaflags", "uniqueid", "userfield",
)  # fmt: skip
_ASTERISK_CUSTOM = (
    "clid", "src", "dst", "dcontext", "channel", "dstchannel", "lastapp", "lastdata", "start",
    "answer", "end", "duration", "billsec", "disposition", "amaflags", "accountcode", "uniqueid", "userfield",
)  # fmt: skip
_FREESWITCH = (
    "caller_id_name", "caller_id_number", "destination_number", "context", "start_stamp", "answer_stamp", "end_stamp",
    "duration", "billsec", "hangup_cause", "uuid", "bleg_uuid", "accountcode", "read_codec", "write_codec",
)  # fmt: skip
_DISPOSITION = re.compile("ANSWERED|NO ANSWER|BUSY|FAILED|CONGESTION|UNKNOWN")
_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def _rows_with(rows: Sequence[Sequence[str]], place: int, pattern: re.Pattern[str]) -> int:
    return sum(len(row) > place and bool(pattern.fullmatch(row[place].strip())) for row in rows)


def _asterisk_order(top: Sequence[Sequence[str]]) -> tuple[str, ...] | None:
    fits = {order: _rows_with(top, order.index("disposition"), _DISPOSITION) for order in (_ASTERISK, _ASTERISK_CUSTOM)}
    return max(fits, key=fits.__getitem__) if any(fits.values()) else None


def switch_that_wrote(top: Sequence[Sequence[str]]) -> CallFormat | None:
    if _asterisk_order(top):
        return CallFormat.ASTERISK
    return CallFormat.FREESWITCH if _rows_with(top, _FREESWITCH.index("uuid"), _UUID) else None


def _by_position(names: tuple[str, ...]) -> Columns:
    return Columns(names, places={name: place for place, name in enumerate(names)})


def read_asterisk(path: Path, top: Sequence[Sequence[str]]) -> CallTable:
    table = open_table(path, _by_position(_asterisk_order(top) or _ASTERISK))
    return CallTable(table, partial(_from_asterisk, habits=Habits(table.decimal_comma, table.thousands_comma)))


def _from_asterisk(rows: pl.DataFrame, *, habits: Habits) -> pl.DataFrame:
    # Not its uniqueid, which the legs of one call share and a spreadsheet rounds. Nor the caller's name or the
    # times, which saving the file again can change.
    leg = rows.select(
        pl.concat_str(
            digits(pl.col("src")),
            digits(pl.col("dst")),
            pl.col("dcontext", "channel", "dstchannel", "lastapp", "disposition"),
            *(read_durations(rows[name], habits)["duration_ms"].alias(name) for name in ("duration", "billsec")),
            separator="\n",
            ignore_nulls=True,
        )
    )
    return in_call_columns(
        rows,
        problem=pl.coalesce("problem", _cut_short("disposition")),
        record_id=short_digests(leg.to_series()),
        start_time="start",
        duration_seconds="billsec",
        total_seconds="duration",
        calling_number="src",
        called_number="dst",
        trunk=_trunk_of("channel"),
        outgoing_trunk=_trunk_of("dstchannel"),
        context="dcontext",
        account_code="accountcode",
    )


def _trunk_of(channel: str) -> pl.Expr:
    """SIP/northwind-0000001a is one call on the trunk SIP/northwind."""
    return pl.col(channel).str.replace(r"-[0-9a-f]+(;[12])?$", "")


def _cut_short(column: str) -> pl.Expr:
    """A line that was still being written would otherwise pass with part of its seconds."""
    return pl.when(pl.col(column) == "").then(pl.lit(f"The row ends before its {column}."))


def read_freeswitch(path: Path) -> CallTable:
    return CallTable(open_table(path, _by_position(_FREESWITCH)), _from_freeswitch)


def _from_freeswitch(rows: pl.DataFrame) -> pl.DataFrame:
    return in_call_columns(
        rows,
        problem=pl.coalesce("problem", _cut_short("uuid")),
        record_id="uuid",
        start_time="start_stamp",
        duration_seconds="billsec",
        total_seconds="duration",
        calling_number="caller_id_number",
        called_number="destination_number",
        context="context",
        account_code="accountcode",
    )
