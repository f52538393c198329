"""What differs between two days of a tariff, or two versions of it, with the marks that filings use."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from pydantic import BaseModel

from tariffs.describing.rates import Entry, rate_entries_everywhere
from tariffs.describing.terms import term_entries
from tariffs.schema import Tariff
from tariffs.vocabulary import Term


class Mark(Term):
    NEW = "new"
    INCREASED = "increased"
    REDUCED = "reduced"
    CHANGED = "changed"
    DISCONTINUED = "discontinued"

    @property
    def letter(self) -> str:
        return f"({self.value[0].upper()})"


@dataclass(frozen=True)
class Change:
    mark: Mark
    entry: Entry
    before: str
    after: str


def _entries(tariff: Tariff | None, day: date) -> dict[str, Entry]:
    if tariff is None:
        return {}
    return {entry.key: entry for entry in (*rate_entries_everywhere(tariff, day), *term_entries(tariff, day))}


def changes(old: Tariff | None, old_day: date, new: Tariff, new_day: date) -> list[Change]:
    before, after = _entries(old, old_day), _entries(new, new_day)
    found = []
    for key, entry in (before | after).items():
        if key not in before:
            found.append(Change(Mark.NEW, entry, "", entry.words))
        elif key not in after:
            found.append(Change(Mark.DISCONTINUED, entry, entry.words, ""))
        elif mark := _mark(before[key], entry):
            found.append(Change(mark, entry, before[key].words, entry.words + _unspoken(before[key], entry)))
    return found


def _mark(old: Entry, new: Entry) -> Mark | None:
    if old.rest != new.rest or set(old.prices) != set(new.prices):
        return Mark.CHANGED
    moves = {new.prices[case] > price for case, price in old.prices.items() if new.prices[case] != price}
    return None if not moves else Mark.CHANGED if len(moves) > 1 else Mark.INCREASED if True in moves else Mark.REDUCED


def _unspoken(old: Entry, new: Entry) -> str:
    """Names the settings that changed, where the plain words do not show it."""
    if old.words != new.words or not isinstance(new.rest, dict):
        return ""
    return f" Changed: {', '.join(key for key, value in new.rest.items() if old.rest.get(key) != value)}."


def filing_dates(tariff: Tariff) -> list[date]:
    return sorted({tariff.effective, *_starts(tariff)})


def _starts(part: Any) -> Iterator[date]:
    if isinstance(part, BaseModel):
        if isinstance(start := getattr(part, "start", None), date):
            yield start
        part = vars(part)
    for each in part.values() if isinstance(part, dict) else part if isinstance(part, tuple) else ():
        yield from _starts(each)


def differences(old: Tariff | None, new: Tariff) -> dict[date, list[Change]]:
    """By the day from which each differs between two versions of a tariff."""
    found, seen = {}, set()
    for day in sorted({*filing_dates(new), *(filing_dates(old) if old else ())}):
        standing = {(each.entry.key, each.before, each.after): each for each in changes(old, day, new, day)}
        if fresh := [change for key, change in standing.items() if key not in seen]:
            found[day] = fresh
        seen = set(standing)
    return found
