"""The four tables of the Trends page. A chart draws one, and a download holds it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

from django.utils.text import slugify

from billing.reports.report import Column, Report
from billing.trends.figures import Figure, summed
from tariffs.rules.money import format_money
from tariffs.vocabulary import Jurisdiction, LineKind

NO_PLACE = "All other charges"
_BY_JURISDICTION = {each.value: each.label for each in Jurisdiction} | {"": "Other"}
_BY_KIND = {LineKind.CALLS.value: "Calls", LineKind.RECURRING.value: "Monthly charges", "": "Taxes and other"}


@dataclass(frozen=True)
class Series:
    name: str
    shade: int
    """Its place among all that there could be, so that it has one colour in every chart."""


@dataclass(frozen=True)
class Row:
    label: str
    values: list[int]
    month: date | None = None

    @property
    def total(self) -> int:
        return sum(self.values)


@dataclass(frozen=True)
class Table:
    money: bool
    by: str
    series: list[Series]
    rows: list[Row]

    @property
    def title(self) -> str:
        return f"{'Spend' if self.money else 'Minutes'} by {self.by.lower()}"

    @property
    def slug(self) -> str:
        return slugify(self.title)

    @property
    def totals(self) -> Row:
        return added_up("Total", self.rows)

    def shown(self, value: int) -> str:
        return format_money(value) if self.money else f"{value:,}"

    def report(self, scope: str) -> Report:
        headings = [*(each.name for each in self.series), "Total"]
        return Report(
            self.title,
            scope,
            [Column(self.by), *(Column(heading, money=self.money, summed=True) for heading in headings)],
            [[f"{row.month:%Y-%m}" if row.month else row.label, *row.values, row.total] for row in self.rows],
        )


def added_up(label: str, rows: Sequence[Row]) -> Row:
    return Row(label, [sum(column) for column in zip(*(row.values for row in rows), strict=True)])


def trend_tables(figures: Sequence[Figure], months: Sequence[date], *, retail: bool) -> list[Table]:
    """Spend and minutes, by month and by place. Retail bills have one jurisdiction, so they are split by kind."""
    names = _BY_KIND if retail else _BY_JURISDICTION

    def series_of(figure: Figure) -> str:
        key = figure.kind if retail else figure.jurisdiction
        return key if key in names else ""

    def table(money: bool, by: str, key_of: Callable[[Figure], date | str], keys: Sequence[date | str]) -> Table:
        sums = {key: both[money] for key, both in summed(figures, lambda each: (key_of(each), series_of(each))).items()}
        used = [name for name in names if any(value for (_, series), value in sums.items() if series == name)]
        rows = [_row(key, [sums.get((key, name), 0) for name in used]) for key in keys]
        if by != "Month":
            rows = sorted((row for row in rows if any(row.values)), key=lambda row: (row.label == NO_PLACE, -row.total))
        return Table(money, by, [Series(names[name], list(names).index(name)) for name in used], rows)

    has_lines, places = any(each.kind == LineKind.CALLS for each in figures), sorted({each.place for each in figures})
    place = "Telephone line" if retail else "Office or line" if has_lines else "End office"
    return [
        *(table(money, "Month", lambda each: each.month, months) for money in (True, False)),
        *(table(money, place, lambda each: each.place, places) for money in (True, False)),
    ]


def _row(key: date | str, values: list[int]) -> Row:
    return Row(f"{key:%b %Y}", values, key) if isinstance(key, date) else Row(key or NO_PLACE, values)
