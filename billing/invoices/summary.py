"""An invoice's lines, arranged as a bill shows them. The page and the PDF share this."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from billing.invoices.models import Invoice, InvoiceLine, LineKind, UsageGroup
from tariffs.vocabulary import Jurisdiction, format_number

Key = TypeVar("Key", bound=Hashable)

_SECTION_TITLES = ("Monthly charges", "Other usage", "Other charges and credits", "Taxes")


@dataclass(frozen=True)
class Lines:
    lines: list[InvoiceLine]

    @property
    def cents(self) -> int:
        return sum(line.cents for line in self.lines)


@dataclass(frozen=True)
class KindTotal(Lines):
    label: str

    @property
    def by_jurisdiction(self) -> list[int | None]:
        grouped = _grouped(self.lines, lambda line: line.jurisdiction)
        return [Lines(grouped[each]).cents if each in grouped else None for each in (*Jurisdiction, "")]


@dataclass(frozen=True)
class ElementTotal(Lines):
    """Usage lines that differ only in their group."""

    @property
    def first(self) -> InvoiceLine:
        return self.lines[0]

    @property
    def quantity(self) -> int:
        return sum(line.quantity or 0 for line in self.lines)


@dataclass(frozen=True)
class GroupLines(Lines):
    group: UsageGroup


@dataclass(frozen=True)
class OfficeUsage(Lines):
    clli: str
    groups: list[GroupLines]

    @property
    def minutes(self) -> int:
        return sum(each.group.minutes for each in self.groups)

    @property
    def elements(self) -> list[ElementTotal]:
        grouped = _grouped(
            self.lines, lambda line: (line.jurisdiction, line.element, line.description, line.rate, line.section)
        )
        return [ElementTotal(lines) for _, lines in sorted(grouped.items(), key=lambda item: item[0][0])]


@dataclass(frozen=True)
class Section(Lines):
    title: str


@dataclass(frozen=True)
class Summary:
    kinds: list[KindTotal]
    total: KindTotal
    sections: list[Section]
    offices: list[OfficeUsage]
    retail: bool = False


def _grouped(lines: Iterable[InvoiceLine], key: Callable[[InvoiceLine], Key]) -> dict[Key, list[InvoiceLine]]:
    grouped = defaultdict(list)
    for line in lines:
        grouped[key(line)].append(line)
    return dict(grouped)


def _section_title(line: InvoiceLine) -> str:
    monthly, other_usage, other, taxes = _SECTION_TITLES
    titles: dict[str, str] = {LineKind.USAGE: other_usage, LineKind.RECURRING: monthly, LineKind.TAX: taxes}
    return "" if line.group_id else titles.get(line.kind, other)


def _of_the_account(title: str) -> str:
    return f"{title}, for the whole account" if title == _SECTION_TITLES[0] else title


def summarize(invoice: Invoice) -> Summary:
    retail = invoice.account.retail
    lines = list(invoice.lines.select_related("service__account") if retail else invoice.lines.all())
    by_number = _grouped(lines, lambda line: line.telephone_number) if retail else {"": lines}
    of_no_number = by_number.pop("", [])
    by_kind = _grouped(lines, lambda line: line.kind)
    by_section = _grouped(of_no_number, _section_title)
    by_group = _grouped(lines, lambda line: line.group_id)
    by_office: dict[str, list[GroupLines]] = defaultdict(list)
    for group in invoice.groups.all():
        by_office[group.end_office].append(GroupLines(by_group.get(group.pk, []), group))
    return Summary(
        kinds=[KindTotal(by_kind[kind], kind.label) for kind in LineKind if kind in by_kind],
        total=KindTotal(lines, "Total current charges"),
        sections=[
            *(
                Section(sorted(each, key=lambda line: line.kind == LineKind.CALLS), f"Line {format_number(number)}")
                for number, each in sorted(by_number.items())
            ),
            *(
                Section(by_section[title], _of_the_account(title) if by_number else title)
                for title in _SECTION_TITLES
                if title in by_section
            ),
        ],
        retail=retail,
        offices=[
            OfficeUsage([line for each in groups for line in each.lines], clli, groups)
            for clli, groups in by_office.items()
        ],
    )
