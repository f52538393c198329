"""Sets a carrier's records beside the calls of its bill."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import polars as pl

from billing.crosscheck.findings import THEIR_ROW, as_findings
from billing.crosscheck.matching import Tolerance
from billing.crosscheck.models import FindingKind
from billing.crosscheck.pairing import other_ends
from billing.crosscheck.placing import place_calls
from billing.invoices.models import Invoice
from tariffs.vocabulary import Route, ShareMethod, Traffic

RATED = ("start", "day", "end_office", "traffic", "route", "jurisdiction", "intralata", "duration_ms")
_OUR_CALL = {
    **{name: name for name in ("calling_number", "called_number", "end_office", "traffic", "route")},
    "our_start": "start",
    "our_ms": "duration_ms",
    "our_jurisdiction": "jurisdiction",
    "our_record_id": "record_id",
}
_BOTH = _OUR_CALL | {name: name for name in ("their_start", "their_ms", "their_jurisdiction", "their_record_id")}
_BOTH["file_line"] = "line"
_OTHER_END = (
    "Not taken off: this is the other end of a call in the file. Both ends are our customers', and both are billed."
)


@dataclass(frozen=True)
class Comparison:
    billed: pl.DataFrame
    """The bill's calls, each with `matched`."""
    as_they_have_it: pl.DataFrame
    """The calls that the bill would carry if the file were right."""
    findings: pl.DataFrame
    matched: int
    elsewhere: int
    unpriced: int
    """Calls only in the file that cannot be put on a line."""


def compare(
    invoice: Invoice,
    months: Sequence[date],
    ours: pl.DataFrame,
    theirs: pl.DataFrame,
    pairs: pl.DataFrame,
    tolerance: Tolerance,
) -> Comparison:
    """The `id` of each call is its place on its side."""
    on_bill = pl.col("elsewhere").is_null()
    billed = ours.filter(on_bill).with_columns(matched=pl.col("id").is_in(pairs["our"].implode()))
    pairs = pairs.with_columns(elsewhere=ours["elsewhere"].gather(pairs["our"]))
    here = pairs.filter(on_bill).sort("our")
    both = _side_by_side(invoice, ours[here["our"]], theirs[here["their"]])
    longer = (pl.col("duration_ms") - pl.col("their_ms")).abs() > tolerance.duration_ms
    moved = (pl.col("their_jurisdiction") != pl.col("jurisdiction")).fill_null(False)

    rest = theirs.join(here, left_on="id", right_on="their", how="anti", maintain_order="left").join(
        pairs.select("elsewhere", id="their"), on="id", how="left", maintain_order="left"
    )
    rest = _sorted_out(invoice, months, rest, billed)
    only_theirs = rest.filter(kind=FindingKind.ONLY_THEIRS.value)
    query = (pl.col("duration_ms") == 0) & (pl.col("traffic") == Traffic.TOLL_FREE.value)
    only_ours = billed.filter(~pl.col("matched"))
    matched = ours.select("id", "calling", "called", "direction", "start", "duration_ms")[pairs["our"]]
    stands = pl.col("id").is_in(other_ends(only_ours, matched, tolerance))
    findings = [
        as_findings(
            only_ours,
            FindingKind.ONLY_OURS,
            **_OUR_CALL,
            note=pl.when(stands)
            .then(pl.lit(_OTHER_END))
            .when(query)
            .then(pl.lit("Unanswered, but its database query is charged.")),
        ),
        as_findings(both.filter(longer), FindingKind.DIFFERENT_LENGTH, **_BOTH),
        as_findings(both.filter(moved), FindingKind.DIFFERENT_JURISDICTION, **_BOTH, note=_by_piu(invoice)),
        as_findings(
            rest,
            pl.col("kind"),
            **THEIR_ROW,
            traffic="traffic",
            route="route",
            their_jurisdiction="jurisdiction",
            note="note",
        ),
    ]
    corrected = both.with_columns(
        duration_ms=pl.when(longer).then("their_ms").otherwise("duration_ms"),
        jurisdiction=pl.coalesce("their_jurisdiction", "jurisdiction"),
    )
    return Comparison(
        billed=billed,
        as_they_have_it=pl.concat(
            [
                each.select(RATED)
                for each in (corrected, only_ours.filter(stands), only_theirs.filter(pl.col("note").is_null()))
            ]
        ),
        findings=pl.concat(findings),
        matched=both.height,
        elsewhere=only_theirs["elsewhere"].count(),
        unpriced=only_theirs["note"].count() - only_theirs["elsewhere"].count(),
    )


