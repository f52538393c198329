"""Loads NANPA's area-code report."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from django.db import transaction

from billing.common.refusals import RefusedError
from billing.common.tables import Columns, top_rows
from billing.common.tables.cells import MOST_SHEET_BYTES, SmallTable, read_day, read_every_row
from billing.common.tables.packing import unpacked_file
from billing.usage.models import AreaCode
from billing.usage.numbering import ELSEWHERE, region_table
from tariffs.rules.calendar import format_day

COLUMNS = Columns(required=("npa_id", "use", "location", "in_service"))

_OTHER_NAMES = {"CNMI": "MP", "USVI": "VI"}


@dataclass(frozen=True)
class LoadedReport:
    date: date
    codes: int
    changed: list[str]

    def __str__(self) -> str:
        changed = ", ".join(self.changed[:20]) + (" and more" if len(self.changed) > 20 else "")
        outcome = f"New or changed, for calls imported from now on: {changed}." if changed else "None has changed."
        return f"Loaded {self.codes} area codes from the report of {format_day(self.date)}. {outcome}"


@transaction.atomic
def load_numbering(*, path: Path) -> LoadedReport:
    with unpacked_file(path, most_bytes=MOST_SHEET_BYTES) as plain:
        rows = read_every_row(SmallTable(plain, COLUMNS, most_rows=1000, date_columns=()), _read_row)
        report_date = _file_date(plain)
    if len(regions := dict(rows)) < len(rows):
        raise RefusedError("The report lists an area code twice.")
    if newer := AreaCode.objects.filter(report_date__gt=report_date).first():
        raise RefusedError(
            f"This report is of {format_day(report_date)}, and that of {format_day(newer.report_date)} is loaded."
        )
    loaded = dict(AreaCode.objects.values_list("code", "region"))
    before, after = region_table(loaded), region_table(loaded | regions)
    AreaCode.objects.filter(code__in=regions).delete()
    AreaCode.objects.bulk_create(
        AreaCode(code=code, region=region, report_date=report_date) for code, region in regions.items()
    )
    return LoadedReport(report_date, len(regions), [f"{code}" for code in before.ne_missing(after).arg_true()])


def _read_row(row: Mapping[str, Any]) -> tuple[str, str]:
    if not (code := re.fullmatch(r"([2-9][0-9]{2})([.,]0)?", row["npa_id"])):
        raise RefusedError(f"{row['npa_id'][:40]!r} is not an area code.")
    if row["use"].upper() not in ("G", "N", "") or row["in_service"].upper() not in ("Y", "N", ""):
        raise RefusedError("USE must be G or N, and IN_SERVICE must be Y or N.")
    location = _OTHER_NAMES.get(row["location"].upper(), row["location"].upper())
    if row["use"].upper() != "G" or row["in_service"].upper() != "Y":
        return code[1], ""
    if not location:
        raise RefusedError(f"Area code {code[1]} is in service, but has no location.")
    return code[1], location if re.fullmatch("[A-Z]{2}", location) else ELSEWHERE


def _file_date(path: Path) -> date:
    for row in top_rows(path, COLUMNS):
        cells = [cell.strip() for cell in row if cell.strip()]
        if len(cells) > 1 and cells[0].lower() == "file date":
            return read_day(cells[1])
    raise RefusedError("The report does not begin with its file date. Load it as NANPA publishes it.")
