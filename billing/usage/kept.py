"""Which calls have been purged. Whatever reads a bill's single calls asks here first."""

from datetime import date, timedelta

from django.db.models import QuerySet

from billing.common.refusals import RefusedError
from billing.usage.models import CallImport, UsageLot
from tariffs.rules.calendar import add_months, format_day

TOO_OLD_TO_IMPORT = "The calls of that time are no longer kept, so this one cannot be told from one already billed."

_MARGIN = timedelta(days=2)
"""A day for the time zone of the account, and another for a held call, whose own zone may be a guess."""


class CallsNotKeptError(RefusedError):
    pass


def why_not_kept(lots: QuerySet[UsageLot]) -> str:
    purged = lots.exclude(purged=None).values_list("month", "purged")
    if not (found := list(purged.order_by("month").distinct())):
        return ""
    months = ", ".join(dict.fromkeys(f"{month:%B %Y}" for month, _ in found))
    removed = max(day for _, day in found if day)
    return (
        f"The calls of {months} are no longer kept. They were removed on {format_day(removed)}, at the end of the "
        "retention period. Their totals and bills remain."
    )


def refuse_if_purged(lots: QuerySet[UsageLot]) -> None:
    if reason := why_not_kept(lots):
        raise CallsNotKeptError(reason)


def why_import_not_kept(call_import: CallImport) -> str:
    if not call_import.purged:
        return ""
    return (
        f"The file and the rows of {call_import} are no longer kept. They were removed on "
        f"{format_day(call_import.purged)}, at the end of the retention period."
    )


def refuse_if_import_purged(call_import: CallImport) -> None:
    if reason := why_import_not_kept(call_import):
        raise CallsNotKeptError(reason)


def days_around(month: date) -> tuple[date, date]:
    """The first and last UTC day under which a call of this month, or a copy of one, can be stored."""
    return month - _MARGIN, add_months(month, 1) - timedelta(days=1) + _MARGIN


def purged_days() -> set[date]:
    """The UTC days on which a duplicate can no longer be recognized."""
    spans = map(days_around, UsageLot.objects.exclude(purged=None).values_list("month", flat=True).distinct())
    return {first + timedelta(days) for first, last in spans for days in range((last - first).days + 1)}
