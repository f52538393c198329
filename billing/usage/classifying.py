"""Gives each checked call its traffic, route and jurisdiction, or the cause for which it is held."""

from functools import partial

import polars as pl

from billing.common.frames import by_distinct
from billing.usage import numbering
from billing.usage.directory import Directory, hold_cause
from billing.usage.models import HoldCause
from tariffs.vocabulary import Route, Traffic

CALL_JURISDICTIONS = ("interstate", "intrastate", "unknown", "presumed")
"""What a call's own numbers show. `presumed` is unknown, but intrastate whenever a default PIU is used."""


def classify_calls(calls: pl.DataFrame, directory: Directory) -> pl.DataFrame:
    originating = pl.col("direction") == "O"
    ends = calls.select(
        far_end=pl.when(originating).then("called_number").otherwise("calling_number"),
        lrn=pl.when(~originating & pl.col("lrn_first")).then("lrn").otherwise(pl.lit("")),
    )
    areas = calls.select(
        "tariff_code",
        "state",
        originating=originating,
        far_area=numbering.area_numbers(ends["far_end"]),
        lrn_area=numbering.area_numbers(ends["lrn"]),
    )
    calls = calls.with_columns(by_distinct(areas, partial(_classify, directory=directory)))
    calls = calls.with_columns(intralata=_intralata(calls, ends, directory))
    if not calls.select(
        (pl.col("unknown_trunk") | ~(pl.col("day") >= pl.col("rates_from")).fill_null(False)).any()
    ).item():
        calls = calls.with_columns(cause=pl.lit(None, pl.String))
    else:
        unknown_trunk = pl.when("unknown_trunk").then(pl.lit(HoldCause.UNKNOWN_TRUNK.value))
        calls = calls.with_columns(cause=unknown_trunk.otherwise(hold_cause(pl.col("day"))))
    return calls.with_columns(route=_route()) if (calls["route"] == "").any() else calls


def _intralata(calls: pl.DataFrame, ends: pl.DataFrame, directory: Directory) -> pl.Expr:
    """False where the far end's LATA is not known."""
    if not directory.latas_by_prefix:
        return pl.lit(False)
    latas = {int(prefix): lata for prefix, lata in directory.latas_by_prefix.items()}

    def lata_of(numbers: pl.Series) -> pl.Series:
        return numbering.prefixes(numbers).replace_strict(latas, default=None, return_dtype=pl.String)

    return (pl.coalesce(lata_of(ends["lrn"]), lata_of(ends["far_end"])) == calls["office_lata"]).fill_null(False)


def _classify(areas: pl.DataFrame, *, directory: Directory) -> pl.DataFrame:
    regions = pl.lit(directory.regions)
    return areas.with_columns(
        dialled_area=pl.when("originating").then(pl.col("far_area").cast(pl.String)),
        far_region=pl.coalesce(regions.gather(pl.col("lrn_area")), regions.gather(pl.col("far_area"))),
    ).select(traffic=_traffic(pl.col("originating")), jurisdiction=_jurisdiction(directory))


def _traffic(originating: pl.Expr) -> pl.Expr:
    return (
        pl.when(~originating)
        .then(pl.lit(Traffic.TERMINATING.value))
        .when(pl.col("dialled_area").is_in(numbering.TOLL_FREE_AREA_CODES))
        .then(pl.lit(Traffic.TOLL_FREE.value))
        .otherwise(pl.lit(Traffic.ORIGINATING.value))
    )


def _route() -> pl.Expr:
    # A held call keeps its blank until its office is known.
    stands = (pl.col("route") != "") | pl.col("cause").is_not_null()
    usual = pl.when("has_tandem").then(pl.lit(Route.TANDEM.value)).otherwise(pl.lit(Route.DIRECT.value))
    return pl.when(stands).then("route").otherwise(usual)


def _jurisdiction(directory: Directory) -> pl.Expr:
    presumed = pl.any_horizontal(
        pl.lit(False),
        *(
            (pl.col("tariff_code") == code) & pl.col("dialled_area").is_in(area_codes)
            for code, area_codes in directory.presumed_intrastate.items()
            if area_codes
        ),
    )
    return (
        pl.when(pl.col("far_region") == pl.col("state"))
        .then(pl.lit("intrastate"))
        .when(pl.col("far_region").is_not_null())
        .then(pl.lit("interstate"))
        .when(presumed)
        .then(pl.lit("presumed"))
        .otherwise(pl.lit("unknown"))
    )
