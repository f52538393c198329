"""What the rest of the product makes of an account with opening balances."""

import pytest
from django.urls import reverse as url
from pytest_django.asserts import assertContains

from billing.banking.services import import_bank_file
from billing.collections.selectors import overdue_bills
from billing.collections.services import pursue_overdue
from tests.onboarding.old_system import bring, face, reverse, still_open
from tests.support.telco import BLUEBIRD, amounts, call, day, staff_client


@pytest.fixture
def account(telco):
    account = telco.account()
    bring(account, "1000.00", through="2026-08-10")
    bring(account, "500.00", "88002", "2026-07-10", "2026-08-09")
    return account


def test_the_portal_and_the_api_show_them(telco, account, on):
    telco.pay(account, "300.00", "2026-08-20")
    (invoice,) = telco.bill()
    on("2026-10-20")
    client = telco.client(account.carrier)
    page = client.get(url("invoice", args=[invoice.pk]))
    assertContains(page, "Balance brought forward")
    assertContains(page, "Unpaid invoice 88002, due Aug 9, 2026")
    assertContains(client.get(url("statement", args=[account.pk]), {"start": "2026-08-01"}), "88001 $300.00")
    assertContains(client.get(url("line", args=[invoice.pk, 1])), "through August 10, 2026")
    (payment,) = client.get("/api/v1/payments/").json()["results"]
    assert payment["applied"] == [{"invoice": None, "invoice_number": "88001", "amount": "300.00"}]
    assertContains(client.get(url("home")), "$1,210.60")  # With $1.50 and $9.10 of late charges.
    for address in (url("deadlines"), url("trends"), "/api/v1/accounts/", f"/api/v1/invoices/{invoice.pk}/"):
        assert client.get(address, follow=True).status_code == 200
    assert staff_client().get(url("admin:index")).status_code == 200


def test_collections_pursue_only_what_was_billed_here(telco, account):
    telco.import_calls(call())
    telco.bill()
    pursue_overdue(now=day("2026-10-20"))
    assert [each.cents for each in overdue_bills(account, day("2026-10-20"))] == [1725 + 1300]
    assert account.collection_cases.get().steps.get().cents == 3025


def test_a_bank_file_pays_the_old_invoice_that_it_names(telco, account, tmp_path):
    bring(telco.account("PA-5102", BLUEBIRD), "7.00")
    rows = "date,amount,invoice,account", "2026-08-20,500,88002,", "2026-08-20,9,88001,PA-5101", "2026-08-20,7,88001,"
    (path := tmp_path / "bank.csv").write_text("\n".join(rows))
    file = import_bank_file(company=telco.company, path=path, today=day("2026-08-21"))
    assert still_open(account) == {"88001": 99100}
    assert "several accounts" in file.rows.get(status="waiting").reason


def test_after_the_first_bill_they_are_adjustments(telco, account):
    telco.bill()
    reverse(account.opening_balances.get(number="88002"), "2026-09-10")
    bring(account, "50.00", "88002", on="2026-09-10")
    assert face(telco.bill("2026-10-05")[0]) == (151300, 0, -45000, 1500, 107800)
    assert [each.cents for each in account.invoices.last().brought_forward] == [100000, 50000]


def test_a_late_charge_that_a_dispute_gave_back_is_not_given_back_again(telco, account):
    (first,) = telco.bill()
    telco.decide(telco.dispute(first, "13.00"), "13.00")
    telco.pay(account, "1000.00", "2026-09-25", received=day("2026-08-10"))
    (second,) = telco.bill("2026-10-05")
    assert (amounts(second, "late_charge"), second.balance_due_cents) == ([], 50000)
