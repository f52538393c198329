"""A list with a search box, filters, sorting, pages and downloads, from a `TenantList`, a queryset or a sequence.

    invoices = Listing(
        request,
        INVOICES.of(remembered(request)),
        title="Invoices",
        columns=[
            Column("Invoice", "number", Kind.CODE, link=link_to("invoice")),
            Column("Bill date", "date"),
            Column("Current charges", "current_charges_cents", Kind.MONEY, summed=True),
        ],
        filters=[
            Search(["number", "account_number"], "Invoice or account"),
            account_choice(request),
            *date_range("date", "Billed"),
        ],
        empty=("No invoices yet", "We will email you when the first bill is ready."),
    )
    return invoices.download() or render(request, "pages/invoice_list.html", {"list": invoices})

The template says `{% include "parts/list.html" %}`, and may add `with list=other heading="Title of its card"`.
The parameters are the filters' names, `sort` (a heading's slug, after "-" for descending), `page` and `format`.
A second list on the page takes a `prefix`, which goes before each of those.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property
from html import escape
from typing import Any, TypeVar, cast
from urllib.parse import quote_plus

from django.core.paginator import Page, Paginator
from django.db.models import F, OrderBy, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone
from django.utils.safestring import SafeString
from django.utils.text import slugify

from billing.common.refusals import RefusedError
from billing.reports import report
from portal.memory.lists import CarrierRows, in_a_steady_order
from portal.pages.base import ROWS_ON_A_PAGE
from portal.pages.list_columns import Column, Kind, actions, label_of, link_to, read
from portal.pages.list_filters import Choice, Filter, Rows, Search, date_range

__all__ = [
    "Choice",
    "Column",
    "Kind",
    "Listing",
    "Search",
    "actions",
    "date_range",
    "label_of",
    "link_to",
]

Selection = TypeVar("Selection", bound=Rows)

_slug = cache(slugify)


class Listing:
    def __init__(
        self,
        request: HttpRequest,
        rows: Rows | CarrierRows,
        *,
        title: str,
        columns: Sequence[Column],
        filters: Sequence[Filter] = (),
        empty: tuple[str, str] = ("Nothing yet", ""),
        prefix: str = "",
        keep: Mapping[str, object] | None = None,
        prepare: Callable[[Any], Sequence[Any]] = list,
        per_page: int = ROWS_ON_A_PAGE,
        anchor: str = "",
    ) -> None:
        """`rows` come in their usual order. `keep` is the page's own parameters, for the list's links to carry.
        `prepare` turns the rows of one page, or of a download, into what the columns read: the place for lookups.
        `anchor` brings the browser back to a list that is far down its page. A list with a prefix has one anyway."""
        self.anchor = anchor or (prefix and f"{prefix}list")
        self.title, self.columns, self.filters, self.empty = title, columns, filters, empty
        self.prefix, self.prepare, self.per_page = prefix, prepare, per_page
        self._asked, self._in_database = request.GET, isinstance(rows, QuerySet | CarrierRows)
        # Shared by the page's lists, so that each one's links keep the others as they are. Only checked values get in.
        self._carried: dict[str, object] = vars(request).setdefault("list_parameters", {})
        self._carried.update(keep or {})
        self.problems: list[str] = []
        self.chosen: dict[str, str] = {}
        for each in filters:
            if text := self._parameter(each.name):
                if objection := each.objection(text):
                    self.problems.append(objection)
                else:
                    self.chosen[each.name] = self._carried[prefix + each.name] = text
        self.sort, self._sort_key = self._asked_order()
        if self.sort:
            self._carried[f"{prefix}sort"] = self.sort
        self._given = rows
        if (page := self._parameter("page")).isdecimal() and len(page) < 10:
            self._carried[f"{prefix}page"] = page

    def _parameter(self, name: str) -> str:
        return self._asked.get(self.prefix + name, "").strip()

    def _sorts(self, column: Column) -> bool:
        return bool(column.sorted_by) and not (self._in_database and callable(column.sorted_by))

    def _asked_order(self) -> tuple[str, Any]:
        """The parameter, if it names a column that sorts, and what that sorts by."""
        if asked := self._parameter("sort"):
            for column in self.columns:
                if self._sorts(column) and _slug(column.heading) == asked.removeprefix("-"):
                    return asked, column.sorted_by
        return "", None

    @cached_property
    def rows(self) -> Rows:
        """All that match, in order."""
        return self._selected(self._given.queryset() if isinstance(self._given, CarrierRows) else self._given)

    def _paged(self) -> Any:
        if not isinstance(self._given, CarrierRows):
            return self.rows
        asked = (self.title, self.sort, *self.chosen.items())
        return self._given.selected(asked, self._selected) if self.chosen or self.sort else self._given

    def _selected(self, rows: Selection) -> Selection:
        kept: Rows = rows
        for each in self.filters:
            if each.name in self.chosen:
                kept = each.narrow(kept, self.chosen[each.name])
        return cast(Selection, self._in_order(kept))

    def _in_order(self, rows: Rows) -> Rows:
        """Blanks come last, and ties keep their usual order."""
        key, descending = self._sort_key, self.sort.startswith("-")
        if isinstance(rows, QuerySet):
            first = [OrderBy(F(key) if isinstance(key, str) else key, descending, nulls_last=True)] if key else []
            return in_a_steady_order(rows, *first)
        if not key:
            return rows
        keyed = [(value.casefold() if isinstance(value := read(row, key), str) else value, row) for row in rows]
        filled = sorted((pair for pair in keyed if pair[0] is not None), key=lambda pair: pair[0], reverse=descending)
        return [row for _, row in filled] + [row for value, row in keyed if value is None]

    def download(self) -> HttpResponseBase | None:
        """Every row that matches, if a file was asked for. With a filter that cannot be used, the page says so."""
        if (file_format := self._parameter("format")) not in report.FORMATS or self.problems:
            return None
        columns = [each for each in self.columns if each.in_download]
        table = report.Report(
            self.title,
            str(timezone.localdate()),
            [report.Column(each.heading, money=each.kind is Kind.MONEY, summed=each.summed) for each in columns],
            [[each.exported(row) for each in columns] for row in self.prepare(self.rows)],
        )
        try:
            return table.download(file_format)
        except RefusedError as refusal:
            self.problems.append(str(refusal))
            return None

    @cached_property
    def page(self) -> Page[Any]:
        return Paginator(self._paged(), self.per_page).get_page(str(self._carried.get(f"{self.prefix}page", 1)))

    @property
    def count(self) -> int:
        return self.page.paginator.count

    @property
    def in_use(self) -> bool:
        """It has rows, or would have but for its filters."""
        return bool(self.count or self.chosen or self.problems)

    @property
    def extent(self) -> str:
        return "this row" if self.count == 1 else f"all {self.count:,} rows"

    @property
    def position(self) -> str:
        return f"{self.page.start_index():,}–{self.page.end_index():,} of {self.count:,}"

    def _link(self, **changes: object) -> str:
        changed = self._carried | {self.prefix + name: value for name, value in ({"page": ""} | changes).items()}
        query = "&".join(f"{name}={quote_plus(str(value))}" for name, value in changed.items() if value)
        return f"?{query}#{self.anchor}" if self.anchor else f"?{query}"

    @cached_property
    def links(self) -> dict[str, str]:
        page = self.page
        return {
            "csv": self._link(format="csv"),
            "xlsx": self._link(format="xlsx"),
            "clear": self._link(**dict.fromkeys(self.chosen, "")),
            "previous": self._link(page=page.number - 1) if page.has_previous() else "",
            "next": self._link(page=page.number + 1) if page.has_next() else "",
        }

    def controls(self) -> SafeString:
        own = {self.prefix + name for name in ("page", *self.chosen)}
        hidden = (
            f'<input type="hidden" name="{escape(name)}" value="{escape(str(value))}">'
            for name, value in self._carried.items()
            if value and name not in own
        )
        shown = (each.control(self.prefix + each.name, self.chosen.get(each.name, "")) for each in self.filters)
        return SafeString("".join([*hidden, *shown]))

    def headings(self) -> SafeString:
        return SafeString("".join(self._heading(each) for each in self.columns if each.on_page))

    def _heading(self, column: Column) -> str:
        words, slug, state = escape(column.heading), _slug(column.heading), ""
        if column.explained:
            words = f'<abbr title="{escape(column.explained)}">{words}</abbr>'
        if self._sorts(column):
            state = {slug: ' aria-sort="ascending"', f"-{slug}": ' aria-sort="descending"'}.get(self.sort, "")
            address = self._link(sort=f"-{slug}" if self.sort == slug else slug)
            words = f'<a href="{escape(address)}">{words}</a>'
        return f'<th scope="col" class="{column.kind.value}"{state}>{words}</th>'

    def body(self) -> SafeString:
        columns = [each for each in self.columns if each.on_page]
        rows = ("".join([each.drawn(row) for each in columns]) for row in self.prepare(self.page.object_list))
        return SafeString("".join(f"<tr>{cells}</tr>\n" for cells in rows))
