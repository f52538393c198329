from decimal import Decimal

import pytest

from billing.orders import pricing
from billing.orders.cancellations import cancel_order
from billing.orders.constructive import constructive_orders, open_account_for
from billing.orders.deadlines import enforce_order_deadlines
from billing.orders.models import ServiceOrder
from billing.orders.provisioning import (
    close_as_billed_by_hand,
    give_ready_notice,
    reject_order,
    take_service,
)
from billing.orders.quotes import accept_quote, quote_construction
from billing.orders.services import discard_draft, sketch_order
from tests.support.books import mail_to, refused
from tests.support.ordering import charged, confirmed, fresh, ready, taken
from tests.support.telco import BLUEBIRD, amounts, call, day
from tests.support.threads import at_once


def test_an_order_starts_its_service_and_bills_what_its_estimate_said(telco):
    account = telco.account()
    telco.bill()
    estimate = pricing.estimate(
        sketch_order(account=account, trunks=4, piu=60, today=day("2026-09-10")), day("2026-09-10")
    )
    order = taken(telco.order(account, piu=60))
    assert (estimate.one_time_cents, estimate.monthly_cents) == (13_500, 3000)
    invoice = telco.bill_until(account, "2026-10-05")
    assert (sum(amounts(invoice, "one_time")), amounts(invoice, "recurring")) == (13_500, [2400])
    assert [event.title for event in order.events.all()] == ["Submitted", "Confirmed", "Ready", "In service"]
    assert [mail.subject for mail in mail_to()][:4] == [
        "Order PON-1 received for account PA-5101",
        "Order PON-1 confirmed",
        "Order PON-1: ready",
        "Order PON-1: in service",
    ]


@pytest.mark.parametrize(
    ("number", "first_day"), [("PA-5101", "2026-12-10"), ("VA-5101", "2026-12-11"), ("CT-5101", "2026-12-11")]
)
def test_billing_starts_by_the_ready_notice_however_late_it_is_accepted(telco, number, first_day):
    order = ready(confirmed(telco.order(telco.account(number)), due="2026-12-10"))
    assert take_service(order=order, today=day("2026-12-20")).started.get().first_day == day(first_day)


def test_an_impossible_step_is_refused(telco):
    order, today = telco.order(telco.account()), day("2026-10-08")
    for step in (give_ready_notice, take_service):
        with refused("only submitted"):
            step(order=order, today=today)
    taken(order)
    for step in (give_ready_notice, take_service, cancel_order, close_as_billed_by_hand):
        with refused("already in service"):
            step(order=order, today=today)
    rejected = reject_order(order=telco.order(order.account, pon="P2"), reason="No room.", today=today)
    with refused("already rejected"):
        confirmed(rejected)


def test_two_acceptances_at_once_start_one_service(committed_telco):
    order = ready(committed_telco.order(committed_telco.account()))
    results = at_once(*[lambda: take_service(order=order, today=day("2026-10-08"))] * 2)
    assert (sum(isinstance(each, ServiceOrder) for each in results), order.account.services.count()) == (1, 1)


def test_a_draft_counts_for_nothing_until_it_is_sent_and_takes_that_days_dates(telco):
    account = telco.account()
    draft = telco.order(account, as_draft=True, piu=30, route="tandem")
    assert (draft.status, account.factor_reports.count(), mail_to()) == ("draft", 0, [])
    with refused("needs an estimate of its traffic"):
        telco.order(account, draft=draft, route="tandem")
    sent = telco.order(account, on="2026-09-20", draft=draft, piu=30)
    assert (sent.pk, sent.standard_date, account.factor_reports.count()) == (draft.pk, day("2026-10-18"), 1)
    with refused("already submitted"):
        discard_draft(order=draft)


def test_busy_hour_minutes_are_turned_into_trunks_at_the_stated_rate(telco):
    account = telco.account()
    assert telco.order(account, trunks=None, bhmc=600).trunks == 18
    order = telco.order(account, pon="P2", trunks=None, bhmc=600, blocking_percent=Decimal(5))
    assert "15 Feature Group D trunks" in order.events.get().summary
    with refused("either the number of trunks or"):
        telco.order(account, pon="P3", bhmc=600)


