"""How a line came to its amount, in steps that an auditor can redo. Built only from what the invoice stores."""

from collections.abc import Iterator
from fractions import Fraction

from billing.common.steps import Step, counted, exact_percent, loaded
from billing.factors.models import FactorReport, ReportSource
from billing.invoices.models import InvoiceLine, UsageGroup
from tariffs.rules.calendar import format_day
from tariffs.rules.money import format_exact, format_money
from tariffs.rules.usage import apportioned_ms
from tariffs.vocabulary import Factor, Jurisdiction, PiuSource, ShareMethod, Traffic, Unit


def derive(line: InvoiceLine) -> list[Step]:
    group = line.group
    if group is None:
        return loaded(line.steps)
    quantity = _query_steps if line.unit == Unit.QUERY else _minute_steps
    return [_calls(group), *quantity(group, Jurisdiction(line.jurisdiction)), *_price_steps(line)]


def _seconds(ms: int) -> str:
    return f"{format_exact(Fraction(ms, 1000))} s"


def _calls(group: UsageGroup) -> Step:
    if group.estimated:
        return Step(
            "Estimated calls", f"No recordings stand behind these. {group.estimate_basis}", counted(group.calls, "call")
        )
    return Step(
        "Calls",
        f"{group.get_traffic_display()} calls at {group.end_office}, {group.route}-routed{group.rate_class}, "
        f"that started from {format_day(group.first_day)} to {format_day(group.last_day)}.",
        counted(group.calls, "call"),
    )


def _report_named(report: FactorReport) -> str:
    if report.source == ReportSource.AUDIT:
        return f"the audit that closed {format_day(report.received)}"
    kind = "service order" if report.source == ReportSource.SERVICE_ORDER else "report"
    return f"your {kind}{f' for {report.scope}' if report.scope else ''} received {format_day(report.received)}"


def _piu(group: UsageGroup) -> Step:
    if group.piu_report:
        working = f"From {_report_named(group.piu_report)}, the latest in force on the bill date."
    elif group.piu_source == PiuSource.MEASURED:
        interstate, intrastate = group.measured_interstate_ms or 0, group.measured_intrastate_ms or 0
        working = (
            "No report was in force, so it is measured from this bill's originating calls of the office and month: "
            f"{_seconds(interstate)} interstate ÷ {_seconds(interstate + intrastate)} of known jurisdiction, "
            "to a whole percent."
        )
    elif group.piu_source == PiuSource.METHODOLOGY_DEFAULT:
        working = "The tariff's default, because the annual methodology report was overdue on the bill date."
    else:
        working = "The tariff's default, because no report was in force on the bill date."
    name = Factor.piu_for(Traffic(group.traffic)).label
    return Step(name, working, f"{group.piu}%", group.piu_section, group.piu_report_id)


def _share(group: UsageGroup) -> Step:
    time = group.time
    if group.share_method == ShareMethod.PIU or not time.total_ms:
        working = "These minutes are divided by the PIU alone."
    else:
        unknown = apportioned_ms(time, PiuSource(group.piu_source))
        working = (
            f"({_seconds(time.interstate_ms)} interstate + {_seconds(unknown)} unknown × {group.piu}%) "
            f"÷ {_seconds(time.total_ms)} = {exact_percent(Fraction(group.call_share_fraction))}"
        )
        working += ", to a whole percent." if group.share_method == ShareMethod.CALLS_ROUNDED else ", not rounded."
        if presumed := time.unknown_ms + time.presumed_ms - unknown:
            working += f" Under a default PIU, the {_seconds(presumed)} of calls marked “presumed” count as intrastate."
    return Step("Interstate share", working, exact_percent(group.share), group.share_section)


