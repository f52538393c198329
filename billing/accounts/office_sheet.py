"""Adds and corrects offices from a spreadsheet."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.core.files import File
from django.db import transaction

from billing.accounts.models import Company, Office
from billing.accounts.signals import directory_changed
from billing.common.refusals import RefusedError, save_valid
from billing.common.steps import counted
from billing.common.tables import Columns
from billing.common.tables.cells import read_count, read_every_row, read_reference, read_yes_or_no, uploaded_table

COLUMNS = Columns(
    required=("clli", "v", "h"),
    optional=(
        "state", "lata", "tandem", "tandem_count", "host", "territory", "billing_percent", "intermediate",
        "time_zone", "prefixes",
    ),
    other_names={"end_office": "clli", "v_coordinate": "v", "h_coordinate": "h", "npa_nxx": "prefixes"},
)  # fmt: skip
MOST_ROWS = 5000
FIXED_BY_CALLS = ("company", "clli", "state", "time_zone")
"""Stored calls were matched, timed and told apart from their duplicates by these."""

_LINKS = ("tandem", "host")


@dataclass(frozen=True)
class LoadedOffices:
    added: list[str]
    changed: list[str]
    unchanged: int

    def __str__(self) -> str:
        changed = f" ({', '.join(self.changed[:20])})" if self.changed else ""
        return (
            f"{counted(len(self.added), 'office')} added, {len(self.changed)} changed{changed}, "
            f"{self.unchanged} as before."
        )


@transaction.atomic
def load_offices(*, company: Company, upload: "File[Any]") -> LoadedOffices:
    """Whole or not at all. A blank cell leaves an existing office's value as it is."""
    table = uploaded_table(upload, COLUMNS, most_rows=MOST_ROWS, strict=True)
    before = _snapshot(company)
    seen: set[str] = set()

    def save(row: Mapping[str, Any]) -> str:
        if (clli := str(row["clli"]).upper()) in seen:
            raise RefusedError(f"{clli} is listed twice.")
        seen.add(clli)
        _save(company, clli, row)
        return clli

    listed = read_every_row(table, save)
    read_every_row(table, _link)  # Afterwards, since a tandem may be listed below the offices that use it.
    directory_changed.send(Office)
    after = _snapshot(company)
    added = [clli for clli in listed if clli not in before]
    changed = [clli for clli in listed if clli in before and before[clli] != after[clli]]
    return LoadedOffices(added, changed, len(listed) - len(added) - len(changed))


def _snapshot(company: Company) -> dict[str, Any]:
    return {office["clli"]: office for office in company.offices.values()}


def _save(company: Company, clli: str, row: Mapping[str, Any]) -> None:
    office = Office.objects.filter(clli=clli).first() or Office(company=company, clli=clli, state=clli[4:6])
    if office.company != company:
        raise RefusedError(f"{clli} is an office of {office.company}.")
    for name, value in _values(row).items():
        if name in FIXED_BY_CALLS and office.pk and value != getattr(office, name) and office.daily_totals.exists():
            raise RefusedError(f"{clli} has stored calls, so its {name.replace('_', ' ')} cannot change.")
        setattr(office, name, value)
    save_valid(office)


def _values(row: Mapping[str, Any]) -> dict[str, Any]:
    readers: dict[str, Any] = {
        "state": str.upper,
        "lata": lambda text: str(read_count(text, "LATA")),
        "v": lambda text: read_count(text, "V"),
        "h": lambda text: read_count(text, "H"),
        "tandem_count": lambda text: read_count(text, "The tandem count"),
        "territory": str.lower,
        "billing_percent": _percent,
        "intermediate": lambda text: read_yes_or_no(text, "Intermediate"),
        "time_zone": str,
        "prefixes": _prefixes,
    }
    return {name: read(row[name]) for name, read in readers.items() if row[name]}


def _percent(text: str) -> Decimal:
    if not (found := re.fullmatch(r"([0-9]{1,3}(?:[.,][0-9]{1,2})?)\s?(%?)", text)):
        raise RefusedError(f"The billing percent {text[:40]!r} is not a number from 0 to 100.")
    percent = Decimal(found[1].replace(",", "."))
    if 0 < percent <= 1 and not found[2]:  # A cell that shows 40% holds 0.4.
        raise RefusedError(
            f"The billing percent {text} could mean {percent * 100:.0f}%. Write it as plain 40, not 40%."
        )
    return percent


def _prefixes(text: str) -> list[str]:
    prefix = r"\(?([2-9][0-9]{2})\)?[-. ]?([0-9]{3})(?:\.0)?(?![0-9])"
    if re.sub(rf"{prefix}|[\s,;/|]", "", read_reference(text)):
        raise RefusedError(f"{text[:40]!r} is not a list of prefixes such as 215-555 610-555.")
    return ["".join(digits) for digits in re.findall(prefix, text)]


def _link(row: Mapping[str, Any]) -> None:
    office = Office.objects.get(clli=row["clli"].upper())
    for name in filter(row.get, _LINKS):
        if not (other := Office.objects.filter(clli=row[name].upper()).first()):
            raise RefusedError(f"The {name} {row[name][:40]} is neither in the file nor an office already.")
        setattr(office, name, other)
        save_valid(office)
