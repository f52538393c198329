from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction
from django.urls import reverse as url

from billing.accounts.models import Account, DepositRate
from billing.deposits.selectors import held_cents, unpaid_interest
from billing.deposits.services import release_deposit
from billing.integrity.ledger import ledger_faults
from billing.ledger.models import OpeningBalance
from billing.ledger.selectors import balance
from billing.ledger.services import refund_credit
from billing.reports.general_ledger import journal, revenue
from billing.reports.period import Period
from billing.reports.receivables import aged_receivables, billed_against_paid
from billing.reports.statement import statement
from portal.verification.services import find_faults
from tests.onboarding.old_system import bring, face, reverse, still_open
from tests.support.books import refused
from tests.support.telco import BLUEBIRD, amounts, call, day, staff_client, working

SUMMER = Period(day("2026-06-01"), day("2026-08-31"))


@pytest.fixture
def account(telco):
    return telco.account()


@pytest.fixture
def moved(account):
    """Two invoices of one month, entered newest first, and a credit: $1,379.50 in all."""
    bring(account, "500.00", "88002", "2026-06-25", "2026-08-20")
    bring(account, "1000.00")
    bring(account, "120.50", "", kind="credit")
    return account


def deposit_rate(telco):
    DepositRate.objects.create(company=telco.company, state="PA", start=day("2026-01-01"), percent=Decimal("3.65"))


def test_the_first_bill_brings_the_balance_forward_and_the_second_does_not_again(telco, moved):
    assert find_faults() == []
    telco.import_calls(call())
    telco.pay(moved, "300.00", "2026-08-20")
    (first,) = telco.bill()
    assert face(first) == (137950, -30000, 0, 1725, 109675)
    assert [row.cents for row in first.activity.all()] == [-30000]
    assert still_open(moved) == {"88001": 57950, "88002": 50000, "ETC-000001": 1725}
    (second,) = telco.bill("2026-10-05")
    assert face(second) == (109675, 0, 0, 0, 109675)


def test_payments_go_to_the_oldest_unless_they_name_an_old_invoice(telco, moved, on):
    on("2026-08-20")
    bring(telco.account("PA-5102", BLUEBIRD), "7.00", "88002")
    paying = {"account": moved.pk, "amount": "600.00", "bill": "88002", "method": "ach"}
    assert staff_client().post(url("admin:ledger_payment_add"), paying).status_code == 302
    assert still_open(moved) == {"88001": 90000}


def test_a_payment_that_came_first_goes_to_the_invoice_as_of_its_own_date(telco, account):
    telco.pay(account, "1000.00", "2026-08-12")
    bring(account, "1000.00", through="2026-08-10")
    assert still_open(account) == {}
    assert amounts(telco.bill()[0], "late_charge") == [100]  # Two days at 0.05%.


def test_they_are_in_the_statement_aging_and_journal_and_are_neither_revenue_nor_cash(telco, moved):
    deposit_rate(telco)
    bring(moved, "2000.00", "D-7", "2026-07-01", kind="deposit")
    accounts = Account.objects.all()
    assert [(row.invoice, row.cents) for row in statement(moved, SUMMER).rows] == [
        ("88002", 50000), ("88001", 100000), ("", -12050),
    ]  # fmt: skip
    assert aged_receivables(accounts, SUMMER).rows[0][2:] == [0, 50000, 100000, 0, 0, -12050, 137950, 0]
    books = {}
    for *_, book, debit, credit in journal(accounts, SUMMER).rows:
        books[book] = books.get(book, 0) + (debit or 0) - (credit or 0)
    assert books == {
        "receivable": 150000, "customer_credit": -12050, "deposits_held": -200000, "opening_balances": 62050,
    }  # fmt: skip
    assert revenue(accounts, SUMMER).rows == billed_against_paid(accounts, SUMMER).rows == []


def test_a_deposit_needs_its_rate_and_earns_from_its_date(telco, account):
    with refused("deposit rate for PA"):
        bring(account, "2000.00", "", "2026-07-01", kind="deposit")
    deposit_rate(telco)
    opening = bring(account, "2000.00", "", "2026-07-01", kind="deposit")
    assert (balance(account), held_cents(account)) == (0, 200000)
    assert unpaid_interest(account, day("2026-08-20"))[0] == 1000  # 50 days at 20 cents.
    release_deposit(account=account, refund=False, today=day("2026-08-20"))
    assert balance(account) == -201000
    with refused("since been released"):
        reverse(opening)


