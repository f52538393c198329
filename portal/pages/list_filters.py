"""The controls above a list. Each reads one parameter, and narrows a queryset or a plain sequence alike."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache
from html import escape
from typing import Any, Protocol

from django.db.models import Q, QuerySet
from django.utils import timezone

from portal.pages.list_columns import Getter, read

Rows = QuerySet[Any] | Sequence[Any]
LONGEST_SEARCH = 200
MOST_WORDS = 10
# Pages show 203-555-0100 and R-12, where the database has only the digits.
_WRITTEN_NUMBER = re.compile(r"([0-9]{3}-){1,2}[0-9]+|[Rr]-[0-9]+")
_NUMBER_MARKS = re.compile(r"[^0-9]")


class Filter(Protocol):
    @property
    def name(self) -> str: ...

    def objection(self, text: str) -> str:
        """Why that value cannot be used, if it cannot. It never repeats the value."""

    def narrow(self, rows: Rows, text: str) -> Rows: ...

    def control(self, name: str, text: str) -> str:
        """Escaped HTML."""


def _field(name: str, label: str, control: str, style: str = "") -> str:
    return f'<div class="field {style}"><label for="list-{name}">{escape(label)}</label>{control}</div>'


@dataclass(frozen=True)
class Search:
    """Every word must be in one of the paths."""

    paths: Sequence[Getter]
    hint: str = ""
    name: str = "q"
    several: bool = False
    """One of the paths finds several records for one row, which must still be listed once."""

    def objection(self, text: str) -> str:
        if len(text) > LONGEST_SEARCH or len(text.split()) > MOST_WORDS:
            return f"Search for at most {MOST_WORDS} words and {LONGEST_SEARCH} characters."
        return "The search has a character that cannot be searched for." if "\0" in text else ""

    def narrow(self, rows: Rows, text: str) -> Rows:
        for word in text.split():
            if isinstance(rows, QuerySet):
                spellings = {word, _NUMBER_MARKS.sub("", word) if _WRITTEN_NUMBER.fullmatch(word) else word}
                found = ((f"{path}__icontains", each) for path in self.paths for each in sorted(spellings))
                rows = rows.filter(Q(*found, _connector=Q.OR))
                rows = rows.distinct() if self.several else rows
            else:
                rows = [row for row in rows if word.casefold() in self._text_of(row)]
        return rows

    def _text_of(self, row: Any) -> str:
        return " ".join(str(read(row, path) or "") for path in self.paths).casefold()

    def control(self, name: str, text: str) -> str:
        box = (
            f'<input type="search" id="list-{name}" name="{name}" value="{escape(text)}" '
            f'maxlength="{LONGEST_SEARCH}" placeholder="{escape(self.hint)}">'
        )
        return _field(name, "Search", box, "search")


@lru_cache(maxsize=512)
def _options(options: tuple[tuple[str, str], ...], chosen: str) -> str:
    return "".join(
        f'<option value="{escape(value)}"{" selected" * (value == chosen != "")}>{escape(words)}</option>'
        for value, words in options
    )


def select(name: str, label: str, options: Iterable[tuple[str, str]], chosen: str) -> str:
    """Escaped HTML."""
    return _field(name, label, f'<select id="list-{name}" name="{name}">{_options(tuple(options), chosen)}</select>')


class Choice:
    """One of `options`, which are (value, label) pairs. It is not shown while there is nothing to choose between.
    `by` is the path that must equal the value, or a function of the rows and the value that returns fewer rows."""

    def __init__(
        self, name: str, label: str, options: Iterable[tuple[Any, Any]], by: str | Callable[[Any, str], Rows] = ""
    ) -> None:
        self.name, self.label, self.by = name, label, by or name
        self.options = {str(value): str(words) for value, words in options}

    def objection(self, text: str) -> str:
        return "" if text in self.options else f"{self.label}: that is not one of the choices."

    def narrow(self, rows: Rows, text: str) -> Rows:
        if not isinstance(self.by, str):
            return self.by(rows, text)
        if isinstance(rows, QuerySet):
            return rows.filter(**{self.by: text})
        return [row for row in rows if str(read(row, self.by)) == text]

    def control(self, name: str, text: str) -> str:
        return select(name, self.label, (("", "All"), *self.options.items()), text) if len(self.options) > 1 else ""


@dataclass(frozen=True)
class _DayLimit:
    name: str
    label: str
    path: str
    lookup: str

    def objection(self, text: str) -> str:
        try:
            usable = 1900 <= date.fromisoformat(text).year <= 2999
        except ValueError:
            usable = False
        return "" if usable else f"{self.label}: give a date such as 2026-09-30."

    def narrow(self, rows: Rows, text: str) -> Rows:
        limit = date.fromisoformat(text)
        if isinstance(rows, QuerySet):
            return rows.filter(**{f"{self.path}__{self.lookup}": limit})
        days = ((row, self._day_of(row)) for row in rows)
        return [row for row, day in days if day and (day >= limit if self.lookup == "gte" else day <= limit)]

    def _day_of(self, row: Any) -> date | None:
        when: date | None = read(row, self.path)
        return timezone.localdate(when) if isinstance(when, datetime) else when

    def control(self, name: str, text: str) -> str:
        return _field(name, self.label, f'<input type="date" id="list-{name}" name="{name}" value="{escape(text)}">')


def date_range(path: str, label: str) -> list[Filter]:
    """`?from=` and `?to=`, both included. For a time in a queryset, end the path with "__date"."""
    return [_DayLimit("from", f"{label} from", path, "gte"), _DayLimit("to", f"{label} to", path, "lte")]
