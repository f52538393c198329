"""Monthly services: what is owed through the bill's month, less what earlier bills carried."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction

from billing.accounts.models import Account
from billing.charges.models import Service
from billing.charges.pricing import Part, Share, parts_of, share_by_piu
from billing.common.steps import Step, counted, exact_money, rounded_step, stored
from billing.invoices.models import InvoiceLine, LineKind, UsageGroup
from tariffs.rules import charges as rules
from tariffs.rules.calendar import ONE_DAY, add_months, format_day, month_of, quarter_of
from tariffs.rules.charges import ServedMonth
from tariffs.rules.money import format_money, round_to_cents


def recurring_lines(account: Account, month: date, new_groups: Sequence[UsageGroup]) -> list[InvoiceLine]:
    services = account.services.prefetch_related("lines")
    return [line for service in services for line in _ServiceBill(service, new_groups).lines(month)]


def monthly_dollars(service: Service, day: date) -> Fraction:
    """A whole month of the service, at the rates and share of that day."""
    return _ServiceBill(service, ()).monthly_dollars(day)


def monthly_cents(service: Service, today: date) -> int:
    """At today's rates, or those of its nearest day of service."""
    return round_to_cents(monthly_dollars(service, min(max(today, service.first_day), service.last_day or date.max)))


