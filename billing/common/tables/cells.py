"""Reads the amounts and dates of a small table. What could mean two things is refused."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

from django.core.files import File

from billing.common.refusals import MOST_DOLLARS, RefusedError
from billing.common.tables import Columns, open_table
from billing.common.tables.packing import unpacked_file
from billing.common.uploads import MEGABYTE, on_local_disk, refuse_if_larger
from tariffs.rules.money import as_cents

_TIME = r"(?:[T ]\s*\d{1,2}:\d\d.*)?"
_YEAR_FIRST = re.compile(rf"(?P<year>\d{{4}})(?P<mark>[-/.]?)(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?){_TIME}", re.ASCII)
_MONTH_FIRST = re.compile(rf"(?P<month>\d\d?)[-/](?P<day>\d\d?)[-/](?P<year>\d{{4}}|\d\d){_TIME}", re.ASCII)
_NAMED_MONTH = ("%b %d %Y", "%B %d %Y", "%d %b %Y", "%d %B %Y", "%d %b %y")
_RUINED = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)
YES, NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0", "")

MOST_SHEET_BYTES = 5 * MEGABYTE
MOST_UNPACKED_SHEET_BYTES = 100 * MEGABYTE
MOST_PROBLEMS_NAMED = 20

Row = TypeVar("Row")


class SmallTable:
    """Every row in memory, as `line`, `problem` and each column's text."""

    def __init__(self, path: Path, columns: Columns, *, most_rows: int, date_columns: Iterable[str]) -> None:
        self.rows: list[dict[str, Any]] = []
        with unpacked_file(path, most_bytes=MOST_UNPACKED_SHEET_BYTES) as plain:
            table = open_table(plain, columns, MOST_UNPACKED_SHEET_BYTES)
            for chunk in table.chunks:
                if len(self.rows) + chunk.height > most_rows:
                    raise RefusedError(f"The file has more than {most_rows:,} rows. Send it in parts.")
                self.rows += chunk.to_dicts()
        self.ignored_columns, self._decimal_comma = table.ignored_columns, table.decimal_comma
        if not self.rows:
            raise RefusedError("The file has a header but no rows.")
        for column in date_columns:
            self._refuse_day_first(column)

    def _refuse_day_first(self, column: str) -> None:
        # One such date shows that the file's other dates, which read either way, would be misread.
        for row in self.rows:
            found = _MONTH_FIRST.fullmatch(row[column])
            if found and int(found["day"]) <= 12 < int(found["month"]) <= 31:
                raise RefusedError(
                    f"Line {row['line']} has the date {row[column]}, with the day first. "
                    "Write dates as YYYY-MM-DD or MM/DD/YYYY."
                )

    def amount(self, row: Mapping[str, Any], column: str) -> int:
        """As `cents`, but notices 2,250.00 written without quotes, which arrives as two cells."""
        rest = next((cell for cell in row.values() if re.fullmatch(r"\d{3}\.\d\d\)?", str(cell))), None)
        if rest and re.fullmatch(r"[-($]*\d{1,3}", row[column]):
            raise RefusedError(f"{row[column]} and {rest} may be one amount, split at its comma. Write it without one.")
        return self.cents(row[column])

    def cents(self, text: str) -> int:
        bare = re.sub(r"\$|USD|\s", "", text).replace("−", "-")
        bare = re.sub(r"^\((.*)\)$|^([^-]*)-$", lambda found: f"-{found[1] or found[2]}", bare)
        thousands, point = (".", ",") if self._decimal_comma and re.search(r",\d\d?$", bare) else (",", ".")
        number = rf"[+-]?(\d{{1,3}}(\{thousands}\d{{3}})+|\d*)(\{point}\d+)?"
        if not re.search(r"\d", bare) or not re.fullmatch(number, bare, re.ASCII):
            raise RefusedError(
                f"{text[:40]!r} is not an amount. Write it as 1250.00." if text else "The amount is missing."
            )
        if self._decimal_comma and re.fullmatch(r"[+-]?\d{1,3}[.,]\d{3}", bare):
            raise RefusedError(f"{text} could mean thousands or decimals. Write it with two decimals.")
        dollars = Decimal(bare.replace(thousands, "").replace(point, "."))
        if abs(dollars) > MOST_DOLLARS:
            raise RefusedError(f"{text[:40]} is too large an amount.")
        try:
            return as_cents(dollars)
        except ValueError:
            raise RefusedError(f"{text[:40]} is not a whole number of cents.") from None


