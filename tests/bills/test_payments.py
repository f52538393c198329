import pytest

from billing.common.refusals import RefusedError
from billing.ledger.models import Payment
from billing.ledger.selectors import balance, open_balance
from billing.ledger.services import reverse_payment
from tests.support.telco import BLUEBIRD, call, day


@pytest.fixture
def two_bills(telco):
    """$17.25 each, of September 5 and October 5."""
    first = telco.billed_account()
    telco.import_calls(call(start_time="2026-09-03T09:00:00"), on="2026-10-01")
    return first, telco.bill("2026-10-05")[0]


def unpaid(*invoices):
    return [open_balance(invoice.open_item) for invoice in invoices]


def test_the_named_bill_comes_first_and_the_rest_goes_to_the_oldest(telco, two_bills):
    telco.pay(two_bills[0].account, "20.00", "2026-10-05", two_bills[1])
    assert unpaid(*two_bills) == [1450, 0]


def test_disputed_money_is_paid_last(telco, two_bills):
    telco.dispute(two_bills[0], "10.00", "2026-10-05")
    telco.pay(two_bills[0].account, "20.00", "2026-10-05")
    assert unpaid(*two_bills) == [1000, 450]


def test_credit_shows_on_the_face_page_and_pays_the_next_bill(telco):
    first = telco.billed_account()
    telco.pay(first.account, "20.00", "2026-09-10", reference="1042")
    telco.import_calls(call(start_time="2026-09-03T09:00:00"), on="2026-10-01")
    [second] = telco.bill("2026-10-05")
    face = second.previous_balance_cents, second.payments_cents, second.balance_forward_cents, second.balance_due_cents
    assert face == (1725, -2000, -275, 1450)
    assert second.activity.get().description == "Payment received: Check 1042"
    assert unpaid(first, second) == [0, 1450]


def test_a_payment_in_a_month_with_no_bill_shows_on_the_next_one(telco):
    first = telco.billed_account()
    telco.pay(first.account, "17.25", "2026-09-10")
    assert telco.bill("2026-10-05") == []
    telco.import_calls(call(start_time="2026-10-03T09:00:00"), on="2026-11-01")
    [later] = telco.bill("2026-11-05")
    assert (later.previous_balance_cents, later.payments_cents, later.balance_due_cents) == (1725, -1725, 1725)


def test_a_reversal_follows_the_money_even_after_it_became_credit(telco):
    first = telco.billed_account()
    mistake = telco.pay(first.account, "30.00", "2026-09-10")
    telco.import_calls(call(start_time="2026-09-03T09:00:00"), on="2026-10-01")
    [second] = telco.bill("2026-10-05")
    telco.pay(first.account, "1.00", "2026-10-06")

    reverse_payment(payment=mistake, reason="Wrong account", today=day("2026-10-07"))
    assert (unpaid(first, second), balance(first.account)) == ([1725, 1625], 3350)
    with pytest.raises(RefusedError, match="already been reversed"):
        reverse_payment(payment=mistake, reason="Again", today=day("2026-10-07"))


@pytest.mark.parametrize(
    ("amount", "more", "reason"),
    [
        ("0", {}, "more than"),
        ("-5", {}, "more than"),
        ("1.005", {}, "whole cents"),
        ("1e30", {}, "too large"),
        ("5", {"received": day("2026-09-11")}, "in the future"),
        ("5", {"received": day("2026-09-09"), "reference": "77"}, "already recorded"),
    ],
)
def test_a_refused_payment_says_why_and_changes_nothing(telco, amount, more, reason):
    account = telco.billed_account().account
    telco.pay(account, "5", "2026-09-09", reference="77")
    with pytest.raises(RefusedError, match=reason):
        telco.pay(account, amount, "2026-09-10", **more)
    assert (Payment.objects.count(), balance(account)) == (1, 1225)


def test_a_payment_cannot_name_another_accounts_bill(telco):
    theirs = telco.billed_account("PA-0522", BLUEBIRD)
    with pytest.raises(RefusedError, match="not on account PA-5101"):
        telco.pay(telco.account(), "5", "2026-09-10", theirs)
