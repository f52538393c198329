"""What an operator should know about its tariffs and its traffic. None of it changes a bill."""

from collections import Counter
from datetime import date

from django.db.models import Max, Sum
from django.db.models.functions import TruncMonth

from billing.accounts.models import DEFAULT_INTERSTATE_TARIFF
from billing.invoices.models import UsageGroup
from tariffs import checks
from tariffs.catalog import Catalog
from tariffs.rules.calendar import add_months, month_of
from tariffs.schema import InterstateTariff, Tariff
from tariffs.vocabulary import Traffic

STIMULATION_RATIO = 6
MONTHS_LOOKED_AT = 12


def tariff_warnings(tariffs: Catalog, tariff: Tariff) -> list[str]:
    """The federal end office limits go by the operator's own interstate tariff, once it has one."""
    federal = [each for each in tariffs.valid() if isinstance(each, InterstateTariff)]
    interstate = min(
        federal, key=lambda each: (each.illustrative, each.code != DEFAULT_INTERSTATE_TARIFF), default=None
    )
    return checks.warnings(tariff, interstate=interstate)


def traffic_warnings() -> list[str]:
    """By end office and month, from the interstate minutes that were billed."""
    if (latest := UsageGroup.objects.aggregate(day=Max("first_day"))["day"]) is None:
        return []
    groups = UsageGroup.objects.filter(first_day__gte=add_months(month_of(latest), 1 - MONTHS_LOOKED_AT))
    inward: Counter[tuple[date, str]] = Counter()
    outward: Counter[tuple[date, str]] = Counter()
    sums = groups.order_by().values_list(TruncMonth("first_day"), "end_office", "traffic").annotate(Sum("interstate"))
    for month, office, traffic, minutes in sums:
        (inward if traffic == Traffic.TERMINATING else outward)[month, office] += int(minutes)
    return [
        f"{office}, {month:%B %Y}: {minutes:,} interstate minutes terminating against {outward[month, office]:,} "
        f"originating. A ratio of {STIMULATION_RATIO}:1 marks access stimulation."
        for (month, office), minutes in sorted(inward.items())
        if minutes and minutes >= STIMULATION_RATIO * outward[month, office]
    ]
