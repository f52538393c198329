"""Daily totals become groups, and each group's minutes are split between the jurisdictions."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction

from tariffs.rules.calendar import add_months, month_of
from tariffs.rules.factors import ReportedValue
from tariffs.rules.money import round_half_away
from tariffs.schema import AccessTariff, InterstateTariff
from tariffs.vocabulary import Factor, PiuSource, Route, ShareMethod, Traffic

MS_PER_MINUTE = 60_000


@dataclass(frozen=True)
class CallTime:
    """Calls, and their milliseconds by what each call's own numbers show."""

    calls: int = 0
    interstate_ms: int = 0
    intrastate_ms: int = 0
    unknown_ms: int = 0
    presumed_ms: int = 0
    """Unknown, but presumed intrastate whenever a default PIU is used."""

    @property
    def total_ms(self) -> int:
        return self.interstate_ms + self.intrastate_ms + self.unknown_ms + self.presumed_ms

    def __add__(self, other: "CallTime") -> "CallTime":
        return CallTime(
            self.calls + other.calls,
            self.interstate_ms + other.interstate_ms,
            self.intrastate_ms + other.intrastate_ms,
            self.unknown_ms + other.unknown_ms,
            self.presumed_ms + other.presumed_ms,
        )


@dataclass(frozen=True)
class DayUsage:
    day: date
    end_office: str
    traffic: Traffic
    route: Route
    time: CallTime
    estimated: bool = False
    period: str = ""
    lata: str = ""
    """Both are blank unless a rate of that day differs by them."""


@dataclass(frozen=True, order=True)
class GroupKey:
    end_office: str
    start: date
    end: date
    """The first day after the group's period."""
    traffic: Traffic
    route: Route
    estimated: bool = False
    period: str = ""
    lata: str = ""


@dataclass(frozen=True)
class BillFactors:
    """The factors that stand on a bill's date."""

    bill_date: date
    reported: Mapping[Factor, ReportedValue]
    pvu_b: int
    methodology_default: bool = False
    by_office: Mapping[str, Mapping[Factor, ReportedValue]] = field(default_factory=dict)
    """Stands in for `reported` at each office that it names."""

    def at(self, end_office: str) -> "BillFactors":
        return replace(self, reported=self.by_office.get(end_office, self.reported))


@dataclass(frozen=True)
class Piu:
    percent: int
    source: PiuSource
    section: str
    report: ReportedValue | None = None
    measured_from: CallTime | None = None


@dataclass(frozen=True)
class Pvu:
    share: Fraction
    section: str
    company_percent: int
    report: ReportedValue | None


@dataclass(frozen=True)
class SplitGroup:
    key: GroupKey
    time: CallTime
    minutes: int
    piu: Piu
    method: ShareMethod
    method_section: str
    call_share: Fraction
    """The interstate share before any rounding to a whole percent."""
    share: Fraction
    pvu: Pvu | None
    interstate: int
    voip: int
    intrastate: int
    interstate_queries: int
    intrastate_queries: int


def split_usage(
    days: Iterable[DayUsage],
    *,
    tariff: AccessTariff,
    interstate_tariff: InterstateTariff,
    factors: BillFactors,
    further_cuts: Iterable[date] = (),
) -> list[SplitGroup]:
    """`further_cuts` are the days on which this account's own rates change."""
    cuts = sorted({*tariff.usage_change_dates(), *interstate_tariff.usage_change_dates(), *further_cuts})
    groups: dict[GroupKey, CallTime] = defaultdict(CallTime)
    originating: dict[tuple[str, date, bool], CallTime] = defaultdict(CallTime)
    for usage in days:
        start, end = _period_around(usage.day, cuts)
        groups[
            GroupKey(
                usage.end_office, start, end, usage.traffic, usage.route, usage.estimated, usage.period, usage.lata
            )
        ] += usage.time
        if usage.traffic is Traffic.ORIGINATING:
            # An estimate never moves the PIU that recorded calls are billed at.
            for estimated in {usage.estimated, True}:
                originating[usage.end_office, month_of(usage.day), estimated] += usage.time
    return [
        _split(
            key,
            time,
            tariff,
            factors.at(key.end_office),
            originating[key.end_office, month_of(key.start), key.estimated],
        )
        for key, time in sorted(groups.items())
    ]


