"""What `monthly_rates` says of one service, for many in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date
from fractions import Fraction

from django.db.models import Sum, prefetch_related_objects

from billing.charges.models import Service
from billing.charges.pricing import parts_of
from billing.invoices.lines.monthly_rates import billed_rates, rate_of_part, share_of_minutes
from billing.invoices.models import InvoiceLine, TrueUpLine, UsageGroup
from tariffs.rules.calendar import add_months, month_of, quarter_of
from tariffs.rules.charges import ServedMonth


class MonthlyPrices:
    def __init__(self, days: Mapping[Service, Collection[date]]) -> None:
        """`days` are those on which each service will be priced."""
        services, months = list(days), {month_of(day) for each in days.values() for day in each}
        prefetch_related_objects(services, "reductions", "account__contract_rates")
        self._lines: dict[int | None, list[InvoiceLine]] = defaultdict(list)
        for line in InvoiceLine.objects.filter(service__in=services, service_month__in=months):
            self._lines[line.service_id].append(line)
        self._corrections: dict[int | None, list[TrueUpLine]] = defaultdict(list)
        for correction in TrueUpLine.objects.filter(service__in=services, service_month__in=months):
            self._corrections[correction.service_id].append(correction)
        groups = UsageGroup.objects.filter(
            invoice__account__in={each.account_id for each in services},
            first_day__gte=add_months(quarter_of(min(months, default=date.max)), -3),
        )
        sums = (
            groups.order_by().values_list("invoice__account", "first_day").annotate(Sum("interstate"), Sum("minutes"))
        )
        self._minutes: dict[int, list[tuple[date, int, int]]] = defaultdict(list)
        for account_id, first_day, interstate, minutes in sums:
            self._minutes[account_id].append((first_day, int(interstate), int(minutes)))

    def dollars(self, service: Service, day: date) -> Fraction:
        """A whole month of the service, as that day's month was billed, or would be."""
        month, account = month_of(day), service.account
        if not (rates := billed_rates(self._lines[service.pk], self._corrections[service.pk]).get(month)):
            share = None
            if service.piu is not None:
                share = share_of_minutes(account, service.piu, service.first_day, month, self._minutes[account.pk])
            served = ServedMonth(day, day)
            rates = [rate_of_part(service, part, served) for part in parts_of(account, service.element, share)]
        return sum((rate.dollars(service, day) for rate in rates), Fraction())
