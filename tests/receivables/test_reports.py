import io
import zipfile
from collections import Counter
from decimal import Decimal

import fastexcel
import pytest

from billing.accounts.models import Account
from billing.charges.services import adjust_next_bill
from billing.ledger.selectors import balance
from billing.reports.general_ledger import journal, revenue
from billing.reports.period import Period
from billing.reports.receivables import aged_receivables, billed_against_paid
from billing.reports.statement import statement
from tests.support.telco import NORTHWIND, call, csv_rows, day, staff_client

REPORTS = "/admin/reports/ledgerreport/"


def period(start, end):
    return Period(day(start), day(end))


@pytest.fixture
def account(telco):
    """Billed $1,118.98 on September 5 and $1,100.00 on October 5; $400 paid, $100 upheld and $50 in dispute."""
    account = telco.account()
    account.taxes.create(name="Tax", percent=10)
    telco.service(account)
    telco.import_calls(call())
    [september] = telco.bill()
    telco.decide(telco.dispute(september, "100.00", line=2), "100.00")
    telco.pay(account, "400.00", "2026-10-02", received=day("2026-09-28"), reference="=1+1")
    telco.bill("2026-10-05")
    telco.dispute(september, "50.00", "2026-10-06", line=2)
    return account


def test_the_statement_runs_from_the_opening_balance_to_what_is_owed(account):
    found = statement(account, period("2026-09-06", "2026-10-31"))
    assert [(row.description, row.cents, row.balance_cents) for row in found.rows] == [
        (f"{account.invoices.last().disputes.last()} upheld on invoice ETC-000001", -10_000, 101_898),
        ("Payment received: Check =1+1, as of September 28, 2026", -40_000, 61_898),
        ("Invoice ETC-000002", 110_000, 171_898),
    ]
    assert (found.opening_cents, found.closing_cents) == (111_898, balance(account))


@pytest.mark.parametrize(
    ("today", "cells"),
    [
        ("2026-09-30", [101_898, 0, 0, 0, 0, 0, 101_898, 0]),
        ("2026-10-05", [171_898, 0, 0, 0, 0, 0, 171_898, 0]),
        ("2026-11-04", [110_000, 61_898, 0, 0, 0, 0, 171_898, 5_000]),
        ("2026-11-05", [0, 110_000, 61_898, 0, 0, 0, 171_898, 5_000]),
        ("2027-01-04", [0, 0, 0, 110_000, 61_898, 0, 171_898, 5_000]),
    ],
)
def test_aging_shows_the_books_as_they_stood_that_day(account, today, cells):
    assert aged_receivables(Account.objects.all(), period(today, today)).rows == [[NORTHWIND, "PA-5101", *cells]]


def test_billed_against_paid_crosses_to_what_is_open(telco, account):
    telco.pay(account, "5000.00", "2026-10-07")
    adjust_next_bill(account=account, amount=Decimal(-2000), reason="Goodwill", today=day("2026-10-08"))
    telco.bill("2026-11-05")
    rows = billed_against_paid(Account.objects.all(), period("2026-09-01", "2026-11-30")).rows
    assert rows[0] == [NORTHWIND, "2026-09", 111_898, 10_000, 101_898, 0, 0, 5_000]
    assert [billed - credited - paid + moved - left for _, _, billed, credited, paid, moved, left, _ in rows] == [0] * 3


def test_revenue_ties_to_the_journal_and_the_journal_balances(account):
    september = period("2026-09-01", "2026-09-30")
    earned, entries = revenue(Account.objects.all(), september), journal(Account.objects.all(), september)
    assert [(row[2], row[4], row[-1]) for row in earned.rows] == [
        ("originating_access", 1725, 1725),
        ("special_arrangement", 100_000, 100_000),
        ("dispute", None, -10_000),
    ]
    credits = Counter()
    for *_, book, debit, credit in entries.rows:
        credits[book] += (credit or 0) - (debit or 0)
    assert credits == {
        "intrastate_revenue": 101_725,
        "adjustments": -10_000,
        "taxes_payable": 10_173,
        "receivable": -101_898,
    }
    assert (entries.totals[-2], earned.totals[-1]) == (entries.totals[-1], 91_725)


@pytest.mark.parametrize("name", ["aging", "paid", "revenue", "journal", "statement"])
def test_each_report_has_the_same_figures_on_screen_in_csv_and_in_a_workbook(account, name):
    staff, query = staff_client(), {"report": name, "start": "2026-09-01", "end": "2026-10-31", "account": account.pk}
    report = staff.get(REPORTS, query).context["report"]
    heading, place = next((each.heading, place) for place, each in enumerate(report.columns) if each.summed)
    rows = csv_rows(staff.get(REPORTS, query | {"format": "csv"}))
    sheet = fastexcel.read_excel(staff.get(REPORTS, query | {"format": "xlsx"}).getvalue()).load_sheet(0).to_polars()
    in_csv = sum(Decimal(row[heading] or 0) for row in rows)
    assert report.totals[place] == in_csv * 100 == round((sheet[heading][-1] or 0) * 100)
    assert len(report.rows) == len(rows) == sheet.height - 1 > 0


@pytest.mark.parametrize("name", ["=1+1", "{=1+1}"])
def test_text_in_a_download_never_runs_as_a_formula(account, name):
    account.carrier.name = name
    account.carrier.save()
    staff = staff_client()
    assert not csv_rows(staff.get(REPORTS, {"format": "csv"}))[0]["Carrier"].startswith("=")
    with zipfile.ZipFile(io.BytesIO(staff.get(REPORTS, {"format": "xlsx"}).getvalue())) as workbook:
        assert b"<f" not in workbook.read("xl/worksheets/sheet1.xml")
        assert name.encode() in workbook.read("xl/sharedStrings.xml")


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"start": "2026-10-02", "end": "2026-10-01"}, "cannot start after it ends"),
        ({"end": "soon"}, "valid date"),
        ({"end": "0001-01-01"}, "Check the year"),
    ],
)
def test_a_wrong_period_gets_a_message(telco, account, query, message):
    assert message in staff_client().get(REPORTS, {"report": "journal", **query}).text
    carrier = telco.client(account.carrier)
    assert message in carrier.get(f"/statements/{account.pk}/", query).text
    assert carrier.get(f"/api/v1/accounts/{account.pk}/statement/", query).status_code == 400