def _pvu(group: UsageGroup, pvu: Fraction) -> Step:
    carrier = group.pvu_a or 0
    source = "No PVU-A was in force" if group.pvu_a is None else "PVU-A is as an audit revised it"
    if group.pvu_report:
        source = f"PVU-A is from {_report_named(group.pvu_report)}"
    working = f"PVU-A {carrier}% + PVU-B {group.pvu_b}% × (100% − {carrier}%). {source}; PVU-B is the company's."
    return Step("PVU", working, exact_percent(pvu), group.pvu_section, group.pvu_report_id)


def _rounded(quantity: int, share: Fraction, unit: str) -> str:
    return f"{quantity:,} × {exact_percent(share)} = {format_exact(quantity * share, 4)}, to the nearest {unit}."


def _minute_steps(group: UsageGroup, jurisdiction: Jurisdiction) -> Iterator[Step]:
    total_ms = group.time.total_ms
    measured = "As estimated." if group.estimated else "The calls' durations added up, as the switch measured them."
    yield Step("Seconds", measured, _seconds(total_ms))
    exact = format_exact(Fraction(total_ms, 60_000), 6)
    yield Step("Minutes", f"{_seconds(total_ms)} ÷ 60 = {exact}, rounded up.", counted(group.minutes, "minute"))
    yield _piu(group)
    yield _share(group)
    yield Step(
        "Interstate minutes", _rounded(group.minutes, group.share, "minute"), counted(group.interstate, "minute")
    )
    if jurisdiction is Jurisdiction.INTERSTATE:
        return
    states_part = group.minutes - group.interstate
    rest = f"{group.minutes:,} − {group.interstate:,} interstate"
    if group.pvu is not None:
        yield _pvu(group, group.pvu)
        working = f"{rest} leaves {_rounded(states_part, group.pvu, 'minute')} These take interstate rates."
        yield Step("VoIP minutes", working, counted(group.voip, "minute"), group.pvu_section)
        rest += f" − {group.voip:,} VoIP"
    if jurisdiction is Jurisdiction.INTRASTATE:
        yield Step("Intrastate minutes", f"{rest}.", counted(group.intrastate, "minute"))


def _query_steps(group: UsageGroup, jurisdiction: Jurisdiction) -> Iterator[Step]:
    yield Step(
        "Queries", "Each toll-free call is one query, answered or not.", counted(group.calls, "query", "queries")
    )
    yield _piu(group)
    working = _rounded(group.calls, Fraction(group.piu, 100), "query")
    yield Step("Interstate queries", working, counted(group.interstate_queries, "query", "queries"))
    if jurisdiction is Jurisdiction.INTRASTATE:
        working = f"{group.calls:,} − {group.interstate_queries:,} interstate."
        yield Step("Intrastate queries", working, counted(group.intrastate_queries, "query", "queries"))


def _price_steps(line: InvoiceLine) -> Iterator[Step]:
    factors = [f"{line.quantity:,}"]
    if line.miles is not None:
        working = f"{line.miles_between}: the square root of a tenth of (ΔV² + ΔH²), rounded up."
        yield Step("Miles", working, counted(line.miles, "mile"))
        factors.append(counted(line.miles, "mile"))
    if line.billing_percent:
        shared = "this rate, as an intermediate carrier" if line.miles is None else "those miles"
        yield Step("Billing percent", f"The company's meet-point share of {shared}.", f"{line.billing_percent}%")
        factors.append(f"{line.billing_percent}%")
    if line.tandems is not None:
        yield Step("Tandems", "The tandem switches on this office's route.", f"{line.tandems}")
        factors.append(counted(line.tandems, "tandem"))
    working = (
        f"{line.description}, per {Unit(line.unit).label.lower()}, {line.rate_source or f'from {line.tariff_name}'}."
    )
    if line.illustrative and not line.rate_source:
        working += " This rate is illustrative, not filed."
    yield Step("Rate", working, f"${line.rate}", line.section)
    dollars = line.usage_dollars()
    working = f"{' × '.join(factors)} × ${line.rate} = ${format_exact(dollars)}, to the nearest cent."
    yield Step("Amount", working, format_money(line.cents))