@pytest.mark.parametrize(("number", "billed_from"), [("PA-5101", day("2027-01-10")), ("CT-5101", None)])
def test_an_order_that_nobody_takes_is_billed_from_the_31st_day(telco, number, billed_from):
    order = ready(confirmed(telco.order(telco.account(number)), due="2026-12-10"))
    enforce_order_deadlines(now=day("2027-01-09"))
    assert fresh(order).status == "ready"
    if billed_from:
        with refused("started on January 10"):
            cancel_order(order=order, today=billed_from)
    for _ in range(2):
        enforce_order_deadlines(now=day("2027-01-15"))
    assert (fresh(order).billed_from, order.account.services.count()) == (billed_from, int(bool(billed_from)))


@pytest.mark.parametrize(
    ("due", "ready_on", "cents"),
    [
        ("2026-09-30", "2026-09-30", [60_000, 20_000]),
        ("2026-09-30", "2026-10-07", [60_000, 6000]),
        ("2026-10-10", "2026-09-30", [60_000]),
    ],
)
def test_only_days_that_were_agreed_and_really_gained_are_charged(telco, due, ready_on, cents):
    order = telco.order(telco.account(), trunks=19, piu=100, wanted=day("2026-09-30"))
    assert charged(taken(confirmed(order, due=due), ready_on)) == cents


def test_connecticut_shares_the_installation_by_last_quarters_minutes(telco):
    account = telco.account("CT-5101")
    telco.import_calls(call("CT"), call("CT"), call("CT"), call("CT", called_number="3125550110"))
    telco.bill()
    assert charged(taken(telco.order(account, piu=90))) == [5625]


def test_connecticut_staff_can_find_no_facilities_or_agree_to_a_distant_date(telco):
    account = telco.account("CT-5101")
    order = confirmed(telco.order(account), no_facilities=True)
    assert (order.interval, order.standard_date) == ("negotiated", None)
    with refused("can agree to a later one in writing"):
        telco.order(account, pon="P2", wanted=day("2027-12-01"))
    assert telco.order(account, pon="P2", wanted=day("2027-12-01"), agreed_in_writing=True).interval == "negotiated"


def test_an_ordered_feature_is_charged_only_on_calls_from_its_first_day(telco):
    account = telco.account("VA-5101")
    telco.report(account, "2026-08-10", piu_toll_free=0)
    taken(telco.order(account, on="2026-08-10", options=["pots_translation"]), "2026-08-15")
    telco.import_calls(
        *(call("VA", called_number="8005550100", start_time=f"2026-08-{each}T09:00:00") for each in (15, 16, 17))
    )
    assert [line.quantity for line in telco.bill()[0].lines.filter(element="pots_translation")] == [2]


def test_special_construction_waits_for_its_quote_to_be_accepted(telco):
    order, today = (
        telco.order(telco.account("CT-5101"), kind="special_construction", remarks="A second route."),
        day("2026-09-12"),
    )
    price = {
        "order": order,
        "description": "Fiber",
        "monthly": Decimal(900),
        "term_months": 12,
        "open_until": day("2026-09-30"),
        "today": today,
    }
    first = quote_construction(one_time=Decimal(9000), **price)
    latest = quote_construction(one_time=Decimal(8000), **price)
    with refused("accepted its quote"):
        confirmed(order, due="2026-11-01")
    with refused("not the latest quote"):
        accept_quote(order=order, quote=first.pk, today=today)
    with refused("ran out on September 30"):
        accept_quote(order=order, quote=latest.pk, today=day("2026-10-01"))
    accept_quote(order=order, quote=latest.pk, today=today)
    service = taken(confirmed(order, due="2026-10-31")).started.get()
    assert (charged(order), service.contract_rate, service.term_ends) == ([800_000], "900.00", day("2027-10-31"))


def test_traffic_without_an_account_is_one_action_from_its_first_bill(telco):
    telco.office("YORKPAXBDS0")
    telco.import_calls(call(cic="0777"), call(cic="0777", end_office="YORKPAXBDS0"), call("VA", cic="0777"))
    assert constructive_orders().count() == 2
    held = constructive_orders().exclude(end_office="RCMDVAXADS0").get()
    opening = {
        "held": held,
        "number": "PA-0777",
        "new_carrier": BLUEBIRD,
        "interstate_tariff_code": "example-interstate",
        "bill_day": 5,
        "today": day("2026-09-02"),
    }
    with refused("need a tariff of PA"):
        open_account_for(tariff_code="sage-ct", **opening)
    open_account_for(tariff_code="granite-pa", **opening)
    assert (constructive_orders().count(), "2 calls with CIC 0777" in mail_to()[0].body) == (1, True)
    assert amounts(telco.bill()[0], "usage") == [1725, 1725]
