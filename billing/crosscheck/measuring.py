"""The work of a PIU study: each traffic's interstate time, over the time whose jurisdiction is known."""

from collections.abc import Iterator

import polars as pl

from billing.crosscheck import doubts
from billing.crosscheck.findings import THEIR_ROW, as_findings, count_by_kind
from billing.crosscheck.models import FindingKind, Measure, PiuStudy, minutes_of
from billing.crosscheck.our_calls import calls_of_quarter
from billing.crosscheck.placing import place_calls
from billing.crosscheck.running import Outcome, Progress, read_upload
from tariffs.rules.calendar import add_months
from tariffs.vocabulary import Factor, Traffic

_KNOWN = ("interstate", "intrastate")
_DOUBTFUL_ONE_IN = 5


def measure_piu(study: PiuStudy, progress: Progress) -> Outcome:
    records = read_upload(study, study.account, progress, until_percent=60)
    progress("Placing the calls", 60)
    calls = _sorted_out(
        study, place_calls(records.calls, study.account, calls_of_quarter(study.account, study.quarter))
    )
    counted = calls.filter(pl.col("kind").is_null() | (pl.col("kind") == FindingKind.UNPLACED.value))
    ms = {
        f"{name}_ms": (pl.col("duration_ms") * (pl.col("jurisdiction") == name)).sum() for name in (*_KNOWN, "unknown")
    }
    sums = counted.drop_nulls("traffic").group_by("traffic").agg(calls=pl.len(), **ms)
    totals = {row.pop("traffic"): row for row in sums.to_dicts()}
    undirected_ms = int(counted.filter(pl.col("traffic").is_null())["duration_ms"].sum())
    findings = pl.concat(
        [
            as_findings(calls.drop_nulls("kind"), pl.col("kind"), **THEIR_ROW, traffic="traffic", note="note"),
            as_findings(records.unreadable, FindingKind.UNREADABLE, **THEIR_ROW, note="problem"),
        ]
    )
    measures = [Measure(Factor.piu_for(each), **totals[each]) for each in Traffic if each in totals]
    fields = {
        "totals": totals,
        "undirected_ms": undirected_ms,
        "counts": count_by_kind(findings, study.kinds) | {"rows": records.rows, "placed": calls["kind"].null_count()},
        "warnings": [
            *_gaps(study, counted),
            *_much_unknown(measures, undirected_ms),
            *doubts.odd_jurisdictions(counted),
            *doubts.unreadable_rows(records.unreadable.height, "The percents leave them out."),
        ],
        "notes": records.notes,
    }
    return Outcome(findings, fields)


def _sorted_out(study: PiuStudy, calls: pl.DataFrame) -> pl.DataFrame:
    """Gives each call that does not count towards a percent its `kind` and `note`."""
    shown = pl.when(pl.col("jurisdiction").is_in(_KNOWN)).then("jurisdiction").otherwise(pl.lit("unknown"))
    calls = calls.with_columns(jurisdiction=pl.when(pl.col("stated") != "").then("stated").otherwise(shown))
    unknown, kinds = pl.col("jurisdiction") == "unknown", FindingKind
    toll_free = pl.col("traffic") == Traffic.TOLL_FREE.value
    in_quarter = pl.col("day").is_between(study.quarter, study.last_day)
    outcomes = [
        (pl.col("repeat") | pl.col("twin"), kinds.DUPLICATE, pl.lit("An earlier row is the same call.")),
        (~in_quarter, kinds.OUTSIDE, pl.lit("It started outside the quarter.")),
        (pl.col("foreign").is_not_null(), kinds.OUTSIDE, pl.col("foreign")),
        (pl.col("duration_ms") == 0, kinds.ZERO_LENGTH, pl.lit("It has no length.")),
        (pl.col("traffic").is_null(), kinds.UNPLACED, pl.lit("Its direction is not known.")),
        (unknown & toll_free, kinds.UNPLACED, pl.lit("A toll-free number does not show where the call ended.")),
        (unknown, kinds.UNPLACED, pl.lit("The far end's number is missing, or is not in any one place.")),
    ]
    return calls.with_columns(
        kind=pl.coalesce(pl.when(test).then(pl.lit(kind.value)) for test, kind, _ in outcomes),
        note=pl.coalesce(pl.when(test).then(note) for test, _, note in outcomes),
    )


def _gaps(study: PiuStudy, counted: pl.DataFrame) -> Iterator[str]:
    present = set(counted["day"].dt.month_start().unique())
    if not present:
        yield "The file has no calls of this account in this quarter. The rows left out say why."
    elif missing := [month for ahead in range(3) if (month := add_months(study.quarter, ahead)) not in present]:
        months = doubts.listed([f"{month:%B}" for month in missing])
        yield f"The file has no calls in {months}, so the study does not cover the whole quarter."
    if present and study.account.day_of(study.uploaded_at) <= study.last_day:
        yield "The quarter had not ended when the file was sent."


def _much_unknown(measures: list[Measure], undirected_ms: int) -> Iterator[str]:
    for each in measures:
        if each.unknown_ms * _DOUBTFUL_ONE_IN > each.interstate_ms + each.intrastate_ms + each.unknown_ms:
            yield (
                f"{each.factor.label}: the numbers do not show the jurisdiction of {minutes_of(each.unknown_ms):,} "
                "minutes. To count them, state it in a jurisdiction column."
            )
    if undirected_ms:
        yield (
            f"The direction of {minutes_of(undirected_ms):,} minutes is not known, so no percent counts them. "
            "Add a direction column, with O for calls from our customers and T for calls to them."
        )
