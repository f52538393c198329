"""The rate and the share at which a month of a service is charged."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import groupby
from typing import Any

from billing.accounts.models import Account
from billing.charges.models import Service
from billing.charges.pricing import Part, Portion, Share, parts_of, portion_of, share_by_piu
from billing.common.steps import counted
from billing.invoices.models import InvoiceLine, LineKind, TrueUpLine, UsageGroup
from tariffs.rules import charges as rules
from tariffs.rules.calendar import ONE_DAY, add_months, format_day, month_of, quarter_of
from tariffs.rules.charges import ServedMonth
from tariffs.rules.money import round_to_cents

_CITING = ("tariff_code", "tariff_name", "illustrative", "section")
_AVERAGE = " The average of "


@dataclass(frozen=True)
class MonthlyRate:
    portion: Portion
    rate: Fraction
    source: str
    cited: InvoiceLine
    """Holds the tariff, section and printed rate."""
    changes: Mapping[str, str] = field(default_factory=dict)
    """When `rate` is an average: each of the month's rates, by its first day."""

    def over(self, served: ServedMonth) -> "MonthlyRate":
        """For those days alone, as when the service stops before the month's rate changes."""
        if not self.changes:
            return self

        def rate_on(day: date) -> Decimal:
            return Decimal(
                self.changes[max((start for start in self.changes if start <= str(day)), default=min(self.changes))]
            )

        days_by_rate = rules.days_at_each_rate(served, rate_on)
        source = self.source.partition(_AVERAGE)[0] + _average_in_words(days_by_rate)
        return replace(self, rate=rules.average_rate(days_by_rate), source=source)

    def _basis(self) -> dict[str, Any]:
        return {
            "rate": str(self.rate),
            "source": self.source,
            **({"changes": dict(self.changes)} if self.changes else {}),
        }

    def dollars(self, service: Service, day: date = date.max) -> Fraction:
        """For a whole month of the units that it has on that day."""
        return service.quantity_on(day) * self.unit_dollars

    @property
    def unit_dollars(self) -> Fraction:
        return self.rate * self.portion.fraction

    def as_corrected(self) -> dict[str, Any]:
        return self._basis() | {"cited": {name: getattr(self.cited, name) for name in (*_CITING, "rate")}}

    def new_line(self, service: Service, month: date | None) -> InvoiceLine:
        share = self.portion.share
        return InvoiceLine(
            **{name: getattr(self.cited, name) for name in _CITING},
            kind=LineKind.RECURRING,
            element=service.element,
            jurisdiction=self.portion.jurisdiction,
            service=service,
            service_month=month,
            share=share and share.stored(),
            basis=self._basis(),
        )


def billed_rates(lines: Sequence[InvoiceLine], corrections: Iterable[TrueUpLine] = ()) -> dict[date, list[MonthlyRate]]:
    """Until it is re-rated, a month keeps the rates and share of its first bill, whatever becomes of the tariffs."""
    corrected = {(each.service_month, each.jurisdiction): each.basis for each in corrections}
    first = {(line.service_month, line.jurisdiction): line for line in sorted(lines, key=lambda line: -line.pk)}
    rates: dict[date, list[MonthlyRate]] = {}
    for line in sorted(first.values(), key=lambda line: line.pk):
        if line.service_month and line.basis:
            basis = corrected.get((line.service_month, line.jurisdiction)) or line.basis
            cited = InvoiceLine(**basis["cited"]) if "cited" in basis else line
            rate = MonthlyRate(
                portion_of(line), Fraction(basis["rate"]), basis["source"], cited, basis.get("changes", {})
            )
            rates.setdefault(line.service_month, []).append(rate)
    return rates


def filed_rates(service: Service, served: ServedMonth, new_groups: Sequence[UsageGroup]) -> list[MonthlyRate]:
    share = (
        None
        if service.piu is None
        else trunk_share(service.account, service.piu, service.first_day, served.month, new_groups)
    )
    return [rate_of_part(service, part, served) for part in parts_of(service.account, service.element, share)]


def rates_on(service: Service, day: date) -> list[MonthlyRate]:
    """As that day's month was billed, or would be."""
    billed = billed_rates(list(service.lines.filter(service_month=month_of(day))), service.true_up_lines.all())
    return billed.get(month_of(day)) or filed_rates(service, ServedMonth(day, day), ())


def monthly_dollars(service: Service, day: date) -> Fraction:
    """A whole month of the service."""
    return sum((rate.dollars(service, day) for rate in rates_on(service, day)), Fraction())


def monthly_cents(service: Service, today: date) -> int:
    return round_to_cents(monthly_dollars(service, nearest_day_of_service(service, today)))


def nearest_day_of_service(service: Service, today: date) -> date:
    return max(min(today, service.last_day or today), service.first_day)


def rate_of_part(service: Service, part: Part, served: ServedMonth) -> MonthlyRate:
    days_by_rate = rules.days_at_each_rate(served, lambda day: part.price_on(day, service.contract_rate))
    days = [served.first_day + timedelta(offset) for offset in range(served.days)]
    sources = dict.fromkeys(part.source(service.contract_rate, day) for day in days)
    source = f"{part.charge.name}, each month, {' and '.join(sources)}."
    cited = InvoiceLine().citing(part.tariff, part.section_on(served.first_day))
    changes = {}
    if len(days_by_rate) == 1:
        cited.rate = f"{next(iter(days_by_rate)):f}"
    else:
        runs = groupby(days, lambda day: part.price_on(day, service.contract_rate))
        changes = {str(next(run)): f"{rate:f}" for rate, run in runs}
    return MonthlyRate(part, rules.average_rate(days_by_rate), source + _average_in_words(days_by_rate), cited, changes)


def _average_in_words(days_by_rate: Mapping[Decimal, int]) -> str:
    rates = " and ".join(f"${each} for {counted(days, 'day')}" for each, days in days_by_rate.items())
    return f"{_AVERAGE}{rates}." if len(days_by_rate) > 1 else ""


def trunk_share(
    account: Account, piu: int, activated: date, month: date, new_groups: Sequence[UsageGroup] = ()
) -> Share:
    def usage() -> Iterator[tuple[date, int, int]]:
        quarter = quarter_of(month)
        billed = UsageGroup.objects.filter(
            invoice__account=account, first_day__gte=add_months(quarter, -3), first_day__lt=quarter
        )
        for group in (*billed, *new_groups):
            yield group.first_day, group.interstate, group.minutes

    return share_of_minutes(account, piu, activated, month, usage())


def share_of_minutes(
    account: Account, piu: int, activated: date, month: date, usage: Iterable[tuple[date, int, int]]
) -> Share:
    """`usage` is each group's first day, interstate minutes and minutes. Only the quarter before counts."""
    terms, quarter = account.access_tariff.jurisdiction.on(month), quarter_of(month)
    by_minutes = terms.trunk_charges_by == "minutes" or quarter > quarter_of(activated)
    if by_minutes and account.facility_piu is None:
        start = add_months(quarter, -3)
        groups = [group for group in usage if start <= group[0] < quarter]
        interstate, minutes = sum(group[1] for group in groups), sum(group[2] for group in groups)
        if minutes:
            source = (
                f"{interstate:,} interstate of the account's {minutes:,} minutes "
                f"from {format_day(start)} to {format_day(quarter - ONE_DAY)}."
            )
            return Share(Fraction(interstate, minutes), source, terms.section)
    return share_by_piu(account, piu, month)
