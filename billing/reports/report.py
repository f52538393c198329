"""A table of figures, and its three forms: on screen, as CSV and as a workbook."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

import xlsxwriter
from django.http import FileResponse, HttpResponseBase
from django.utils.text import slugify

from billing.common.csv_export import csv_download, rows_as_csv
from billing.common.formatting import short_date
from billing.common.refusals import RefusedError
from tariffs.rules.money import as_dollars, format_money

MOST_ROWS_ON_SCREEN = 1000
MOST_ROWS_IN_A_SHEET = 1_000_000
FORMATS = ("csv", "xlsx")

Cell = str | int | Decimal | date | None


@dataclass(frozen=True)
class Column:
    heading: str
    money: bool = False
    """Its cells are cents."""
    summed: bool = False


def money_columns(*headings: str) -> list[Column]:
    return [Column(heading, money=True, summed=True) for heading in headings]


@dataclass(frozen=True)
class Report:
    title: str
    scope: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]

    @cached_property
    def totals(self) -> list[Cell]:
        sums: list[Cell] = [
            sum(cell for row in self.rows if isinstance(cell := row[place], int)) if column.summed else None
            for place, column in enumerate(self.columns)
        ]
        return ["Total", *sums[1:]]

    @property
    def rows_not_shown(self) -> int:
        return max(0, len(self.rows) - MOST_ROWS_ON_SCREEN)

    def shown_rows(self) -> Iterator[list[tuple[str, str]]]:
        return map(self._shown, self.rows[:MOST_ROWS_ON_SCREEN])

    def shown_totals(self) -> list[tuple[str, str]]:
        return self._shown(self.totals)

    def _shown(self, row: Sequence[Cell]) -> list[tuple[str, str]]:
        """Each cell's text and style."""
        cells = []
        for cell, column in zip(row, self.columns, strict=True):
            if isinstance(cell, int):
                cells.append((format_money(cell), "num") if column.money else (str(cell), ""))
            else:
                cells.append((short_date(cell), "day") if isinstance(cell, date) else (str(cell or ""), ""))
        return cells

    def _in_dollars(self, row: Sequence[Cell]) -> list[object]:
        cells = zip(row, self.columns, strict=True)
        return [as_dollars(cell) if column.money and isinstance(cell, int) else cell for cell, column in cells]

    def download(self, file_format: str) -> HttpResponseBase:
        name = f"{slugify(f'{self.title} {self.scope}')}.{file_format}"
        if file_format == "xlsx":
            return FileResponse(self._workbook(), as_attachment=True, filename=name)
        # No row of totals, which another program would import as one more record.
        return csv_download(
            rows_as_csv([each.heading for each in self.columns], map(self._in_dollars, self.rows)), name
        )

    def _workbook(self) -> io.BytesIO:
        if len(self.rows) > MOST_ROWS_IN_A_SHEET:
            raise RefusedError("That is more rows than a sheet holds. Choose a shorter period, or CSV.")
        content = io.BytesIO()
        options = {
            "in_memory": True,
            "strings_to_formulas": False,
            "strings_to_urls": False,
            "default_date_format": "yyyy-mm-dd",
        }
        with xlsxwriter.Workbook(content, options) as workbook:
            sheet = workbook.add_worksheet(self.title[:31])
            # Even with those options, a string in braces would be written as an array formula.
            sheet.add_write_handler(str, lambda sheet, *place_and_text: sheet.write_string(*place_and_text))
            dollars = {"num_format": "#,##0.00"}
            for place, column in enumerate(self.columns):
                width = max(
                    len(str(cell))
                    for cell in (column.heading, *(row[place] for row in self.rows[:MOST_ROWS_ON_SCREEN]))
                )
                sheet.set_column(
                    place, place, min(60, max(12, width + 2)), workbook.add_format(dollars) if column.money else None
                )
            bold = workbook.add_format({"bold": True, **dollars})
            sheet.write_row(0, 0, [column.heading for column in self.columns], bold)
            for number, row in enumerate(self.rows, start=1):
                sheet.write_row(number, 0, self._in_dollars(row))
            if any(column.summed for column in self.columns):
                sheet.write_row(len(self.rows) + 1, 0, self._in_dollars(self.totals), bold)
            sheet.freeze_panes(1, 0)
        content.seek(0)
        return content
