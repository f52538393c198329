from decimal import Decimal

import pytest

from billing.orders.cancellations import cancel_order, charge_cancellation, note_oral_cancellation
from billing.orders.deadlines import enforce_order_deadlines
from billing.orders.quotes import accept_quote, quote_construction
from billing.orders.supplements import accept_supplement, change_date, change_design, change_size, decline_supplement
from tests.support.books import refused
from tests.support.ordering import charged, confirmed, fresh, ready, taken
from tests.support.telco import day

TODAY = day("2026-09-15")


@pytest.fixture
def priced_virginia(telco, settings):
    rates = {"service_date_change": "40", "design_change": "100"}
    charges = ", ".join(f'{code}: {{rates: [{{from: 2003-05-08, rate: "{rate}"}}]}}' for code, rate in rates.items())
    (settings.TARIFF_FOLDER / "granite-va.yaml").write_text(f"extends: granite-va\ncharges: {{{charges}}}")
    return confirmed(telco.order(telco.account("VA-5101"), piu=25))


def test_before_confirmation_a_change_is_free_and_immediate(telco):
    order = telco.order(telco.account())
    change_size(order=order, trunks=5, today=TODAY)
    change_date(order=order, wanted=day("2026-10-01"), today=TODAY)
    change_design(
        order=order, text="Via the tandem.", design={"route": "tandem", "traffic_estimate": 9000}, today=TODAY
    )
    order = fresh(order)
    assert (order.standard_date, order.interval, order.route) == (day("2026-10-10"), "expedited", "tandem")
    with refused("latest date that can be ordered"):
        change_date(order=order, wanted=day("2027-04-11"), today=TODAY)
    assert (cancel_order(order=order, today=TODAY).status, charged(order)) == ("done", [])


def test_virginia_charges_each_date_and_design_change_in_full(priced_virginia):
    order = priced_virginia
    later = change_date(order=order, wanted=day("2026-11-07"), today=TODAY)
    with refused("Supplement 1 to order PON-1 is not settled"):
        change_design(order=order, text="Add SS7.", today=TODAY)
    accept_supplement(supplement=later, today=TODAY)
    with refused("needs the point codes"):
        change_design(order=order, text="Add SS7.", design={"ss7": True}, today=TODAY)
    design = change_design(order=order, text="Add SS7.", design={"ss7": True, "point_codes": "1-1-1"}, today=TODAY)
    assert not fresh(order).ss7
    accept_supplement(supplement=design, today=TODAY)
    assert (fresh(order).confirmed_date, fresh(order).ss7, charged(order)) == (day("2026-11-07"), True, [4000, 10_000])
    with refused("awaits no answer"):
        accept_supplement(supplement=design, today=TODAY)


def test_virginia_cancels_and_reissues_an_order_that_slips_over_30_days_in_all(priced_virginia):
    order = priced_virginia
    accept_supplement(supplement=change_date(order=order, wanted=day("2026-10-28"), today=TODAY), today=TODAY)
    supplement = accept_supplement(
        supplement=change_date(order=order, wanted=day("2026-11-08"), today=TODAY), today=TODAY
    )
    again = order.followed_by.get()
    assert (fresh(order).status, supplement.status) == ("cancelled", "cost_to_follow")
    assert (again.pon, again.status, again.wanted, again.trunks) == ("PON-1-2", "submitted", day("2026-11-08"), 4)


def test_more_trunks_are_a_new_order_in_virginia_and_a_supplement_in_pennsylvania(telco, priced_virginia):
    change_size(order=priced_virginia, trunks=10, today=TODAY)
    added = priced_virginia.followed_by.get()
    assert (fresh(priced_virginia).trunks, added.trunks, added.interval) == (4, 6, "standard")

    order = confirmed(telco.order(telco.account()))
    decline_supplement(supplement=change_size(order=order, trunks=99, today=TODAY), reason="No ports.", today=TODAY)
    accept_supplement(supplement=change_size(order=order, trunks=10, today=TODAY), due=day("2026-10-15"), today=TODAY)
    assert taken(fresh(order)).started.get().quantity == 10


def test_expediting_a_confirmed_order(telco):
    order = confirmed(telco.order(telco.account(), trunks=19, piu=100))
    accept_supplement(
        supplement=change_date(order=order, wanted=day("2026-09-20"), today=TODAY), due=day("2026-09-30"), today=TODAY
    )
    assert charged(taken(fresh(order))) == [60_000, 20_000]


