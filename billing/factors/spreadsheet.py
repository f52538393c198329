"""Factors for all of a carrier's accounts from one spreadsheet, taken whole or not at all."""

import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.files import File
from django.http import StreamingHttpResponse

from billing.accounts.models import Account, Carrier
from billing.accounts.selectors import account_numbered
from billing.accounts.together import read_together
from billing.common.csv_export import csv_download, rows_as_csv
from billing.common.refusals import RefusedError
from billing.common.tables import Columns
from billing.common.tables.cells import read_every_row, read_reference, uploaded_table
from billing.common.uploads import Files
from billing.factors import selectors, services
from billing.factors.models import FactorReport
from billing.factors.selectors import Scope
from billing.factors.services import ReportRow
from tariffs.rules.calendar import Moment
from tariffs.vocabulary import Factor

MOST_ROWS = 2000
COLUMNS = Columns(
    required=("ban",),
    optional=("lata", "end_office", *map(str, Factor), "basis"),
    other_names={
        "account": "ban",
        "account number": "ban",
        "office": "end_office",
        "clli": "end_office",
        "originating piu": "piu_originating",
        "terminating piu": "piu_terminating",
        "toll free piu": "piu_toll_free",
        "8yy piu": "piu_toll_free",
        "pvu": "pvu_a",
    },
)


def report_from_sheet(
    *,
    carrier: Carrier,
    upload: "File[Any]",
    now: Moment,
    received: date | None = None,
    studies: Files = (),
    by: str = "",
) -> list[FactorReport]:
    table = uploaded_table(upload, COLUMNS, most_rows=MOST_ROWS)
    # A factor under a heading that is not recognised would otherwise go unreported, unseen.
    if unread := [name for name in table.ignored_columns if re.search("piu|pvu|lata|office", name, re.IGNORECASE)]:
        raise RefusedError(
            f"Rename or remove {', '.join(unread)}. The columns are: {', '.join(COLUMNS.names)}.", field="file"
        )
    upload.seek(0)
    bare = {cells[factor] for cells in table.rows for factor in Factor} - {"", "0"}
    if bare == {"1"} and upload.read(2) == b"PK":
        raise RefusedError(
            "A workbook stores 100% as 1. Write 100 as a plain number, or save the sheet as CSV.", field="file"
        )
    accounts = {account.number: account for account in Account.objects.of(carrier)}
    rows = read_every_row(table, lambda cells: _row(accounts, cells, now))
    return services.report_many(
        rows=[row for row in rows if row.values], now=now, received=received, studies=studies, by=by
    )


def _row(accounts: Mapping[str, Account], cells: Mapping[str, Any], now: Moment) -> ReportRow:
    account = account_numbered(read_reference(cells["ban"]), accounts)
    office = account.offices().filter(clli=cells["end_office"].upper()).first() if cells["end_office"] else None
    if cells["end_office"] and office is None:
        raise RefusedError(f"Account {account} has no end office {cells['end_office'][:40]}.")
    lata = re.sub(r"[.,]0+$", "", cells["lata"])
    scope = Scope(office=office) if office else Scope(lata=lata)
    values = {factor: _percent(factor, cells[factor]) for factor in Factor if cells[factor]}
    row = ReportRow(account, values, scope, cells["basis"][:8000])
    if values:
        services.refuse_unfit_row(row, account.day_of(now))
    return row


def _percent(factor: Factor, text: str) -> Decimal:
    found = re.fullmatch(r"(\d{1,3}(?:[.,]\d{1,20})?)\s*(%?)", text, re.ASCII)
    if not found:
        raise RefusedError(f"{factor.label} must be a whole number from 0 to 100, not {text[:40]!r}.")
    percent = Decimal(found[1].replace(",", "."))
    if 0 < percent < 1 and not found[2]:
        raise RefusedError(
            f"{factor.label} is {text}. If that is a cell formatted as a percentage, make it a plain number."
        )
    return percent


def blank_download(carrier: Carrier) -> StreamingHttpResponse:
    """A row for each account, and for each place that may have values of its own. Rows left blank are passed over."""
    accounts = list(Account.objects.of(carrier).filter(closed=None, retail=False))
    with read_together(accounts):
        rows = [
            [account.number, scope.lata, str(scope.office or ""), *[""] * (len(COLUMNS.names) - 3)]
            for account in accounts
            for scope in (Scope(), *selectors.narrow_scopes(account, account.today()))
        ]
    return csv_download(rows_as_csv(COLUMNS.names, rows), "factors.csv")
