"""Flags a PIU that jumps from the one before, or is far from what the calls show."""

from collections import defaultdict
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from billing.audits.history import measured_percent
from billing.audits.models import FactorFlag, FlagKind, Subject, audit_terms
from billing.common.refusals import RefusedError, entered_text
from billing.factors.models import FactorReport, FactorValue, ReportSource
from billing.factors.selectors import reported_values
from billing.invoices.models import Invoice
from tariffs.rules.factors import values_in_force
from tariffs.rules.usage import MS_PER_MINUTE, CallTime
from tariffs.vocabulary import Factor, Traffic

USUAL_JUMP_POINTS = 5
"""Where a tariff sets no figure, a flag only informs staff and allows no extra audit."""
LEAST_MEASURED_MINUTES = 1000


def flag_jumps(*, instance: FactorReport, **_: Any) -> None:
    terms = audit_terms(instance.account, Subject.PIU, instance.received)
    if terms is None or instance.source != ReportSource.REPORT:
        return
    earlier = [
        each
        for each in reported_values(instance.account)
        if (each.received, each.report_id) < (instance.received, instance.pk)
    ]
    office = instance.office
    previous = values_in_force(
        earlier, date.max, lata=office.lata if office else instance.lata, end_office=office.clli if office else ""
    )
    limit = USUAL_JUMP_POINTS if terms.flag_move_over is None else terms.flag_move_over
    for value in instance.values.exclude(factor=Factor.PVU_A):
        before = previous.get(Factor(value.factor))
        if before and (move := abs(value.percent - before.percent)) > limit:
            explanation = (
                f"{Factor(value.factor).label} moved {move} points, from {before.percent}% to {value.percent}%."
            )
            FactorFlag.objects.create(
                value=value, kind=FlagKind.JUMP, raised=instance.received, explanation=explanation
            )


def flag_gaps(*, instance: Invoice, **_: Any) -> None:
    """Each reported value is held against the calls that it was applied to. Toll-free calls show no jurisdiction."""
    if not instance.group_count:
        return
    terms = audit_terms(instance.account, Subject.PIU, instance.date)
    if terms is None:
        return
    times: dict[tuple[int | None, Factor, int], CallTime] = defaultdict(CallTime)
    for group in instance.groups.filter(piu_report__isnull=False, estimate_basis="").exclude(traffic=Traffic.TOLL_FREE):
        times[group.piu_report_id, Factor.piu_for(Traffic(group.traffic)), group.piu] += group.time
    for (report_id, factor, reported), time in times.items():
        measured, known_minutes = measured_percent(time), (time.interstate_ms + time.intrastate_ms) // MS_PER_MINUTE
        if (
            measured is not None
            and known_minutes >= LEAST_MEASURED_MINUTES
            and abs(reported - measured) > terms.flag_gap_over
        ):
            explanation = (
                f"{factor.label} is reported as {reported}%, but the calls on invoice {instance} show {measured}%."
            )
            FactorFlag.objects.get_or_create(
                value=FactorValue.objects.get(report=report_id, factor=factor),
                kind=FlagKind.GAP,
                defaults={"raised": instance.date, "explanation": explanation},
            )


def waiting_flags() -> QuerySet[FactorFlag]:
    return FactorFlag.objects.filter(audit=None, dismissed_because="")


@transaction.atomic
def dismiss_flag(*, flag: FactorFlag, reason: str, by: str = "") -> None:
    reason = entered_text(reason, field="reason", asking="Give the reason.")
    flag = FactorFlag.objects.select_for_update().get(pk=flag.pk)
    if not waiting_flags().contains(flag):
        raise RefusedError("This flag has been dealt with.")
    flag.dismissed_because = f"{reason} {by}".strip()[:500]
    flag.save(update_fields=["dismissed_because"])
