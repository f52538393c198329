from decimal import Decimal

import pytest

from billing.accounts.models import Office
from billing.common.refusals import RefusedError
from billing.retail import construction, services
from billing.retail.completing import complete_order
from billing.retail.selectors import possible_requests
from tests.support.retail import FLAT, LINE, OTHER_LINE, add, by_element, carry_out, line, shop
from tests.support.telco import amounts, day

SEPTEMBER = day("2026-09-01")


@pytest.mark.parametrize(("lines", "installation"), [(3, 9000), (4, 20500), (10, 20500), (11, 35000)])
def test_an_order_is_billed_as_its_estimate_said(telco, lines, installation):
    account, quantities = shop(telco), {FLAT: lines, "call_waiting": lines, "additional_listing": 1}
    estimate = services.sketch_addition(account=account, quantities=quantities, today=SEPTEMBER).estimate
    add(account, quantities, *(f"515-555-01{number:02}" for number in range(lines)))
    [invoice] = telco.bill()
    assert by_element(invoice, "one_time") == {"service_order_charge": 2900, "installation": installation}
    assert estimate.one_time_cents == 2900 + installation
    assert estimate.monthly_cents == sum(amounts(invoice, "recurring")) == lines * (3180 + 848) + 689
    assert account.services.filter(label="5155550100").count() == 2


def test_a_line_takes_its_rate_groups_price_and_its_exchanges_extended_area(telco):
    account = shop(telco, territory="frontier", exchange="le mars")
    add(account, {"business_flat_rate_line": 2}, LINE, OTHER_LINE)
    assert by_element(telco.bill()[0], "recurring") == {"business_flat_rate_line": 5720, "eas_le_mars": 462}
    assert possible_requests(account.services.filter(element="eas_le_mars")[0]) == []

    carry_out(account.services.get(label=LINE, comes_with=None), "disconnect", "2026-09-30")
    assert by_element(telco.bill("2026-10-05")[0], "recurring") == {"business_flat_rate_line": 2860, "eas_le_mars": 231}


def test_an_exchange_in_two_rate_groups_must_say_which(telco):
    with pytest.raises(RefusedError, match="Say which rate group of Ames: 1, 2"):
        shop(telco, exchange="Ames")


@pytest.mark.parametrize(
    ("quantities", "more", "message"),
    [
        ({}, {}, "at least one item"),
        ({"installation": 1}, {}, "cannot be ordered"),
        ({"eis_analog_line": 1}, {}, "cannot be ordered"),
        ({"centrex_access_line": 1}, {}, "cannot be ordered"),
        ({"call_waiting": 0}, {}, "from 1 to"),
        ({"call_waiting": 1}, {"line": OTHER_LINE}, "no such line"),
        ({FLAT: 1}, {"line": LINE}, "apart from"),
        ({FLAT: 1}, {"wanted": day("2026-08-31")}, "Choose a day"),
    ],
)
def test_an_impossible_order_is_refused(telco, quantities, more, message):
    line(account := shop(telco))
    with pytest.raises(RefusedError, match=message):
        services.order_additions(account=account, quantities=quantities, today=SEPTEMBER, **more)
    assert not account.retail_orders.exists()


def test_new_lines_need_free_numbers_and_an_order_completes_once(telco):
    line(shop(telco, "IA-1002", "Example Feed and Grain"))
    account = shop(telco)
    order = services.order_additions(account=account, quantities={FLAT: 1}, today=SEPTEMBER)
    for numbers, message in (
        ([], "Give 1 different"),
        ([LINE], "in service on account IA-1002"),
        (["12"], "ten-digit"),
    ):
        with pytest.raises(RefusedError, match=message):
            complete_order(order=order, numbers=numbers, today=SEPTEMBER)
    complete_order(order=order, numbers=[OTHER_LINE], today=SEPTEMBER)
    with pytest.raises(RefusedError, match="is completed"):
        complete_order(order=order, numbers=["5155550103"], today=SEPTEMBER)
    assert (account.services.count(), account.pending_charges.count()) == (1, 2)


def test_a_circuits_miles_can_be_measured_between_its_ends(telco):
    account = shop(telco)
    order = services.order_additions(account=account, quantities={"ds1_mileage_per_mile": 10}, today=SEPTEMBER)
    complete_order(order=order, circuit_ends=(telco.tandem, Office.objects.get(clli="PHLAPAXADS0")), today=SEPTEMBER)
    assert amounts(telco.bill()[0], "recurring") == [12 * 1166]