def _side_by_side(invoice: Invoice, ours: pl.DataFrame, theirs: pl.DataFrame) -> pl.DataFrame:
    """The file's jurisdiction is the one that it states, or the one shown by a number that our record lacks."""
    stated = theirs["stated"].replace("", None)
    knows_more = (ours["calling"] == "") & (theirs["calling"] != "")
    knows_more |= (theirs["lrn"] != "") & (theirs["lrn"] != ours["lrn"])
    if (places := (knows_more & stated.is_null()).arg_true()).len():
        rows = theirs[places].with_columns(
            ours[places].select("direction", "end_office"),
            lrn=pl.when(pl.col("lrn") == "").then(ours["lrn"][places]).otherwise("lrn"),
        )
        shown = place_calls(rows, invoice.account, ours.clear())["jurisdiction"]
        stated = stated.scatter(places, shown.replace(["unknown", "presumed"], [None, None]))
    their_side = theirs.select("line", their_start="start", their_ms="duration_ms", their_record_id="record_id")
    return ours.hstack(their_side).with_columns(their_jurisdiction=stated)


def billed_by_piu(invoice: Invoice) -> list[str]:
    return sorted(set(invoice.groups.filter(share_method=ShareMethod.PIU).values_list("traffic", flat=True)))


def _by_piu(invoice: Invoice) -> pl.Expr:
    note = "The tariff bills this traffic by PIU, so this changes no charge."
    return pl.when(pl.col("traffic").is_in(billed_by_piu(invoice))).then(pl.lit(note))


def _sorted_out(invoice: Invoice, months: Sequence[date], rest: pl.DataFrame, billed: pl.DataFrame) -> pl.DataFrame:
    """Gives each row that is not on the bill its `kind` and `note`. A call without a note is priced."""
    placed = _with_route(invoice, place_calls(rest, invoice.account, billed), billed)
    estimated = pl.any_horizontal(
        pl.lit(False),
        *(
            (pl.col("end_office") == each.office.clli) & pl.col("day").is_between(each.first_day, each.last_day)
            for each in invoice.account.usage_estimates.filter(billed_in=invoice.month, withdrawn=None)
        ),
    )
    recorded, kinds = pl.col("elsewhere").is_not_null(), FindingKind
    outcomes: list[tuple[pl.Expr, FindingKind, str | pl.Expr]] = [
        (pl.col("repeat"), kinds.DUPLICATE, "An earlier row has the same record id, numbers and start."),
        (pl.col("twin") & ~recorded, kinds.DUPLICATE, "An earlier row has the same numbers, start and length."),
        (~pl.col("day").dt.month_start().is_in(months), kinds.OUTSIDE, _outside_period()),
        (pl.col("duration_ms") == 0, kinds.ZERO_LENGTH, "It has no length, and is not on the bill."),
        (recorded, kinds.ONLY_THEIRS, pl.col("elsewhere")),
        (pl.col("foreign").is_not_null(), kinds.OUTSIDE, pl.col("foreign")),
        (estimated, kinds.ONLY_THEIRS, "Not priced: the bill estimates that day's usage at this office."),
        (pl.col("traffic").is_null(), kinds.ONLY_THEIRS, "Not priced: its direction is not known."),
        (pl.col("end_office").is_null(), kinds.ONLY_THEIRS, "Not priced: its end office is not known."),
        (pl.col("route").is_null(), kinds.ONLY_THEIRS, "Not priced: the bill has no calls at this office."),
    ]
    return placed.with_columns(
        kind=pl.coalesce(
            *(pl.when(test).then(pl.lit(kind.value)) for test, kind, _ in outcomes), pl.lit(kinds.ONLY_THEIRS.value)
        ),
        note=pl.coalesce(
            pl.when(test).then(pl.lit(note) if isinstance(note, str) else note) for test, _, note in outcomes
        ),
        jurisdiction=pl.when(pl.col("stated") != "").then("stated").otherwise("jurisdiction"),
    )


def _outside_period() -> pl.Expr:
    return pl.concat_str(pl.lit("It started outside the bill's period."), "elsewhere", separator=" ", ignore_nulls=True)


def _with_route(invoice: Invoice, calls: pl.DataFrame, billed: pl.DataFrame) -> pl.DataFrame:
    """Where the file gives none, the route that most such calls on the bill took. Null at an office not on it."""

    def usual(*key: str) -> pl.DataFrame:
        uses = billed.group_by(*key, "route").len().sort("len", "route", descending=(True, False))
        return uses.unique(key, keep="first").select(*key, pl.col("route").alias(f"by_{key[-1]}"))

    route = pl.coalesce(pl.when(pl.col("route") != "").then("route"), "by_traffic", "by_end_office")
    # Tandem transport cannot be priced at an office without a tandem.
    direct_only = list(invoice.account.offices().filter(tandem=None).values_list("clli", flat=True))
    possible = pl.when(pl.col("end_office").is_in(direct_only) & (pl.col("route") == Route.TANDEM.value))
    return (
        calls.join(usual("end_office", "traffic"), on=("end_office", "traffic"), how="left", maintain_order="left")
        .join(usual("end_office"), on="end_office", how="left", maintain_order="left")
        .with_columns(route=possible.then(pl.lit("")).otherwise("route"))
        .with_columns(route=pl.when(pl.col("by_end_office").is_not_null()).then(route))
    )
