"""Where a telephone number is, by its area code."""

from collections.abc import Mapping
from functools import cache

import holidays
import polars as pl

from billing.common.frames import by_distinct, patched

TOLL_FREE_AREA_CODES = ("800", "833", "844", "855", "866", "877", "888")
ELSEWHERE = "--"
"""A territory or another country: never an end office's own state."""

_NO_AREA, _ABROAD = 0, 1

# In service according to NANPA's report of 2025-11-26, but missing from the phonenumbers library.
_NEWER_CODES = {
    "357": "CA", "436": "OH", "457": "LA", "621": "TX", "624": "NY",
    "679": "MI", "729": "TN", "837": "CA", "861": "IL", "924": "MN",
}  # fmt: skip
_US_TERRITORIES = ("AS", "GU", "MP", "PR", "VI")


@cache
def area_code_regions() -> dict[str, str]:
    """Each geographic area code's state or US territory, or ELSEWHERE."""
    # Imported here: the geocoding data takes about 100 MB, which only an import needs.
    import phonenumbers
    from phonenumbers.geodata import GEOCODE_DATA

    states = {**holidays.country_holidays("US").subdivisions_aliases, "Washington State": "WA", "Washington D.C.": "DC"}
    regions = {}
    # Longest first, so that an area code's own label wins. Some codes have only their exchanges labelled.
    for prefix in sorted((prefix for prefix in GEOCODE_DATA if prefix.startswith("1")), key=len, reverse=True):
        label = GEOCODE_DATA[prefix].get("en", "")
        state = states.get(label, label.rpartition(", ")[2])
        regions[prefix[1:4]] = state if state in states.values() else ELSEWHERE
    for code in map(str, range(200, 1000)):
        country = phonenumbers.region_code_for_number(phonenumbers.parse(f"+1{code}2345678"))
        if country not in (None, "US", "CA"):
            regions[code] = country if country in _US_TERRITORIES else ELSEWHERE
    return _NEWER_CODES | regions


def _dialled(number: pl.Expr) -> pl.Expr:
    return number.str.replace_all(r"[^0-9A-Za-z+]", "")


def area_code(number: pl.Expr) -> pl.Expr:
    """Null unless the number is ten digits after any leading 1 or +1."""
    return _dialled(number).str.extract(r"^(?:\+?1)?([2-9][0-9]{2})[0-9]{7}$")


def area_numbers(numbers: pl.Series) -> pl.Series:
    """Each number's place in `region_table`: its area code, or a place kept for other countries or for no area."""

    def careful(rest: pl.DataFrame) -> pl.DataFrame:
        number = pl.col("number")
        return rest.select(
            area=pl.when(_abroad(number)).then(_ABROAD).otherwise(area_code(number).cast(pl.Int64).fill_null(_NO_AREA))
        )

    area = (numbers.cast(pl.Int64, strict=False) // 10_000_000).fill_null(_NO_AREA)
    plain = (numbers == "") | ((area >= 200) & (numbers.str.len_bytes() == 10))
    rows = numbers.to_frame("number")
    return patched(area.to_frame("area"), ~plain, rows, lambda rest: by_distinct(rest, careful)).to_series()


def prefixes(numbers: pl.Series) -> pl.Series:
    """Each NPA-NXX as a number, or null."""

    def careful(rest: pl.DataFrame) -> pl.DataFrame:
        return rest.select(prefix=_dialled(pl.col("number")).str.extract(r"^(?:\+?1)?([2-9][0-9]{5})[0-9]{4}$"))

    plain = (numbers == "") | ((numbers.str.len_bytes() == 10) & numbers.cast(pl.UInt64, strict=False).is_not_null())
    quick = (numbers.cast(pl.Int64, strict=False) // 10_000).to_frame("prefix")
    return patched(quick, ~plain, numbers.to_frame("number"), careful).to_series()


def region_table(loaded: Mapping[str, str]) -> pl.Series:
    """Null for no place. The `loaded` area codes go before those that Meetpoint ships with."""
    regions = {**area_code_regions(), **loaded, f"{_ABROAD:03}": ELSEWHERE}
    return pl.Series([regions.get(f"{area:03}") or None for area in range(1000)], dtype=pl.String)


def _abroad(number: pl.Expr) -> pl.Expr:
    return _dialled(number).str.contains(r"^(011|\+[2-9])[0-9]+$")


def region(number: pl.Expr) -> pl.Expr:
    """Null when the number is missing, malformed, unassigned or not geographic."""
    known = area_code(number).replace_strict(area_code_regions(), default=None, return_dtype=pl.String)
    return pl.when(_abroad(number)).then(pl.lit(ELSEWHERE)).otherwise(known)
