"""Where each row of an import is now."""

from dataclasses import dataclass

from django.db.models import Q, QuerySet, Sum

from billing.usage.models import CallImport, DailyTotal, LineTotal, UsageLot


@dataclass(frozen=True)
class Whereabouts:
    billed: int
    unbilled: int
    held: int
    duplicate: int
    rejected: int

    @property
    def total(self) -> int:
        return self.billed + self.unbilled + self.held + self.duplicate + self.rejected

    def __str__(self) -> str:
        return " + ".join(f"{count:,} {name}" for name, count in vars(self).items())


def whereabouts(call_import: CallImport) -> Whereabouts:
    waiting = Q(lot__billed_in=None)
    placed = (
        (LineTotal if call_import.retail else DailyTotal)
        .objects.filter(lot__batch__call_import=call_import)
        .aggregate(billed=Sum("calls", filter=~waiting, default=0), unbilled=Sum("calls", filter=waiting, default=0))
    )
    return Whereabouts(
        int(placed["billed"]),
        int(placed["unbilled"]),
        int(call_import.held),
        call_import.duplicate,
        call_import.rejected,
    )


def calls_in(lots: QuerySet[UsageLot]) -> int:
    totals = (DailyTotal.objects.filter(lot__in=lots), LineTotal.objects.filter(lot__in=lots))
    return sum(int(each.aggregate(calls=Sum("calls", default=0))["calls"]) for each in totals)
