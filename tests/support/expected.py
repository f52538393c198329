"""Compares a replay with a scenario's expected.txt, whose lines are `fact = value`. Zeros are left unsaid."""

from collections import Counter
from decimal import Decimal

_NAMING_FIELDS = {
    "usage": ("end_office", "traffic", "route", "jurisdiction", "element"),
    "calls": ("element",),
    "late_charge": ("for_bill",),
    "interest": ("for_bill",),
}
_EVENT_FACTS = {"outcome", "read", "accepted", "duplicate", "rejected", "interval", "standard_date"}


def expected_facts(folder):
    return dict(line.split(" = ") for line in (folder / "expected.txt").read_text().splitlines())


def replayed_facts(output):
    facts = {}
    for bill in output["bills"]:
        sums = Counter({name: Decimal(bill[name]) for name in ("current_charges", "balance_due")})
        for line in bill["lines"]:
            fields = [line[name] for name in _NAMING_FIELDS.get(line["kind"], ())]
            sums[" ".join([line["kind"], *fields])] += Decimal(line["amount"])
        for group in bill["usage"]:
            for part in ("interstate", "intrastate", "voip"):
                sums[f"minutes {group['end_office']} {group['traffic']} {group['route']} {part}"] += group[part]
        if said := {name: str(value) for name, value in sums.items() if value}:
            said |= {name: bill[name] for name in ("date", "due", "dispute_by")}
            facts |= {f"{bill['account']} {bill['month']} {name}": value for name, value in said.items()}
    for event_id, result in output.get("events", {}).items():
        known = {name: value for name, value in result.items() if name in _EVENT_FACTS and value is not None}
        facts |= {f"event {event_id} {name}": str(value) for name, value in known.items()}
    return facts
