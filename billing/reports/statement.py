"""An account's bills, payments and credits over a period, with a running balance."""

from dataclasses import dataclass
from datetime import date

from billing.accounts.models import Account
from billing.ledger.models import CUSTOMER_BOOKS, EntryKind
from billing.ledger.selectors import signed_cents, total
from billing.reports.period import Period
from billing.reports.report import Cell, Column, Report, money_columns
from tariffs.rules.calendar import format_day


@dataclass
class StatementRow:
    day: date
    description: str
    invoice: str
    cents: int
    balance_cents: int


@dataclass(frozen=True)
class Statement:
    account: Account
    period: Period
    opening_cents: int
    rows: list[StatementRow]

    @property
    def closing_cents(self) -> int:
        return self.opening_cents + sum(row.cents for row in self.rows)

    def report(self) -> Report:
        columns = [
            Column("Date"),
            Column("Description"),
            Column("Invoice"),
            *money_columns("Charges", "Payments and credits"),
            Column("Balance", money=True),
        ]
        rows: list[list[Cell]] = [[self.period.start, "Opening balance", "", None, None, self.opening_cents]]
        for row in self.rows:
            charge, credit = (row.cents, None) if row.cents >= 0 else (None, -row.cents)
            rows.append([row.day, row.description, row.invoice, charge, credit, row.balance_cents])
        return Report("Statement", f"{self.account}, {self.period}", columns, rows)


def statement(account: Account, period: Period) -> Statement:
    """By the day on which each thing was posted, so that a past period's statement never changes."""
    opening = account.entries.filter(posted__lt=period.start).aggregate(owed=total(signed_cents(CUSTOMER_BOOKS)))[
        "owed"
    ]
    entries = (
        account.entries.filter(posted__range=(period.start, period.end)).select_related("bill").order_by("posted", "pk")
    )
    rows: list[StatementRow] = []
    balance = opening
    for entry in entries:
        if not entry.owed_change:
            continue
        balance += entry.owed_change
        if entry.kind == EntryKind.BILL and rows and rows[-1].description == entry.memo:
            rows[-1].cents, rows[-1].balance_cents = rows[-1].cents + entry.owed_change, balance
        else:
            dated = "" if entry.day == entry.posted else f", as of {format_day(entry.day)}"
            rows.append(
                StatementRow(entry.posted, entry.memo + dated, str(entry.bill or ""), entry.owed_change, balance)
            )
    return Statement(account, period, opening, rows)
