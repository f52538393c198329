"""A list's columns: what each shows on the page, and what it puts in a download."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import Enum
from functools import cache, cached_property, lru_cache
from html import escape
from typing import Any

from django.db.models.expressions import BaseExpression
from django.urls import reverse
from django.utils import timezone
from django.utils.html import conditional_escape

from billing.common.formatting import short_date
from billing.reports.report import Cell
from tariffs.rules.money import format_money

Getter = str | Callable[[Any], Any]
"""A path such as "invoice__number", through attributes or keys, or a function of the row."""

ACTIONS = "Actions"
_NOTHING = "–"
_STAND_IN = 987654321

_short_date = lru_cache(maxsize=4096)(short_date)


def read(row: Any, getter: Getter) -> Any:
    if not isinstance(getter, str):
        return getter(row)
    if isinstance(row, dict) and getter in row:  # As `values()` names it.
        return row[getter]
    for name in getter.split("__"):
        if row is None:
            return None
        row = row[name] if isinstance(row, dict) else getattr(row, name)
    return row() if callable(row) else row


@cache
def _around_the_id(route: str) -> list[str]:
    return reverse(route, args=[_STAND_IN]).split(str(_STAND_IN))


def link_to(route: str, key: Getter = "pk") -> Callable[[Any], str]:
    """A row's address on a route that takes one id. Reversing it for every row would be most of a list's time."""

    def address(row: Any) -> str:
        found = read(row, key)
        return "" if found is None else str(found).join(_around_the_id(route))

    return address


def label_of(path: str, choices: Mapping[Any, Any] | Any) -> Callable[[Any], str]:
    """The label of a row's choice. `choices` is a mapping or pairs."""
    labels = dict(choices)
    return lambda row: str(labels.get(stored := read(row, path), stored or ""))


class Kind(Enum):
    TEXT = ""
    CODE = "day"
    """Text that stays on one line, such as an invoice's number."""
    NUMBER = "num"
    MONEY = "num money"
    """Whole cents."""


@dataclass
class Column:
    heading: str
    value: Getter
    """Text, a number, a date, a time or None."""
    kind: Kind = Kind.TEXT
    _: KW_ONLY
    sort: bool | Getter | BaseExpression = True
    """True sorts by `value`. A queryset sorts by a path or an expression, never by a function."""
    link: Callable[[Any], str] | None = None
    note: Getter | None = None
    """Small text under the value."""
    badge: Getter | None = None
    """Shows the value as a badge of this class."""
    html: Callable[[Any], str] | None = None
    """Draws the cell instead, with `format_html` or `render_to_string`."""
    explained: str = ""
    """What an abbreviated heading stands for."""
    on_page: bool = True
    in_download: bool = True
    summed: bool = False
    """The workbook totals it."""

    @property
    def sorted_by(self) -> Getter | BaseExpression | None:
        return self.value if self.sort is True else self.sort or None

    def exported(self, row: Any) -> Cell:
        value = read(row, self.value)
        if isinstance(value, datetime):
            return f"{timezone.localtime(value):%Y-%m-%d %H:%M:%S %Z}"
        if isinstance(value, bool):
            return "Yes" if value else "No"
        return value if value is None or isinstance(value, int | Decimal | date) else str(value)

    def drawn(self, row: Any) -> str:
        """The cell, as escaped HTML. A template takes several times as long over a page of cells."""
        value = None if self.html else read(row, self.value)
        content = conditional_escape(self.html(row)) if self.html else escape(self._in_words(value))
        if self.badge and value:
            content = f'<span class="badge {escape(str(read(row, self.badge)))}">{content}</span>'
        if self.link and (address := self.link(row)):
            content = f'<a href="{escape(address)}">{content}</a>'
        if self.note and (note := read(row, self.note)):
            content = f'{content}<span class="sub">{escape(str(note))}</span>'
        blank, dated, plain = self._openings
        return f"{blank if content == _NOTHING else dated if isinstance(value, date) else plain}{content}</td>"

    @cached_property
    def _openings(self) -> tuple[str, ...]:
        label = "" if self.heading == ACTIONS else f' data-label="{escape(self.heading)}"'
        return tuple(f'<td class="{style}"{label}>' for style in (f"{self.kind.value} blank", "day", self.kind.value))

    def _in_words(self, value: Any) -> str:
        if value is None or value == "":
            return _NOTHING
        if self.kind is Kind.MONEY:
            return format_money(value)
        if type(value) is str:
            return value
        if isinstance(value, bool):
            return "Yes" if value else "No"
        if isinstance(value, datetime):
            local = timezone.localtime(value)
            return f"{_short_date(local.date())}, {local:%H:%M %Z}"
        if isinstance(value, date):
            return _short_date(value)
        return f"{value:,}" if self.kind is Kind.NUMBER and isinstance(value, int | Decimal) else str(value)


def actions(html: Callable[[Any], str], heading: str = ACTIONS) -> Column:
    """A column of links or buttons, which is neither sorted nor downloaded."""
    return Column(heading, "", Kind.NUMBER, html=html, sort=False, in_download=False)
