from decimal import Decimal

import pytest

from billing.deposits.services import close_account
from billing.orders import disconnections
from billing.orders.cancellations import cancel_order
from billing.orders.deadlines import enforce_order_deadlines
from billing.orders.disconnections import charge_termination
from billing.orders.provisioning import take_service
from billing.orders.services import sketch_change
from tests.support.books import refused
from tests.support.ordering import change, charged, confirmed, fresh, ready, taken
from tests.support.telco import amounts, day


def trunks(telco, number="PA-5101", **more):
    """Ten trunks from September 1, at $125.00 a month."""
    return telco.service(telco.account(number), None, element="trunk_port", quantity=10, piu=100, **more)


def recurring_through(telco, account, last):
    telco.bill_until(account, last)
    return sum(cents for invoice in account.invoices.all() for cents in amounts(invoice, "recurring"))


def test_a_disconnection_takes_30_days_notice_and_then_completes_by_itself(telco):
    service = trunks(telco)
    order = change(service, "disconnection", "2026-09-10", wanted=day("2026-09-15"))
    with refused("ends the service on October 10, 2026 at the latest"):
        confirmed(order, due="2026-10-11")
    with refused("is still open"):
        change(service, "move_within", "2026-09-11")
    confirmed(order, due="2026-10-10")
    enforce_order_deadlines(now=day("2026-10-11"))
    assert (fresh(order).status, recurring_through(telco, service.account, "2026-11-05")) == (
        "completed",
        12_500 + 4167,
    )


def test_some_of_the_trunks_can_go_and_the_rest_run_on_undisturbed(telco):
    service = trunks(telco)
    telco.bill_until(service.account, "2026-10-05")
    confirmed(change(service, "disconnection", "2026-10-06", quantity=4), due="2026-10-15")
    assert amounts(telco.bill_until(service.account, "2026-11-05"), "recurring") == [-2500, 7500]
    assert [fresh(service).quantity_on(day(each)) for each in ("2026-10-15", "2026-10-16")] == [10, 6]


@pytest.mark.parametrize("quantity", [4, 10])
def test_the_minimum_period_shown_is_the_one_billed(telco, quantity):
    service = trunks(telco)
    order = confirmed(change(service, "disconnection", "2026-09-02", quantity=quantity), due="2026-09-06")
    shown = disconnections.outlook(fresh(order)).minimum_cents
    assert (shown, recurring_through(telco, service.account, "2026-09-05")) == (quantity * 1000, 12_500)


@pytest.mark.parametrize("quantity", [4, 10])
def test_a_disconnection_can_be_cancelled_until_its_last_day(telco, quantity):
    service = trunks(telco)
    order = confirmed(change(service, "disconnection", "2026-09-10", quantity=quantity))
    telco.bill_until(service.account, "2026-10-05")
    with refused("ended on October 10"):
        cancel_order(order=order, today=day("2026-10-11"))
    cancel_order(order=order, today=day("2026-10-10"))
    assert recurring_through(telco, service.account, "2026-11-05") == 3 * 12_500


def term(telco, number):
    return telco.service(telco.account(number), term_ends=day("2027-10-31"))


def test_the_rest_of_a_term_is_discounted_at_prime_with_the_costs_that_staff_enter(telco):
    service = term(telco, "VA-5101")
    assert (
        disconnections.outlook(
            sketch_change(service=service, kind="disconnection", today=day("2026-10-01"))
        ).remaining_cents
        == 1_200_000
    )
    order = confirmed(change(service, "disconnection", "2026-10-01"))
    enforce_order_deadlines(now=day("2026-11-10"))
    with refused("before November 4"):
        charge_termination(order=order, prime_percent=Decimal(6), today=day("2026-11-03"))
    with refused("Give the prime rate"):
        charge_termination(order=order, today=day("2026-11-04"))
    costs = {"unpaid_one_time": Decimal(100), "third_party": Decimal(20), "avoided": Decimal(3)}
    charge_termination(order=order, prime_percent=Decimal(6), today=day("2026-11-04"), **costs)
    assert charged(order) == [1_161_893 + 11_700]


@pytest.mark.parametrize(("number", "cents"), [("PA-5101", 1_161_893), ("CT-5101", 1_200_000)])
def test_ending_for_cause_needs_no_notice_and_no_prime_rate(telco, number, cents):
    order = change(term(telco, number), "disconnection", "2026-10-31", for_cause=True, by_staff=True)
    with refused("The company ended this service"):
        cancel_order(order=order, today=day("2026-10-31"))
    assert charged(charge_termination(order=order, today=day("2026-10-31"))) == [cents]


@pytest.mark.parametrize(
    ("number", "kind", "cents", "services"),
    [
        ("PA-5101", "move_within", 18_750, 1),
        ("PA-5101", "move_away", 37_500, 2),
        ("VA-5101", "change_of_type", 37_500, 2),
        ("PA-5101", "change_of_features", 37_500, 2),
        ("CT-5101", "change_of_features", 18_750, 1),
    ],
)
def test_what_each_move_and_change_costs(telco, number, kind, cents, services):
    service = trunks(telco, number)
    order = taken(change(service, kind, "2026-09-10"))
    assert (charged(order), service.account.services.count()) == ([cents], services)


def test_a_move_to_another_building_owes_the_old_minimum_and_keeps_the_term(telco):
    old = trunks(telco, term_ends=day("2027-08-31"))
    new = taken(confirmed(change(old, "move_away", "2026-09-02"), due="2026-09-16")).started.get()
    assert (fresh(old).last_day, new.first_day, new.term_ends) == (day("2026-09-15"), day("2026-09-16"), old.term_ends)
    assert recurring_through(telco, old.account, "2026-09-05") == 12_500 + 6250


def test_an_administrative_change_is_free(telco):
    service = trunks(telco)
    order = confirmed(change(service, "administrative_change", "2026-09-10", label="TG-9"))
    assert (order.status, charged(order), fresh(service).label) == ("completed", [], "TG-9")


def test_a_term_that_ends_within_the_minimum_period_does_not_replace_it(telco):
    service = telco.service(telco.account(), term_ends=day("2026-09-05"))
    confirmed(change(service, "disconnection", "2026-09-02"), due="2026-09-04")
    assert recurring_through(telco, service.account, "2026-09-05") == 100_000


def test_a_closed_account_gets_no_service_back(telco):
    service = trunks(telco)
    order = confirmed(change(service, "disconnection", "2026-09-10"))
    close_account(account=service.account, today=order.confirmed_date)
    with refused("was closed"):
        cancel_order(order=order, today=order.confirmed_date)


def test_the_rest_of_a_service_waits_for_a_postponed_move_of_part_of_it(telco):
    service = trunks(telco)
    take_service(
        order=ready(change(service, "move_away", "2026-09-02", quantity=9)),
        postponed_to=day("2027-01-01"),
        today=day("2026-10-05"),
    )
    with refused("after December 31"):
        change(service, "disconnection", "2026-10-10")
