"""Changes as plain rows, for a page or for keeping."""

from collections.abc import Iterable

from billing.workbench.drafts import Draft
from tariffs.describing.changes import Change
from tariffs.rules.calendar import format_day


def marked(changes: Iterable[Change], caption: str) -> list[dict[str, str]]:
    return [
        {
            "caption": caption,
            "mark": f"{change.mark.letter} {change.mark.label}",
            "name": change.entry.name,
            "heading": change.entry.heading,
            "section": change.entry.section,
            "before": change.before,
            "after": change.after,
        }
        for change in changes
    ]


def change_rows(draft: Draft) -> list[dict[str, str]]:
    return [
        row
        for code, days in draft.changes.items()
        for day, changes in days.items()
        for row in marked(changes, f"{code}, from {format_day(day)}")
    ]
