"""Minutes and spend, summed in the database from invoices as they were issued."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

from django.db.models import BigIntegerField, F, OuterRef, QuerySet, Subquery, Sum
from django.db.models.fields.json import KT
from django.db.models.functions import Cast

from billing.invoices.models import Invoice, InvoiceLine, UsageGroup
from tariffs.rules.usage import MS_PER_MINUTE
from tariffs.vocabulary import Jurisdiction, LineKind, format_number

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Figure:
    month: date
    """The bill's. Its calls are mostly those of the month before."""
    place: str
    """An end office, or the telephone line of retail calls. Blank for every other charge."""
    jurisdiction: str
    kind: str
    minutes: int = 0
    cents: int = 0


def figures(invoices: QuerySet[Invoice]) -> list[Figure]:
    """Three queries, however many bills. The cents add up to the invoices' current charges."""
    lines = InvoiceLine.objects.filter(invoice__in=invoices.values("pk")).order_by()
    groups = UsageGroup.objects.filter(invoice__in=invoices.values("pk")).order_by()
    charges = lines.exclude(kind=LineKind.CALLS).values_list(
        "invoice__month", "group__end_office", "jurisdiction", "kind"
    )
    usage = groups.values_list("invoice__month", "end_office").annotate(*(Sum(each.value) for each in Jurisdiction))
    # Rounded up on each invoice line, so that every way of adding them gives one total.
    call_minutes = (Cast(KT("basis__duration_ms"), BigIntegerField()) + (MS_PER_MINUTE - 1)) / MS_PER_MINUTE
    calls = lines.filter(kind=LineKind.CALLS).values_list("invoice__month", KT("basis__line"), "jurisdiction")
    return [
        *(
            Figure(month, office or "", jurisdiction, kind, cents=int(cents))
            for month, office, jurisdiction, kind, cents in charges.annotate(Sum("cents"))
        ),
        *(
            Figure(month, office, jurisdiction, LineKind.USAGE, minutes=int(minutes))
            for month, office, *split in usage
            for jurisdiction, minutes in zip(Jurisdiction, split, strict=True)
            if minutes
        ),
        *(
            Figure(month, format_number(str(number)), jurisdiction, LineKind.CALLS, int(minutes), int(cents))
            for month, number, jurisdiction, minutes, cents in calls.annotate(
                time=Sum(call_minutes), spend=Sum("cents")
            )
        ),
    ]


def summed(rows: Iterable[Figure], key: Callable[[Figure], Key]) -> dict[Key, tuple[int, int]]:
    """Minutes and cents for each key."""
    minutes: Counter[Key] = Counter()
    cents: Counter[Key] = Counter()
    for row in rows:
        minutes[key(row)] += row.minutes
        cents[key(row)] += row.cents
    return {each: (minutes[each], cents[each]) for each in minutes}


def with_previous(invoices: QuerySet[Invoice]) -> QuerySet[Invoice]:
    """Adds the id and current charges of the account's invoice before, and the difference. Null on a first bill."""
    earlier = Invoice.objects.filter(account=OuterRef("account"), month__lt=OuterRef("month")).order_by("-month")
    return invoices.annotate(
        previous_id=Subquery(earlier.values("pk")[:1]),
        previous_cents=Subquery(earlier.values("current_charges_cents")[:1]),
        difference_cents=F("current_charges_cents") - F("previous_cents"),
    )