def test_fewer_trunks_count_at_once_and_cost_what_was_spent(telco):
    order = confirmed(telco.order(telco.account()))
    supplement = change_size(order=order, trunks=3, today=TODAY)
    assert fresh(order).trunks == 3
    with refused("enter only what was spent"):
        charge_cancellation(supplement=supplement, spent=Decimal(80), salvage=Decimal(5), today=TODAY)
    charge_cancellation(supplement=supplement, spent=Decimal(80), today=TODAY)
    with refused("no cost to enter"):
        charge_cancellation(supplement=supplement, spent=Decimal(80), today=TODAY)
    assert charged(order) == [8000]


@pytest.mark.parametrize(("spent", "cents"), [(200, [17_000]), (900, [29_500]), (20, [])])
def test_connecticut_takes_off_salvage_and_caps_the_cost(telco, spent, cents):
    order = confirmed(telco.order(telco.account("CT-5101"), piu=100))
    supplement = cancel_order(order=order, today=TODAY)
    charge_cancellation(
        supplement=supplement, spent=Decimal(spent), salvage=Decimal(30), third_party=Decimal(20), today=TODAY
    )
    assert charged(order) == cents


@pytest.mark.parametrize(("cancelled", "status"), [("2026-11-07", "cost_to_follow"), ("2026-11-08", "done")])
def test_cancelling_is_free_once_the_company_is_over_30_days_late(telco, cancelled, status):
    assert cancel_order(order=confirmed(telco.order(telco.account())), today=day(cancelled)).status == status


@pytest.mark.parametrize(("written", "status"), [(True, "cancelled"), (False, "in_service")])
def test_an_oral_cancellation_holds_off_the_31st_day_for_ten_days(telco, written, status):
    order = ready(telco.order(telco.account()))
    note_oral_cancellation(order=order, today=day("2026-11-05"))
    enforce_order_deadlines(now=day("2026-11-15"))
    if written:
        assert cancel_order(order=order, today=day("2026-11-15")).received == day("2026-11-05")
    enforce_order_deadlines(now=day("2026-11-16"))
    assert (fresh(order).status, fresh(order).billed_from) == (status, None if written else day("2026-11-08"))


def test_connecticut_takes_no_oral_cancellation(telco):
    order = telco.order(telco.account("CT-5101"))
    with refused("only in writing"):
        note_oral_cancellation(order=order, today=TODAY)


def test_a_reissued_order_keeps_its_quote_and_is_not_charged_as_expedited(telco):
    order = telco.order(telco.account("VA-5101"), piu=100)
    quote = quote_construction(order=order, description="Fiber", one_time=Decimal(9000), open_until=TODAY, today=TODAY)
    accept_quote(order=order, quote=quote.pk, today=TODAY)
    late = day("2026-10-30")
    accept_supplement(
        supplement=change_date(order=confirmed(order, TODAY), wanted=day("2026-11-10"), today=late), today=late
    )
    assert charged(taken(order.followed_by.get())) == [22_500, 900_000]


def test_an_advance_order_is_reissued_by_its_bhmc_and_is_never_added_to_a_year_early(telco):
    order = confirmed(telco.order(telco.account("VA-5101"), trunks=None, bhmc=720, wanted=day("2027-10-01")))
    with refused("latest date that can be ordered"):
        change_size(order=order, trunks=22, today=TODAY)
    accept_supplement(supplement=change_date(order=order, wanted=day("2027-12-01"), today=TODAY), today=TODAY)
    assert order.followed_by.get().interval == "advance"


def test_an_order_cancelled_by_word_of_mouth_cannot_be_confirmed(telco):
    order = telco.order(telco.account())
    note_oral_cancellation(order=order, today=TODAY)
    with refused("not settled yet"):
        confirmed(order, TODAY)


def test_a_design_change_to_a_ready_order_needs_a_new_date(telco):
    today = day("2026-11-06")
    supplement = change_design(order=ready(telco.order(telco.account())), text="Another frame.", today=today)
    with refused("must be made ready again"):
        accept_supplement(supplement=supplement, today=today)


def test_a_notice_that_is_over_30_days_late_leaves_time_to_cancel_free(telco):
    order = ready(telco.order(telco.account()), "2026-11-20")
    enforce_order_deadlines(now=day("2026-11-25"))
    assert cancel_order(order=order, today=day("2026-11-25")).status == "done"