def _period_around(day: date, cuts: Sequence[date]) -> tuple[date, date]:
    month = month_of(day)
    start = max([month, *(cut for cut in cuts if cut <= day)])
    end = min([add_months(month, 1), *(cut for cut in cuts if cut > day)])
    return start, end


def _split(
    key: GroupKey, time: CallTime, tariff: AccessTariff, factors: BillFactors, originating: CallTime
) -> SplitGroup:
    terms = tariff.jurisdiction.on(factors.bill_date)
    method = terms.share.method_for(key.traffic)
    piu = choose_piu(key.traffic, tariff, factors, originating)
    pvu = _choose_pvu(key, tariff, factors)

    minutes = -(-time.total_ms // MS_PER_MINUTE)
    call_share = _interstate_share(method, time, piu)
    share = Fraction(round_half_away(call_share * 100), 100) if method is ShareMethod.CALLS_ROUNDED else call_share
    interstate = round_half_away(minutes * share)
    voip = round_half_away((minutes - interstate) * pvu.share) if pvu else 0
    queries = time.calls if key.traffic is Traffic.TOLL_FREE else 0
    interstate_queries = round_half_away(Fraction(queries * piu.percent, 100))
    return SplitGroup(
        key=key,
        time=time,
        minutes=minutes,
        piu=piu,
        method=method,
        method_section=terms.section,
        call_share=call_share,
        share=share,
        pvu=pvu,
        interstate=interstate,
        voip=voip,
        intrastate=minutes - interstate - voip,
        interstate_queries=interstate_queries,
        intrastate_queries=queries - interstate_queries,
    )


def choose_piu(traffic: Traffic, tariff: AccessTariff, factors: BillFactors, originating: CallTime) -> Piu:
    """`originating` is the bill's originating calls of the same end office and month."""
    terms = tariff.jurisdiction.on(factors.bill_date)
    if factors.methodology_default and tariff.methodology:
        methodology = tariff.methodology.on(factors.bill_date)
        return Piu(methodology.default_piu, PiuSource.METHODOLOGY_DEFAULT, methodology.section)
    if report := factors.reported.get(Factor.piu_for(traffic)):
        return Piu(report.percent, PiuSource.REPORTED, tariff.piu_reports.on(report.received).section, report)
    known_ms = originating.interstate_ms + originating.intrastate_ms
    if traffic in terms.measured_piu_for and known_ms:
        percent = round_half_away(Fraction(100 * originating.interstate_ms, known_ms))
        return Piu(percent, PiuSource.MEASURED, terms.section, measured_from=originating)
    return Piu(terms.default_piu, PiuSource.DEFAULT, terms.section)


def apportioned_ms(time: CallTime, source: PiuSource) -> int:
    """The time that the PIU divides, because the calls themselves do not say."""
    by_default = source in (PiuSource.DEFAULT, PiuSource.METHODOLOGY_DEFAULT)
    return time.unknown_ms + (0 if by_default else time.presumed_ms)


def _interstate_share(method: ShareMethod, time: CallTime, piu: Piu) -> Fraction:
    factor = Fraction(piu.percent, 100)
    if method is ShareMethod.PIU or not time.total_ms:
        return factor
    return (time.interstate_ms + apportioned_ms(time, piu.source) * factor) / time.total_ms


def _choose_pvu(key: GroupKey, tariff: AccessTariff, factors: BillFactors) -> Pvu | None:
    terms = tariff.pvu_terms(key.traffic, key.start)
    report = factors.reported.get(Factor.PVU_A)
    if terms is None or (report is None and terms.without_pvu_a == "zero"):
        return None
    carrier = Fraction(report.percent if report else 0, 100)
    return Pvu(carrier + Fraction(factors.pvu_b, 100) * (1 - carrier), terms.section, factors.pvu_b, report)
