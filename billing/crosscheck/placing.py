"""Works out what a carrier's file leaves unsaid about a call: its direction, office, traffic and jurisdiction."""

from datetime import date

import polars as pl

from billing.accounts.models import Account
from billing.usage import numbering
from billing.usage.classifying import classify_calls
from billing.usage.directory import Directory

_ORIGINATING = pl.col("direction") == "O"
_LOCAL = pl.when(_ORIGINATING).then("calling").when(pl.col("direction") == "T").then("called").otherwise(pl.lit(""))


def place_calls(calls: pl.DataFrame, account: Account, known: pl.DataFrame) -> pl.DataFrame:
    """Fills in `direction` and `end_office` where the account's `known` calls or its offices' prefixes tell them.

    Adds `traffic`, `jurisdiction`, `intralata`, and `foreign`: why the call is not this account's, or null.
    """
    directory, offices = Directory.load(), {office.clli: office for office in account.offices()}
    numbers = known.select("end_office", number=_LOCAL).filter(pl.col("number") != "")
    prefixes = pl.DataFrame(
        [(office.clli, prefix) for office in offices.values() for prefix in office.prefixes],
        schema={"end_office": pl.String, "number": pl.String},
        orient="row",
    )
    seen = numbers.filter(pl.col("number").str.len_bytes() == 10).with_columns(pl.col("number").str.head(6))
    by_number, by_prefix = _usual_office(numbers), _usual_office(pl.concat([prefixes, seen]))

    def office_of(number: pl.Expr) -> pl.Expr:
        return pl.coalesce(_looked_up(number, by_number), _looked_up(number.str.head(6), by_prefix))

    def how_local(name: str) -> pl.Expr:
        exactly = _looked_up(pl.col(name), by_number).is_not_null()
        return exactly.cast(pl.Int8) + office_of(pl.col(name)).is_not_null().cast(pl.Int8)

    if (calls["direction"] == "").any():
        calls = _with_direction(calls, known, lead=how_local("calling") - how_local("called"))
    names = {clli[:8]: clli for clli in offices} | {clli: clli for clli in offices}
    given = pl.col("end_office")
    calls = calls.with_columns(
        office_given=given,
        end_office=pl.when(given == "").then(office_of(_LOCAL)).otherwise(given.replace_strict(names, default=None)),
        local=_LOCAL,
    )
    region = pl.lit(directory.regions.gather(numbering.area_numbers(calls["local"])))
    foreign = (
        pl.when((pl.col("cic") != "") & (pl.col("cic") != account.cic))
        .then(pl.format("CIC {} is not this account's.", "cic"))
        .when(given.is_null() & (pl.col("office_given") != ""))
        .then(pl.format("End office {} is not on this account.", "office_given"))
        .when(given.is_null() & (region != account.state))
        .then(pl.lit(f"The end user's number is not in {account.state}."))
    )
    latas = {clli: office.lata for clli, office in offices.items()}
    calls = calls.with_columns(foreign=foreign, office_lata=given.replace_strict(latas, default=""))
    return calls.with_columns(_classified(calls, account, directory)).drop("office_given", "local", "office_lata")


def _usual_office(numbers: pl.DataFrame) -> pl.DataFrame:
    uses = numbers.group_by("number", "end_office").len().sort("len", "end_office", descending=(True, False))
    return uses.unique("number", keep="first")


def _looked_up(number: pl.Expr, offices: pl.DataFrame) -> pl.Expr:
    if offices.is_empty():
        return number.replace_strict({"": None}, default=None, return_dtype=pl.String)
    return number.replace_strict(offices["number"], offices["end_office"], default=None, return_dtype=pl.String)


def _with_direction(calls: pl.DataFrame, known: pl.DataFrame, *, lead: pl.Expr) -> pl.DataFrame:
    """`lead` is above zero where the calling number is more surely the company's than the called one."""
    ends = ("calling", "called")
    one_way = known.select(*ends, as_recorded="direction").unique().unique(ends, keep="none")
    direction = (
        pl.when(pl.col("direction") != "")
        .then("direction")
        .when(pl.col("as_recorded").is_not_null())
        .then("as_recorded")
        .when(numbering.area_code(pl.col("called")).is_in(numbering.TOLL_FREE_AREA_CODES) & (lead >= 0) | (lead > 0))
        .then(pl.lit("O"))
        .when(lead < 0)
        .then(pl.lit("T"))
        .otherwise(pl.lit(""))
    )
    joined = calls.join(one_way, on=ends, how="left", maintain_order="left")
    return joined.with_columns(direction=direction).drop("as_recorded")


def _classified(calls: pl.DataFrame, account: Account, directory: Directory) -> pl.DataFrame:
    """By the code that classifies the company's own calls. A call without a direction has no traffic."""
    terms = calls.with_columns(
        tariff_code=pl.lit(account.tariff_code),
        state=pl.lit(account.state),
        lrn_first=account.access_tariff.call_detail.lrn_first,
        unknown_trunk=False,
        rates_from=date.min,
        route=pl.lit("any"),
    )
    directed = pl.col("direction") != ""
    return classify_calls(terms, directory).select(
        "intralata", pl.when(directed).then("traffic"), pl.when(directed).then("jurisdiction")
    )
