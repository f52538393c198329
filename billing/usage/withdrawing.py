"""Takes back an import of which nothing is billed yet."""

from datetime import date

from django.db.models import QuerySet

from billing.accounts.models import Account
from billing.accounts.services import lock_accounts
from billing.common.refusals import RefusedError, entered_text
from billing.usage.kept import CallsNotKeptError, purged_days, refuse_if_import_purged, refuse_if_purged
from billing.usage.models import (
    CallImport,
    CallPart,
    DailyTotal,
    HeldCalls,
    ImportStatus,
    LineTotal,
    PartKind,
    UsageLot,
)
from billing.usage.rereading import discard, read_again
from billing.usage.storing import storing_calls
from tariffs.rules.calendar import ONE_DAY, format_day


def may_be_withdrawn(call_import: CallImport) -> bool:
    stored = call_import.status == ImportStatus.IMPORTED and not call_import.purged
    return stored and not _lots(call_import).exclude(billed_in=None).exists()


def _lots(call_import: CallImport) -> QuerySet[UsageLot]:
    return UsageLot.objects.filter(batch__call_import=call_import)


def withdraw_import(*, call_import: CallImport, reason: str, today: date, by: str = "") -> dict[CallImport, int]:
    """Returns how many calls of each other import, which were duplicates of these, now count in their place."""
    reason = entered_text(reason, field="reason", asking="Say why the import is withdrawn.")
    with storing_calls() as written:
        # With the accounts locked, no bill run is halfway through these calls.
        lock_accounts(Account.objects.filter(pk__in=_lots(call_import).values("account")))
        call_import.refresh_from_db()
        if call_import.status != ImportStatus.IMPORTED:
            raise RefusedError(f"{call_import} is {call_import.status}, so there is nothing to withdraw.")
        refuse_if_import_purged(call_import)
        refuse_if_purged(_lots(call_import))
        if not may_be_withdrawn(call_import):
            raise RefusedError(f"Some calls of {call_import} are on an issued bill, so it cannot be withdrawn.")
        parts = list(CallPart.objects.filter(batch__call_import=call_import))
        days = {part.utc_day for part in parts if part.utc_day and part.kind != PartKind.SET_ASIDE}
        _refuse_if_duplicates_are_beyond_judging(call_import, days)
        discard(parts)
        DailyTotal.objects.filter(lot__in=_lots(call_import)).delete()
        LineTotal.objects.filter(lot__in=_lots(call_import)).delete()
        _lots(call_import).delete()
        HeldCalls.objects.filter(batch__call_import=call_import).delete()
        call_import.status = ImportStatus.WITHDRAWN
        call_import.message = f"Withdrawn on {format_day(today)}{by and f' by {by}'}: {reason}"
        call_import.save(update_fields=["status", "message"])
        return _reinstate_duplicates(days, written)


def _duplicates_near(days: set[date]) -> QuerySet[CallPart]:
    # A day either side: a copy of a call that was held lies under the day that its time zone was guessed to give.
    near = {day + shift * ONE_DAY for day in days for shift in (-1, 0, 1)}
    return CallPart.objects.filter(kind=PartKind.SET_ASIDE, utc_day__in=near).order_by("pk")


def _refuse_if_duplicates_are_beyond_judging(call_import: CallImport, days: set[date]) -> None:
    """Read again, a copy of a call that was billed and then purged would pass for a new one."""
    if _duplicates_near(days).exclude(batch__call_import=call_import).filter(utc_day__in=purged_days()).exists():
        raise CallsNotKeptError(
            f"The billed calls of the days of {call_import} are no longer kept, so there is no telling which "
            "duplicates in other imports should count in its place. It cannot be withdrawn."
        )


def _reinstate_duplicates(days: set[date], written: list[str]) -> dict[CallImport, int]:
    duplicates = _duplicates_near(days)
    reinstated = {}
    for other in CallImport.objects.filter(pk__in=duplicates.values("batch__call_import")).order_by("pk"):
        read_again(other, list(duplicates.filter(batch__call_import=other)), written)
        if gained := CallImport.objects.get(pk=other.pk).accepted - other.accepted:
            reinstated[other] = gained
    return reinstated
