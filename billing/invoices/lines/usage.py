"""Rates an account's unbilled calls, and copies every step onto rows for the invoice."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from billing.accounts.models import Account
from billing.common.bulk import new_record
from billing.factors.selectors import bill_factors
from billing.invoices.models import InvoiceLine, LineKind, UsageGroup
from billing.invoices.rating_basis import RatingBasis, current_basis
from billing.usage.by_period import usage_by_period
from billing.usage.estimates import estimated_usage
from billing.usage.models import UsageEstimate
from billing.usage.selectors import daily_usage, monthly_usage
from tariffs.rules.calendar import ONE_DAY, month_of
from tariffs.rules.money import format_exact
from tariffs.rules.pricing import UsageCharge, price_group
from tariffs.rules.usage import DayUsage, SplitGroup, split_usage
from tariffs.vocabulary import Traffic


@dataclass(frozen=True)
class RatedUsage:
    groups: list[UsageGroup]
    lines: list[InvoiceLine]
    basis: RatingBasis | None


def rate_usage(account: Account, lot_ids: Sequence[int], bill_date: date) -> tuple[list[UsageGroup], list[InvoiceLine]]:
    rated = rate_as_of(account, lot_ids, (), bill_date)
    return rated.groups, rated.lines


def rate_as_of(
    account: Account, lot_ids: Sequence[int], estimates: Sequence[UsageEstimate], bill_date: date
) -> RatedUsage:
    # Even with no calls to rate: a tariff that does not load may be the very reason that they are all held.
    _ = account.tariffs
    if account.retail or (not lot_ids and not estimates):
        return RatedUsage([], [], None)
    sums = monthly_usage(lot_ids)
    offices = {usage.end_office for usage in sums} | {each.office.clli for each in estimates}
    basis = current_basis(account, bill_factors(account, bill_date), offices)
    return rate_by(basis, account, fine_enough(basis, account, lot_ids, sums), estimates)


def fine_enough(
    basis: RatingBasis, account: Account, lot_ids: Sequence[int], monthly: list[DayUsage]
) -> list[DayUsage]:
    """The monthly sums will do, unless a rate changes within a month or differs by time period or LATA."""
    rates, months = basis.rates(account), {usage.day for usage in monthly}
    cuts = {*rates.tariff.usage_change_dates(), *rates.interstate_tariff.usage_change_dates(), *rates.change_dates()}
    within = {cut for cut in cuts if cut.day > 1 and month_of(cut) in months}
    if any(any(rates.tariff.rates_differ_by(traffic, day)) for day in months | within for traffic in Traffic):
        return usage_by_period(account, lot_ids)
    return daily_usage(lot_ids) if within else monthly


def rate_by(
    basis: RatingBasis, account: Account, days: Sequence[DayUsage], estimates: Sequence[UsageEstimate]
) -> RatedUsage:
    rates = basis.rates(account)
    splits = split_usage(
        [*days, *estimated_usage(estimates)],
        tariff=rates.tariff,
        interstate_tariff=rates.interstate_tariff,
        factors=basis.factors,
        further_cuts=rates.change_dates(),
    )
    groups = [_group(split) for split in splits]
    for split, group in zip(splits, groups, strict=True):
        if split.key.estimated:
            group.estimate_basis = _estimate_basis(group, estimates, rates.tariff.estimated_usage_section)
    lines = [
        _line(charge, group)
        for split, group in zip(splits, groups, strict=True)
        for charge in price_group(split, office=basis.offices[group.end_office], rates=rates)
    ]
    return RatedUsage(groups, lines, basis)


def _estimate_basis(group: UsageGroup, estimates: Sequence[UsageEstimate], section: str | None) -> str:
    bases = [
        each.basis
        for each in estimates
        if each.office.clli == group.end_office
        and each.first_day <= group.last_day
        and group.first_day <= each.last_day
    ]
    return " ".join(bases) + (f" (§ {section})" if section else "")


def _group(split: SplitGroup) -> UsageGroup:
    group = new_record(
        UsageGroup,
        end_office=split.key.end_office,
        first_day=split.key.start,
        last_day=split.key.end - ONE_DAY,
        traffic=split.key.traffic,
        route=split.key.route,
        period=split.key.period,
        lata=split.key.lata,
        calls=split.time.calls,
        interstate_ms=split.time.interstate_ms,
        intrastate_ms=split.time.intrastate_ms,
        unknown_ms=split.time.unknown_ms,
        presumed_ms=split.time.presumed_ms,
        minutes=split.minutes,
        piu=split.piu.percent,
        piu_source=split.piu.source,
        piu_section=split.piu.section,
        piu_report_id=split.piu.report.report_id if split.piu.report else None,
        share_method=split.method,
        share_section=split.method_section,
        call_share_fraction=str(split.call_share),
        share_fraction=str(split.share),
        interstate=split.interstate,
        intrastate=split.intrastate,
        voip=split.voip,
        interstate_queries=split.interstate_queries,
        intrastate_queries=split.intrastate_queries,
    )
    if measured := split.piu.measured_from:
        group.measured_interstate_ms, group.measured_intrastate_ms = measured.interstate_ms, measured.intrastate_ms
    if pvu := split.pvu:
        group.pvu_fraction, group.pvu_section, group.pvu_b = str(pvu.share), pvu.section, pvu.company_percent
        if pvu.report:
            group.pvu_a, group.pvu_report_id = pvu.report.percent, pvu.report.report_id or None
    return group


def _line(charge: UsageCharge, group: UsageGroup) -> InvoiceLine:
    line = new_record(
        InvoiceLine,
        kind=LineKind.USAGE,
        description=f"{charge.name} (estimated)" if group.estimated else charge.name,
        element=charge.element,
        jurisdiction=charge.jurisdiction,
        tariff_code=charge.tariff.code,
        tariff_name=charge.tariff.name,
        section=charge.section,
        illustrative=charge.tariff.illustrative,
        quantity=charge.quantity,
        unit=charge.unit,
        rate=f"{charge.rate:f}",
        tandems=charge.tandems,
        billing_percent="" if charge.billing_percent is None else format_exact(charge.billing_percent),
        rate_source=charge.special.source if charge.special else "",
        cents=charge.cents,
    )
    InvoiceLine.group.field.set_cached_value(line, group)
    if transport := charge.transport:
        line.miles = transport.miles
        line.miles_between = " to ".join(
            f"{end.clli} (V {end.v}, H {end.h})" for end in (transport.start, transport.end)
        )
    return line
