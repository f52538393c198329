"""Who owes what, and how much of what was billed has come in."""

from bisect import bisect_left
from collections import defaultdict

from django.db.models import Q, QuerySet

from billing.accounts.models import Account
from billing.ledger.models import Book, Entry, EntryKind, Hold, OpenItem
from billing.ledger.selectors import cents_by, open_cents, signed_cents, total
from billing.reports.period import Period
from billing.reports.report import Cell, Column, Report, money_columns
from tariffs.rules.calendar import format_day

_LAST_DAY_LATE_IN_EACH_COLUMN = (0, 30, 60, 90)
_CREDIT, _DISPUTED = 5, 6


def aged_receivables(accounts: QuerySet[Account], period: Period) -> Report:
    """As the books stood at the end of the period's last day."""
    day = period.end
    entries = Entry.objects.filter(account__in=accounts, posted__lte=day).order_by()
    holds = Hold.objects.filter(Q(released=None) | Q(released__gt=day), bill__account__in=accounts, placed__lte=day)
    disputed = cents_by("bill", holds)
    columns: dict[int, list[int]] = defaultdict(lambda: [0] * 7)
    bills = entries.exclude(bill=None).values_list("account", "bill", "bill__due")
    for account_id, bill_id, due, cents in bills.annotate(open=total(signed_cents([Book.RECEIVABLE]))).exclude(open=0):
        age = bisect_left(_LAST_DAY_LATE_IN_EACH_COLUMN, (day - due).days)
        columns[account_id][age if cents > 0 else _CREDIT] += cents
        columns[account_id][_DISPUTED] += min(max(cents, 0), disputed[bill_id])
    for account_id, cents in entries.values_list("account").annotate(
        credit=total(signed_cents([Book.CUSTOMER_CREDIT]))
    ):
        if cents:
            columns[account_id][_CREDIT] += cents
    rows: list[list[Cell]] = [
        [account.carrier.name, account.number, *cells[:_DISPUTED], sum(cells[:_DISPUTED]), cells[_DISPUTED]]
        for account in accounts.select_related("carrier").order_by("carrier__name", "number")
        if (cells := columns.get(account.pk))
    ]
    ages = ("Not yet due", "1-30 days late", "31-60 days", "61-90 days", "Over 90 days")
    headings = [Column("Carrier"), Column("Account"), *money_columns(*ages, "Credit", "Balance", "Of which disputed")]
    return Report("Aged receivables", f"as of {format_day(day)}", headings, rows)


def billed_against_paid(accounts: QuerySet[Account], period: Period) -> Report:
    """The period's bills, and what has become of them up to now."""
    bills = OpenItem.objects.filter(account__in=accounts, brought_forward=False, date__range=(period.start, period.end))
    entries = Entry.objects.filter(bill__in=bills)
    credited = cents_by("bill", entries.filter(kind=EntryKind.ADJUSTMENT))
    paid = cents_by("bill", entries.filter(kind=EntryKind.APPLICATION))
    paid.subtract(cents_by("bill", entries.exclude(undoes=None)))
    to_credit = cents_by("bill", entries.filter(kind=EntryKind.OVERPAYMENT, undoes=None))
    disputed = cents_by("bill", Hold.objects.filter(bill__in=bills, released=None))
    sums: dict[tuple[str, str], list[int]] = defaultdict(lambda: [0] * 6)
    for bill in bills.select_related("account__carrier").annotate(open=open_cents()):
        key = bill.account.carrier.name, f"{bill.month:%Y-%m}"
        cells = (bill.cents, credited[bill.pk], paid[bill.pk], to_credit[bill.pk], bill.open, disputed[bill.pk])
        sums[key] = [so_far + cell for so_far, cell in zip(sums[key], cells, strict=True)]
    headings = [
        Column("Carrier"),
        Column("Month"),
        *money_columns("Billed", "Credited", "Paid", "Moved to credit", "Open", "In dispute"),
    ]
    return Report(
        "Billed against paid", f"bills of {period}", headings, [[*key, *cells] for key, cells in sorted(sums.items())]
    )