class _ServiceBill:
    def __init__(self, service: Service, new_groups: Sequence[UsageGroup]) -> None:
        self.service, self.account, self.new_groups = service, service.account, new_groups
        self.earlier = list(service.lines.all())
        self.billed: Counter[tuple[date | None, str]] = Counter()
        for line in self.earlier:
            self.billed[line.service_month, line.jurisdiction] += line.cents

    def lines(self, bill_month: date) -> Iterator[InvoiceLine]:
        service = self.service
        served = rules.served_months(first_day=service.first_day, last_day=service.last_day, through_month=bill_month)
        by_month = {each.month: each for each in served}
        charged: Counter[str] = Counter()
        for month in sorted(by_month.keys() | {month for month, _ in self.billed if month}):
            for part in self._parts(month):
                line = self._month(part, by_month[month]) if month in by_month else self._unserved(part, month)
                charged[part.jurisdiction] += line.cents
                yield from self._difference(line, is_news=month in by_month)
        if service.last_day and month_of(service.last_day) <= bill_month and not service.minimum_waived:
            for part in self._parts(month_of(service.first_day)):
                yield from self._difference(self._minimum(part, charged[part.jurisdiction]), is_news=False)

    def monthly_dollars(self, day: date) -> Fraction:
        return sum((self._whole_month(part, day) for part in self._parts(month_of(day))), Fraction())

    def _whole_month(self, part: Part, day: date) -> Fraction:
        return self.service.quantity * Fraction(part.price_on(day, self.service.contract_rate)) * part.fraction

    def _parts(self, month: date) -> list[Part]:
        piu = self.service.piu
        return parts_of(self.account, self.service.element, None if piu is None else self._share(month, piu))

    def _share(self, month: date, piu: int) -> Share:
        # A month keeps the share that it was first billed at: factors are never back-billed.
        for line in self.earlier:
            if line.service_month == month and line.share:
                return Share(Fraction(line.share["fraction"]), line.share["source"], line.share["section"])
        terms, quarter = self.account.tariff.jurisdiction.on(month), quarter_of(month)
        by_minutes = terms.trunk_charges_by == "minutes" or quarter > quarter_of(self.service.first_day)
        if by_minutes and self.account.facility_piu is None:
            start = add_months(quarter, -3)
            billed = UsageGroup.objects.filter(
                invoice__account=self.account, first_day__gte=start, first_day__lt=quarter
            )
            groups = [*billed, *(group for group in self.new_groups if start <= group.first_day < quarter)]
            interstate, minutes = sum(group.interstate for group in groups), sum(group.minutes for group in groups)
            if minutes:
                source = (
                    f"{interstate:,} interstate of the account's {minutes:,} minutes "
                    f"from {format_day(start)} to {format_day(quarter - ONE_DAY)}."
                )
                return Share(Fraction(interstate, minutes), source, terms.section)
        return share_by_piu(self.account, piu, month)

    def _line(self, part: Part, day: date, what: str, cents: int, steps: list[Step]) -> InvoiceLine:
        return InvoiceLine(
            kind=LineKind.RECURRING,
            description=f"{self.service}, {what}",
            element=part.element,
            jurisdiction=part.jurisdiction,
            service=self.service,
            service_month=month_of(day),
            share=part.share and part.share.stored(),
            cents=cents,
            steps=stored(steps),
        ).citing(part.tariff, part.section_on(day))

    def _month(self, part: Part, served: ServedMonth) -> InvoiceLine:
        service, first, last = self.service, served.first_day, served.last_day
        days_by_rate = rules.days_at_each_rate(served, lambda day: part.price_on(day, service.contract_rate))
        rate = rules.average_rate(days_by_rate)
        source = f"{part.charge.name}, each month, {part.source(service.contract_rate)}."
        if len(days_by_rate) > 1:
            rates = " and ".join(f"${each} for {counted(days, 'day')}" for each, days in days_by_rate.items())
            source += f" The average of {rates}."
        of_month = (
            "1 month"
            if served.whole
            else f"{served.part * rules.DAYS_IN_A_BILLING_MONTH}/{rules.DAYS_IN_A_BILLING_MONTH}"
        )
        period = f"{format_day(first)} to {format_day(last)}"
        period += (
            ": a whole calendar month."
            if served.whole
            else f": {counted(served.days, 'day')}, of a month counted as 30."
        )
        dollars = service.quantity * rate * served.part * part.fraction
        steps = [
            Step("Rate", source, exact_money(rate), part.section_on(first)),
            Step("Period", period, of_month),
            *part.share_steps(),
            rounded_step(
                "Charge", f"{service.quantity:,} × {exact_money(rate)} × {of_month}{part.times_share}", dollars
            ),
        ]
        what = f"{first:%B %Y}" if served.whole else f"{first:%B} {first.day} to {last.day}, {first.year}"
        line = self._line(part, first, what, round_to_cents(dollars), steps)
        line.quantity, line.unit = service.quantity, "month"
        line.rate = f"{next(iter(days_by_rate)):f}" if len(days_by_rate) == 1 else ""
        return line

    def _unserved(self, part: Part, month: date) -> InvoiceLine:
        step = Step("Charge", f"The service stopped before {month:%B %Y}.", format_money(0))
        return self._line(part, month, f"{month:%B %Y}", 0, [step])

    def _minimum(self, part: Part, charged_cents: int) -> InvoiceLine:
        first_day = self.service.first_day
        terms, monthly = self.account.tariff.services.on(first_day), self._whole_month(part, first_day)
        cents = rules.minimum_period_cents(
            monthly_dollars=monthly, months=terms.minimum_months, charged_cents=charged_cents
        )
        least = terms.minimum_months * round_to_cents(monthly)
        steps = [
            Step(
                "Minimum period",
                f"{counted(terms.minimum_months, 'month')} of the service.",
                format_money(least),
                terms.section,
            ),
            Step("Charged", "For the days on which it ran.", format_money(charged_cents)),
            Step("Charge", "What that falls short of the minimum.", format_money(cents)),
        ]
        line = self._line(part, first_day, "rest of the minimum period", cents, steps)
        line.service_month = None
        return line.citing(part.tariff, line.section if part.share else terms.section)

    def _difference(self, line: InvoiceLine, *, is_news: bool) -> Iterator[InvoiceLine]:
        """`is_news` keeps a line of $0.00 the first time, so that a free service still shows on the bill."""
        key = line.service_month, line.jurisdiction
        if key not in self.billed:
            if line.cents or is_news:
                yield line
        elif difference := line.cents - self.billed[key]:
            steps = [
                Step("Already billed", "On earlier bills.", format_money(self.billed[key])),
                Step("Amount", "The charge, less what was already billed.", format_money(difference)),
            ]
            line.cents, line.steps = difference, [*line.steps, *stored(steps)]
            line.description += ", less what was billed"
            line.quantity, line.unit, line.rate = None, "", ""
            yield line