def read_day(text: str) -> date:
    """Year first, month first as in the United States, or with the month's name."""
    found = _MONTH_FIRST.fullmatch(text) or _YEAR_FIRST.fullmatch(text)
    if found and (not text.isdigit() or len(text) == 8):
        year = int(found["year"]) + (2000 if len(found["year"]) == 2 else 0)
        try:
            return date(year, int(found["month"]), int(found["day"]))
        except ValueError:
            pass
    for layout in _NAMED_MONTH:
        try:
            return datetime.strptime(" ".join(re.split(r"[-,.\s]+", text)), layout).date()  # noqa: DTZ007
        except ValueError:
            continue
    raise RefusedError(
        f"{text[:40]!r} is not a date. Write it as YYYY-MM-DD or MM/DD/YYYY." if text else "The date is missing."
    )


def read_reference(text: str) -> str:
    if _RUINED.fullmatch(text):
        raise RefusedError(f"A spreadsheet has rounded a long number to {text}. Export the column as text.")
    return text


def uploaded_table(
    upload: "File[Any]", columns: Columns, *, most_rows: int, date_columns: Iterable[str] = (), strict: bool = False
) -> SmallTable:
    """`strict` refuses a column that is not known, where leaving it out could change a charge unseen."""
    refuse_if_larger(upload, MOST_SHEET_BYTES, field="file")
    with on_local_disk(upload) as path:
        try:
            table = SmallTable(path, columns, most_rows=most_rows, date_columns=date_columns)
        except RefusedError as refusal:
            raise RefusedError(str(refusal), field="file") from refusal
    if strict and table.ignored_columns:
        unknown, known = ", ".join(table.ignored_columns), ", ".join(columns.names)
        raise RefusedError(f"Rename or remove these columns: {unknown}. The columns are: {known}.", field="file")
    return table


def read_every_row(table: SmallTable, read: Callable[[Mapping[str, Any]], Row]) -> list[Row]:
    """For a file that is taken whole or not at all: one refusal names the lines that are wrong."""
    rows, problems = [], []
    for cells in table.rows:
        try:
            if cells["problem"]:
                raise RefusedError(cells["problem"])
            rows.append(read(cells))
        except RefusedError as refusal:
            problems.append(f"Line {cells['line']}: {refusal}")
    if problems:
        more = f" And {len(problems) - MOST_PROBLEMS_NAMED:,} more." if len(problems) > MOST_PROBLEMS_NAMED else ""
        raise RefusedError("\n".join(problems[:MOST_PROBLEMS_NAMED]) + more, field="file")
    return rows


def read_count(text: str, what: str) -> int:
    found = re.fullmatch(r"(\d{1,3}(?:,\d{3}){1,2}|\d{1,9})(?:[.,]00?)?", text, re.ASCII)
    if not found:
        raise RefusedError(f"{what} {text[:40]!r} is not a whole number." if text else f"{what} is missing.")
    return int(found[1].replace(",", ""))


def read_month(text: str) -> date:
    """As 2026-09, 9/2026 or September 2026; or any date in it, since a spreadsheet makes one of those."""
    for layout in ("%Y %m", "%m %Y", "%b %Y", "%B %Y", "%b %y", *(["%Y%m"] if len(text) == 6 else [])):
        with suppress(ValueError):
            return datetime.strptime(" ".join(re.split(r"[-/,.\s]+", text)), layout).date()  # noqa: DTZ007
    try:
        return read_day(text).replace(day=1)
    except RefusedError:
        raise RefusedError(f"{text[:40]!r} is not a month. Write it as YYYY-MM.") from None


def read_yes_or_no(text: str, what: str) -> bool:
    if text.lower() not in (*YES, *NO):
        raise RefusedError(f"{what} must be yes or no, not {text[:40]!r}.")
    return text.lower() in YES


def read_telephone_number(text: str) -> str:
    digits = re.sub(r"[-()+.\s']", "", re.sub(r"(?<=\d{10})[.,]0+$", "", read_reference(text)))
    if not re.fullmatch(r"1?[2-9]\d{9}", digits, re.ASCII):
        raise RefusedError(f"{text[:40]!r} is not a ten-digit telephone number.")
    return digits[-10:]