def test_a_suspended_line_costs_nothing_until_it_is_restored_and_has_no_second_minimum(telco):
    account = shop(telco)
    add(account, {FLAT: 1, "call_waiting": 1}, LINE)
    telco.bill()
    carry_out(account.services.get(element=FLAT), "suspend", "2026-10-15")
    assert by_element(telco.bill("2026-10-15")[0], "recurring") == {FLAT: 1590, "call_waiting": 424}
    assert amounts(telco.bill("2026-11-05")[0], "recurring") == []

    restored = carry_out(account.services.get(element=FLAT), "restore", "2026-11-21").started.get(element=FLAT)
    assert possible_requests(account.services.earliest("pk")) == []
    carry_out(restored, "disconnect", "2026-11-30")
    [invoice] = telco.bill("2026-12-05")
    assert by_element(invoice, "recurring") == {FLAT: 1060, "call_waiting": 283}
    assert by_element(invoice, "one_time") == {"restoral_of_service": 3300}


def test_a_suspension_in_the_first_month_bills_no_day_twice(telco):
    service = line(account := shop(telco), on="2026-09-01")
    carry_out(service, "suspend", "2026-09-10")
    carry_out(service, "restore", "2026-09-20")
    telco.bill("2026-10-05")
    assert [sum(amounts(invoice, "recurring")) for invoice in account.invoices.all()] == [3180, 3180]


def test_work_on_a_cancelled_order_costs_at_most_its_minimum(telco):
    order = services.order_additions(account=shop(telco), quantities={FLAT: 1}, today=SEPTEMBER)
    services.confirm_order(order=order, due=day("2026-09-09"), today=SEPTEMBER)
    services.cancel_order(order=order, today=SEPTEMBER)
    assert services.charge_work_done(order=order, spent=Decimal(900), today=SEPTEMBER).cents == 2900 + 9000 + 3180
    with pytest.raises(RefusedError, match="no work left"):
        services.charge_work_done(order=order, spent=Decimal(1), today=SEPTEMBER)


@pytest.mark.parametrize("last_day", ["2027-08-31", "2027-09-20"])
def test_leaving_early_owes_the_months_left_of_the_construction_at_six_percent(telco, last_day):
    service = line(shop(telco), on="2026-09-01")
    agreed = {"reference": "SC-1", "cost": Decimal(30_000), "salvage": Decimal(1000), "term_months": 24}
    agreement = construction.agree_construction(service=service, today=SEPTEMBER, **agreed)
    with pytest.raises(RefusedError, match="has not ended"):
        construction.settle(agreement=agreement, salvage=Decimal(6000), today=SEPTEMBER)

    carry_out(service, "disconnect", last_day)
    assert list(construction.to_settle(day(last_day))) == [agreement]
    # Twelve months of $1,000, a part month counted as a whole one.
    assert construction.settle(agreement=agreement, salvage=Decimal(6000), today=day(last_day)).cents == 1_161_893
    with pytest.raises(RefusedError, match="was settled"):
        construction.settle(agreement=agreement, salvage=Decimal(0), today=day(last_day))
    assert not construction.to_settle(day(last_day))


@pytest.mark.parametrize("first_day", ["2027-02-01", "2027-02-10", "2027-03-15"])
def test_suspending_restoring_and_leaving_in_the_first_month_costs_exactly_that_month(telco, first_day):
    service = line(account := shop(telco, opened=first_day), on=first_day)
    carry_out(service, "suspend", first_day)
    carry_out(service, "restore", first_day), carry_out(service, "disconnect", first_day)
    telco.bill("2027-05-05")
    assert sum(sum(amounts(invoice, "recurring")) for invoice in account.invoices.all()) == 3180


def test_a_suspended_line_keeps_its_number(telco):
    carry_out(line(shop(telco)), "suspend", "2026-09-20")
    with pytest.raises(RefusedError, match="is suspended on account IA-1001"):
        add(shop(telco, "IA-1002", "Example Feed and Grain"), {FLAT: 1}, LINE, on="2026-10-01")


def test_a_suspension_of_no_whole_day_costs_no_more_than_the_month_and_can_be_repeated(telco):
    service = line(account := shop(telco), on="2026-09-01")
    carry_out(service, "suspend", "2026-10-19"), carry_out(service, "restore", "2026-10-19")
    assert amounts(telco.bill("2026-10-20")[-1], "recurring") == [3180]
    carry_out(service, "suspend", "2026-10-25")
    assert possible_requests(account.services.get()) == ["restore", "disconnect"]


def test_the_review_says_what_a_line_already_has_and_what_is_owed_on_leaving_early(telco):
    add(account := shop(telco), {FLAT: 1, "hunting": 1}, LINE)
    again = services.sketch_addition(account=account, quantities={"hunting": 1}, line=LINE, today=SEPTEMBER)
    assert again.notes == ["515-555-0101 already has Hunting. You would pay for it again."]
    leaving = services.sketch_request(
        service=account.services.get(element="hunting"), kind="disconnect", today=SEPTEMBER
    )
    assert leaving.notes == ["Hunting is billed through September 30, 2026, the end of its minimum period."]
