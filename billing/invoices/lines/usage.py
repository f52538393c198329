"""Rates an account's unbilled calls, and copies every step onto rows for the invoice."""

from collections.abc import Sequence
from datetime import date

from billing.accounts.models import Account, Office
from billing.factors.selectors import bill_factors
from billing.invoices.models import InvoiceLine, LineKind, UsageGroup
from billing.usage.selectors import daily_usage
from tariffs.rules.calendar import ONE_DAY
from tariffs.rules.money import format_exact
from tariffs.rules.pricing import AccountRates, EndOffice, UsageCharge, price_group
from tariffs.rules.usage import SplitGroup, split_usage


def rate_usage(account: Account, lot_ids: Sequence[int], bill_date: date) -> tuple[list[UsageGroup], list[InvoiceLine]]:
    # Even with no calls to rate: a tariff that does not load may be the very reason that they are all held.
    center = account.serving_wire_center
    rates = AccountRates(
        account.tariff, account.interstate_tariff, center.point if center else None, frozenset(account.options)
    )
    if not lot_ids:
        return [], []
    splits = split_usage(
        daily_usage(lot_ids),
        tariff=rates.tariff,
        interstate_tariff=rates.interstate_tariff,
        factors=bill_factors(account, bill_date),
    )
    used = Office.objects.filter(clli__in={split.key.end_office for split in splits}).select_related("tandem", "host")
    offices = {office.clli: _end_office(office) for office in used}
    groups = [_group(split) for split in splits]
    lines = [
        _line(charge, group)
        for split, group in zip(splits, groups, strict=True)
        for charge in price_group(split, office=offices[group.end_office], rates=rates)
    ]
    return groups, lines


def _end_office(office: Office) -> EndOffice:
    return EndOffice(
        point=office.point,
        territory=office.territory,
        tandem=office.tandem.point if office.tandem else None,
        host=office.host.point if office.host else None,
        billing_percent=office.billing_percent,
        tandem_count=office.tandem_count,
    )


def _group(split: SplitGroup) -> UsageGroup:
    group = UsageGroup(
        end_office=split.key.end_office,
        first_day=split.key.start,
        last_day=split.key.end - ONE_DAY,
        traffic=split.key.traffic,
        route=split.key.route,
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
            group.pvu_a, group.pvu_report_id = pvu.report.percent, pvu.report.report_id
    return group


def _line(charge: UsageCharge, group: UsageGroup) -> InvoiceLine:
    line = InvoiceLine(
        kind=LineKind.USAGE,
        group=group,
        description=charge.name,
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
        cents=charge.cents,
    )
    if transport := charge.transport:
        line.miles = transport.miles
        line.miles_between = " to ".join(
            f"{end.clli} (V {end.v}, H {end.h})" for end in (transport.start, transport.end)
        )
        if transport.billing_percent is not None:
            line.billing_percent = format_exact(transport.billing_percent)
    return line
