from decimal import Decimal

import pytest

from billing.accounts.models import Account
from billing.ledger.models import Book
from billing.ledger.selectors import balance, signed_cents, total
from billing.orders.advances import record_advance, reverse_advance
from billing.orders.cancellations import cancel_order
from billing.orders.deadlines import enforce_order_deadlines
from billing.orders.provisioning import (
    give_ready_notice,
    withdraw_confirmation,
)
from billing.orders.supplements import change_size
from billing.reports.general_ledger import revenue
from billing.reports.period import Period
from tests.support.books import refused
from tests.support.ordering import confirmed, fresh, taken
from tests.support.telco import day


@pytest.fixture
def order(telco):
    """$300.00 a month and $725.00 once. Confirmed on Thursday, October 1; Columbus Day does not count."""
    return confirmed(telco.order(telco.account(), trunks=24, piu=100, wanted=day("2027-10-01")), on="2026-10-01")


def pay(order, amount="1025.00", on="2026-10-16", **more):
    return record_advance(order=order, amount=Decimal(amount), today=day(on), **more)


def book(account, name):
    return -account.entries.aggregate(cents=total(signed_cents([name])))["cents"]


def test_unpaid_it_is_cancelled_after_ten_business_days_and_a_part_payment_is_credited(order):
    assert (order.advance_cents, order.advance_due) == (102_500, day("2026-10-16"))
    pay(order, "25.00")
    with refused("has not come"):
        give_ready_notice(order=order, today=day("2026-10-16"))
    enforce_order_deadlines(now=day("2026-10-16"))
    assert fresh(order).status == "confirmed"
    with refused("was due by October 16"):
        pay(order, "1000.00", "2026-10-17")
    enforce_order_deadlines(now=day("2026-10-17"))
    assert (fresh(order).status, balance(order.account)) == ("cancelled", -2500)


def test_it_is_held_apart_and_credited_for_the_part_installed(telco, order):
    pay(order)
    enforce_order_deadlines(now=day("2026-11-01"))
    assert change_size(order=order, trunks=18, today=day("2027-01-05")).status == "done"
    assert (balance(order.account), book(order.account, Book.ORDER_ADVANCES)) == (0, 102_500)
    telco.bill("2027-09-05")
    taken(fresh(order))
    [invoice] = telco.bill("2027-10-05")
    assert (invoice.current_charges_cents, invoice.payments_cents, book(order.account, Book.FORFEITS)) == (
        80_000,
        -76_875,
        25_625,
    )
    rows = revenue(Account.objects.all(), Period(day("2027-01-01"), day("2027-12-31"))).rows
    assert sum(row[-1] for row in rows) == 80_000 + 25_625


def test_the_carrier_forfeits_it_by_cancelling_but_not_when_the_company_does(telco, order):
    other = confirmed(
        telco.order(order.account, pon="P2", trunks=24, piu=100, wanted=day("2027-10-01")), on="2026-10-01"
    )
    pay(order), pay(other)
    assert (cancel_order(order=order, today=day("2026-12-01")).status, balance(order.account)) == ("done", 0)
    withdraw_confirmation(order=other, reason="The office is closing.", today=day("2026-12-01"))
    assert balance(order.account) == -102_500


def test_the_same_money_is_not_taken_twice_and_a_bounced_payment_is_due_again(telco, order):
    telco.pay(order.account, "1025.00", "2026-10-14")
    with refused("may be this same money"):
        pay(order)
    with refused("Only $1,025.00 is due"):
        pay(order, "1025.01")
    pay(order, separate=True)
    with refused("No advance payment is due"):
        pay(order, separate=True)
    assert reverse_advance(order=order, reason="Returned.", today=day("2026-10-20")).advance_due == day("2026-11-03")
