"""Rates a bill's usage twice, from its own calls and from the carrier's, and sets the two side by side by line."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

import polars as pl

from billing.common.frames import by_distinct
from billing.crosscheck.models import DIFFERENCES, CheckedLine
from billing.invoices.formatting import period
from billing.invoices.models import Invoice, InvoiceLine, UsageGroup
from billing.invoices.rating_basis import standing_basis
from billing.usage.by_period import usage_of_month
from tariffs.rules.calendar import ONE_DAY
from tariffs.rules.charges import tax_dollars
from tariffs.rules.money import round_to_cents
from tariffs.rules.pricing import UsageCharge, exact_dollars, price_group
from tariffs.rules.usage import DayUsage, GroupKey, split_usage
from tariffs.vocabulary import TAXED_KINDS, LineKind


class Pricer:
    """At the rates that the invoice prints. Once it has been trued up, at the rates and factors that stand now."""

    def __init__(self, invoice: Invoice) -> None:
        self._invoice, self.true_ups = invoice, invoice.true_ups.count()
        self._basis = standing_basis(invoice)
        self._rates = self._basis.rates(invoice.account)
        self._lines = list(invoice.lines.select_related("group"))
        self._usage = [(line, line.group) for line in self._lines if line.group and not line.group.estimated]
        self._groups: dict[tuple[str, str, str], list[UsageGroup]] = defaultdict(list)
        for group in invoice.groups.filter(estimate_basis=""):
            self._groups[group.end_office, group.traffic, group.route].append(group)
        self._by_group: dict[int, dict[tuple[str, str], InvoiceLine]] = defaultdict(dict)
        for line, group in self._usage:
            self._by_group[group.pk][line.jurisdiction, line.element] = line

    def lines(self, ours: pl.DataFrame, theirs: pl.DataFrame) -> list[CheckedLine]:
        """Each recorded usage line, then the charges that the bill lacks, then the taxes on the difference."""
        rows: dict[object, CheckedLine] = {
            line.pk: _blank(line.description, line.get_jurisdiction_display(), group, line.unit, line)
            for line, group in self._usage
        }
        for side, calls in (("billed", ours), ("their", theirs)):
            for key, charge, line, cents in self._charges(calls):
                name = line.pk if line else (key, charge.jurisdiction, charge.element)
                if name not in rows:
                    rows[name] = _blank(charge.name, charge.jurisdiction.label, _group_of(key), charge.unit, None)
                for field, more in ((f"{side}_quantity", charge.quantity), (f"{side}_cents", cents)):
                    setattr(rows[name], field, getattr(rows[name], field) + more)
        usage = [row for row in rows.values() if row.line or row.difference_cents]
        return [*usage, *self._taxes(usage)]

    def _groups_on(self, day: date, end_office: str, traffic: str, route: str) -> list[UsageGroup]:
        groups = self._groups.get((end_office, traffic, route), ())
        return [group for group in groups if group.first_day <= day <= group.last_day]

    def _billed_group(self, day: date, usage: DayUsage | GroupKey) -> UsageGroup | None:
        for group in self._groups_on(day, usage.end_office, usage.traffic, usage.route):
            if group.period in ("", usage.period) and group.lata in ("", usage.lata):
                return group
        return None

    def _as_grouped(self, usage: DayUsage) -> DayUsage:
        """In the bill's own group, so that a rate agreed since then does not cut it in two."""
        if self.true_ups or not (group := self._billed_group(usage.day, usage)):
            return usage
        return replace(usage, day=group.first_day, period=group.period, lata=group.lata)

    def _charges(self, calls: pl.DataFrame) -> Iterator[tuple[GroupKey, UsageCharge, InvoiceLine | None, int]]:
        rates, month_of = self._rates, pl.col("day").dt.month_start()
        days = [
            self._as_grouped(usage)
            for month in calls.select(month_of.unique()).to_series()
            for usage in usage_of_month(rates.tariff, month, calls.lazy().filter(month_of == month))
        ]
        cuts = {*rates.change_dates(), *(group.first_day for each in self._groups.values() for group in each)}
        for split in split_usage(
            days,
            tariff=rates.tariff,
            interstate_tariff=rates.interstate_tariff,
            factors=self._basis.factors,
            further_cuts=cuts,
        ):
            group = self._billed_group(split.key.start, split.key)
            for charge in price_group(split, office=self._basis.offices[split.key.end_office], rates=rates):
                line = self._by_group[group.pk].get((charge.jurisdiction, charge.element)) if group else None
                cents = _at_printed_rate(line, charge.quantity) if line and not self.true_ups else charge.cents
                yield split.key, charge, line, cents

    def _taxes(self, usage: list[CheckedLine]) -> Iterator[CheckedLine]:
        less = sum(row.difference_cents for row in usage)
        taxable = sum(line.cents for line in self._lines if line.kind in TAXED_KINDS)
        taxable += sum(
            each.cents for up in self._invoice.true_ups.all() for each in up.lines.exclude(kind=LineKind.TAX)
        )
        for line in self._lines:
            if line.kind == LineKind.TAX and not line.pending_id:
                percent = Decimal(line.description.rpartition(", ")[2].removesuffix("%"))
                billed, theirs = (
                    round_to_cents(tax_dollars(taxable_cents=cents, percent=percent))
                    for cents in (taxable, taxable - less)
                )
                yield CheckedLine(line=line, description=line.description, billed_cents=billed, their_cents=theirs)

    def with_invoice_lines(self, findings: pl.DataFrame) -> pl.DataFrame:
        """Names the lines that each difference bears on."""

        def numbers(keys: pl.DataFrame) -> pl.DataFrame:
            groups = (self._groups_on(*key) if key[0] else [] for key in keys.iter_rows())
            lines = ([line.number for group in each for line in self._by_group[group.pk].values()] for each in groups)
            return pl.Series(
                "invoice_lines", [" ".join(map(str, each)) or None for each in lines], pl.String
            ).to_frame()

        start = pl.coalesce("our_start", pl.when(pl.col("note").is_null()).then("their_start"))
        day = start.dt.convert_time_zone(self._invoice.account.time_zone.key).dt.date()
        differs = pl.col("kind").is_in([kind.value for kind in DIFFERENCES])
        keys = findings.select(pl.when(differs).then(day), "end_office", "traffic", "route")
        return findings.with_columns(by_distinct(keys, numbers))


def _at_printed_rate(line: InvoiceLine, quantity: int) -> int:
    percent = Decimal(line.billing_percent) if line.billing_percent else None
    return round_to_cents(
        exact_dollars(
            quantity=quantity, rate=Decimal(line.rate), miles=line.miles, billing_percent=percent, tandems=line.tandems
        )
    )


def _group_of(key: GroupKey) -> UsageGroup:
    """Not saved: it only lends its wording."""
    names = {name: getattr(key, name) for name in ("end_office", "traffic", "route", "period", "lata")}
    return UsageGroup(first_day=key.start, last_day=key.end - ONE_DAY, **names)


def _blank(description: str, jurisdiction: str, group: UsageGroup, unit: str, line: InvoiceLine | None) -> CheckedLine:
    zeros = dict.fromkeys(("billed_quantity", "their_quantity", "billed_cents", "their_cents"), 0)
    about = f"{jurisdiction} · {group} · {period(group)}"
    return CheckedLine(line=line, description=description[:300], about=about[:300], unit=unit, **zeros)