@pytest.mark.parametrize(
    ("number", "due", "through", "cents"),
    [
        ("PA-5101", "2026-07-10", None, []),
        ("PA-5101", "2026-07-10", "2026-08-10", [1300]),  # 26 more days at 0.05%.
        ("PA-5101", "2026-08-26", "2026-08-10", [500]),  # 10 days from its due date.
        ("VA-5101", "2026-07-10", "2026-08-10", []),  # Charged once, by the old system.
        ("VA-5101", "2026-08-26", "2026-08-10", [1500]),
        ("CT-5101", "2026-07-10", "2026-08-10", [1329]),  # 1.0005^57 − 1.0005^31.
    ],
)
def test_late_charges_are_only_for_days_that_the_old_system_did_not_charge(telco, number, due, through, cents):
    bring(telco.account(number), "1000.00", due=due, through=through)
    assert amounts(telco.bill()[0], "late_charge") == cents


def test_a_late_charge_follows_payments_and_comes_back_when_the_invoice_is_reversed(telco, account):
    opening = bring(account, "1000.00", through="2026-08-10")
    (first,) = telco.bill()
    assert working(first.lines.get())[1][2] == "$13.00"
    telco.pay(account, "400.00", "2026-09-10", received=day("2026-08-20"))
    # $400 for 10 days and $600 for 56 are $2.00 and $16.80, of which $13.00 is billed.
    assert amounts(telco.bill("2026-10-05")[0], "late_charge") == [580]
    reverse(opening, "2026-10-06")
    (third,) = telco.bill("2026-11-05")
    assert (amounts(third, "late_charge"), third.balance_due_cents) == ([-1880], -40000)


def test_a_reversed_invoice_frees_its_payments_and_can_be_entered_again(telco, moved):
    telco.pay(moved, "700.00", "2026-08-20")
    wrong = moved.opening_balances.get(number="88001")
    reverse(wrong)
    assert (still_open(moved), balance(moved)) == ({}, -32050)
    with refused("already been reversed"):
        reverse(wrong)
    bring(moved, "900.00", on="2026-08-25")
    assert still_open(moved) == {"88001": 70000}
    assert face(telco.bill()[0]) == (127950, -70000, 0, 0, 57950)


def test_a_reversed_credit_opens_what_it_paid(telco, moved):
    telco.bill()
    reverse(moved.opening_balances.get(kind="credit"), "2026-09-10")
    assert still_open(moved) == {"88001": 100000, "88002": 50000}
    assert telco.bill("2026-10-05")[0].balance_due_cents == 150000


def test_a_refunded_credit_cannot_be_reversed_and_a_deposit_can(telco, account):
    deposit_rate(telco)
    credit, deposit = bring(account, "50.00", kind="credit"), bring(account, "80.00", kind="deposit")
    refund_credit(account=account, amount=Decimal(20), today=day("2026-08-20"))
    with refused("$20.00 of this credit has been refunded"):
        reverse(credit)
    reverse(deposit)
    assert held_cents(account) == 0


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"number": "88001"}, "already on PA-5101, as $1,000.00"),
        ({"number": " "}, "needs its number"),
        ({"number": "etc-000001"}, "another invoice prefix"),
        ({"due": None}, "needs a due date"),
        ({"due": "2026-06-09"}, "needs a due date"),
        ({"dated": "2026-08-16"}, "in the future"),
        ({"dated": "2026-09-05", "due": "2026-10-05", "on": "2026-09-05"}, "billed twice"),
        ({"through": "2026-06-09"}, "cannot end before"),
        ({"amount": "0"}, "more than $0.00"),
        ({"amount": "1.005"}, "whole cents"),
    ],
)
def test_what_cannot_be_right_is_refused(account, changes, reason):
    bring(account, "1000.00")
    with refused(reason):
        bring(account, **{"amount": "5.00", "number": "X1"} | changes)


def test_they_cannot_be_changed_and_verify_notices_an_altered_entry(moved):
    with pytest.raises(IntegrityError), transaction.atomic():
        OpeningBalance.objects.update(cents=1)
    entries = list(moved.entries.all())
    entries[0].cents += 1
    assert list(ledger_faults(moved, entries)) == [
        f"Entry {entries[0].pk} does not agree with its opening balance: Unpaid invoice 88002 of $500.00 on PA-5101."
    ]


def test_one_entered_after_a_first_bill_of_nothing_is_on_the_next(telco, account):
    telco.service(account, "0.00")
    assert face(telco.bill()[0]) == (0, 0, 0, 0, 0)
    bring(account, "40.00", on="2026-09-10")
    assert telco.bill("2026-10-05")[0].balance_due_cents == 4000
