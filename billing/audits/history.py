"""Month by month, the PIU that was reported against the one that the calls show."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from billing.accounts.models import Account
from billing.invoices.models import UsageGroup
from tariffs.rules.calendar import add_months, month_of
from tariffs.rules.money import round_half_away
from tariffs.rules.usage import CallTime
from tariffs.vocabulary import Traffic

MONTHS_SHOWN = 24


@dataclass(frozen=True)
class PiuMonth:
    month: date
    traffic: Traffic
    minutes: int
    reported: int | None
    """Weighted by minutes, where offices differ. None when the bill used no report."""
    measured: int | None


def measured_percent(time: CallTime) -> int | None:
    known_ms = time.interstate_ms + time.intrastate_ms
    return round_half_away(Fraction(100 * time.interstate_ms, known_ms)) if known_ms else None


def piu_history(account: Account, today: date) -> list[PiuMonth]:
    """From the recorded calls that have been billed, by the month of the calls."""
    billed = UsageGroup.objects.filter(
        invoice__account=account, estimate_basis="", first_day__gte=add_months(month_of(today), -MONTHS_SHOWN)
    )
    months: dict[tuple[date, Traffic], list[UsageGroup]] = defaultdict(list)
    for group in billed.exclude(traffic=Traffic.TOLL_FREE):
        months[month_of(group.first_day), Traffic(group.traffic)].append(group)
    history = []
    for (month, traffic), groups in sorted(months.items()):
        by_report = [group for group in groups if group.piu_report_id]
        weight = sum(group.minutes for group in by_report)
        reported = (
            round_half_away(Fraction(sum(group.piu * group.minutes for group in by_report), weight)) if weight else None
        )
        measured = measured_percent(sum((group.time for group in groups), CallTime()))
        history.append(PiuMonth(month, traffic, sum(group.minutes for group in groups), reported, measured))
    return history
