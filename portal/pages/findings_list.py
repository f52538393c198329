"""The findings of a bill check or a PIU study as a list. They are narrowed and sorted in their Parquet file."""

from datetime import datetime
from typing import Any, cast

from django.http import HttpResponseBase
from django.shortcuts import render

from billing.common.call_detail import as_call_detail
from billing.common.formatting import short_date
from billing.crosscheck.findings import Findings
from billing.crosscheck.models import BillCheck, FindingKind, RecordsJob
from portal.pages.base import CarrierRequest
from portal.pages.list_filters import Rows
from portal.pages.listing import Choice, Column, Kind, Listing, Search, label_of

MOST_ROWS_IN_A_WORKBOOK = 50_000
_SORTS = {"start": "start", "our-seconds": "our_seconds", "your-seconds": "their_seconds", "file-line": "file_line"}


class _FindingsSearch(Search):
    def narrow(self, rows: Rows, text: str) -> Rows:
        return cast(Rows, cast(Findings, rows).containing(text))


class _FindingsListing(Listing):
    def _in_order(self, rows: Rows) -> Rows:
        asked = self._parameter("sort")
        if not (name := _SORTS.get(asked.removeprefix("-"))):
            return rows
        self.sort = self._carried["sort"] = asked
        return cast(Rows, cast(Findings, rows).sorted_by(f"-{name}" if asked.startswith("-") else name))

    def download(self) -> HttpResponseBase | None:
        file_format = self._parameter("format")
        if file_format == "csv" and not self.problems:
            return cast(Findings, self.rows).download()
        if file_format == "xlsx" and self.count > MOST_ROWS_IN_A_WORKBOOK:
            self.problems.append(f"A workbook takes at most {MOST_ROWS_IN_A_WORKBOOK:,} findings. Download the CSV.")
        return super().download()


def _start(row: dict[str, Any]) -> str:
    if not (text := row["our_start"] or row["their_start"]):
        return ""
    start = datetime.fromisoformat(text)
    return f"{short_date(start)}, {start:%H:%M:%S}"


def _their_start(row: dict[str, Any]) -> str:
    differs = row["our_start"] and row["their_start"] and row["our_start"] != row["their_start"]
    return f"yours: {datetime.fromisoformat(row['their_start']):%H:%M:%S}" if differs else ""


def _columns(job: RecordsJob) -> list[Column]:
    ours = [
        Column("Our seconds", "our_seconds", Kind.NUMBER, note="our_jurisdiction"),
        Column("Your seconds", "their_seconds", Kind.NUMBER, note="their_jurisdiction"),
        Column("Invoice lines", lambda row: (row["invoice_lines"] or "").replace(" ", ", "), sort=False),
    ]
    unseen = ("called_number", "our_jurisdiction", "their_jurisdiction", "our_record_id", "their_record_id", "note")
    return [
        Column("Finding", label_of("kind", FindingKind.choices()), note="note", sort=False),
        Column("Start", _start, Kind.CODE, note=_their_start),
        Column(
            "From",
            "calling_number",
            Kind.CODE,
            note=lambda row: row["called_number"] and f"to {row['called_number']}",
            sort=False,
        ),
        Column(
            "End office", "end_office", Kind.CODE, note=lambda row: (row["traffic"] or "").replace("_", "-"), sort=False
        ),
        *(ours if isinstance(job, BillCheck) else ours[1:2]),
        Column("File line", "file_line", Kind.NUMBER),
        *(Column(name.replace("_", " ").capitalize(), name, sort=False, on_page=False) for name in unseen),
    ]


def findings_page(request: CarrierRequest, job: RecordsJob, context: dict[str, Any]) -> HttpResponseBase:
    kinds = [(kind.value, f"{kind.label} ({job.counts.get(kind, 0):,})") for kind in job.kinds]
    findings = _FindingsListing(
        request,
        cast(Rows, Findings(job)),
        title=f"{job} findings",
        columns=_columns(job),
        filters=[
            _FindingsSearch([], "Number, office, record id or reason"),
            Choice("kind", "Finding", kinds, by=lambda rows, kind: cast(Rows, rows.of_kind(kind))),
        ],
        empty=("Nothing to list", "Every row of the file was used as it is." if job.done else "There is no result."),
    )
    response = findings.download() or render(request, "pages/findings.html", context | {"job": job, "list": findings})
    return as_call_detail(response, f"the findings of {job}", carrier_id=request.carrier.pk)
