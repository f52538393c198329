from decimal import Decimal

import pytest

from billing.accounts.models import Office
from billing.accounts.services import set_company_pvu
from billing.charges.metered import record_local_traffic
from billing.charges.services import stop_service
from billing.contracts.services import agree_rate
from billing.invoices.exports import bill_facts, calls_download
from billing.invoices.summary import summarize
from billing.ledger.selectors import balance
from billing.ledger.services import return_payment
from billing.orders.blocking import bill_blocked_calls, give_blocking_notice
from billing.rerating.services import withdraw_estimate
from billing.usage.estimates import estimate_usage, overtaken
from billing.volume.services import judge, review_volumes
from tests.support.books import refused
from tests.support.ordering import fresh
from tests.support.telco import amounts, call, csv_rows, day, working


def rate(account, element="originating_access", dollars="0.01", first_day="2026-08-11", last_day="2026-08-20", **more):
    return agree_rate(
        account=account,
        element=element,
        rate=Decimal(dollars),
        first_day=day(first_day),
        last_day=day(last_day),
        reference="C-7",
        **more,
    )


def test_a_contract_cuts_the_month_and_names_itself_on_the_line(telco):
    account = telco.account()
    rate(account)
    telco.import_calls(*(call(start_time=f"2026-08-{each}T09:00:00") for each in (10, 11, 20, 21)))
    [invoice] = telco.bill()
    assert amounts(invoice, "usage") == [1725, 2000, 1725]
    assert (
        working(invoice.lines.all()[1])[-2][1]
        == "Originating access, per minute, under contract C-7, in force from August 11, 2026."
    )


def test_a_promotion_lasts_six_months_and_the_lower_rate_wins(telco):
    account = telco.account("VA-5101")
    rate(account, "picc", "3.00", "2026-09-01", "2028-08-31")
    with refused("already covers"):
        rate(account, "picc", "2.00", "2028-08-31", "2029-01-01")
    with refused("until March 15, 2027"):
        rate(account, "picc", "0", "2026-09-16", "2027-03-16", kind="promotion")
    with refused("has no rate for trunk_port"):
        rate(account, "trunk_port")
    rate(account, "picc", "0", "2026-09-16", "2027-03-15", kind="promotion")
    telco.service(account, None, element="picc", quantity=10)
    assert amounts(telco.bill()[0], "recurring") == [1500]


@pytest.fixture
def big_carrier(telco):
    """Owes $1,500,000.01 on October 5, 2026 for its usage."""
    account = telco.account("CT-5101")
    rate(account, "local_switching", "1500.00001", "2026-08-01", "2026-08-31", interstate=True)
    telco.import_calls(call("CT", called_number="3125550110"))
    assert telco.bill()[0].current_charges_cents == 150_000_001
    return account


def query_rates(telco, account):
    telco.bill("2027-01-05")
    telco.import_calls(
        *(
            call("CT", called_number="8005550100", start_time=f"{each}T09:00:00")
            for each in ["2027-01-31", "2027-02-01"] * 2
        ),
        on="2027-02-02",
    )
    telco.bill_until(account, "2027-03-05")
    return [
        line.rate
        for invoice in account.invoices.order_by("month")
        for line in invoice.lines.filter(element="query", jurisdiction="intrastate")
    ]


@pytest.mark.parametrize(
    ("payments", "second_rate"),
    [
        ({"2026-10-05": "1500000.01"}, "0.005050"),
        ({"2026-10-06": "1500000.01"}, "0.0075"),
        ({"2026-10-01": "1500000.00", "2026-10-06": "0.01"}, "0.0075"),
    ],
)
def test_the_volume_rate_needs_over_a_million_and_a_half_all_paid_on_time(telco, big_carrier, payments, second_rate):
    for on, amount in payments.items():
        telco.pay(big_carrier, amount, on)
    assert [len(review_volumes(now=day(each))) for each in ("2026-12-31", "2027-01-01", "2027-01-02")] == [0, 1, 0]
    assert query_rates(telco, big_carrier) == ["0.0075", second_rate]


def test_a_bounced_check_loses_the_volume_rate(telco, big_carrier):
    payment = telco.pay(big_carrier, "1500000.01", "2026-10-05")
    [review] = review_volumes(now=day("2027-01-01"))
    return_payment(payment=payment, today=day("2027-01-02"))
    [again] = judge(account=big_carrier, year=2026, today=day("2027-01-02"))
    assert (fresh(review.rate).void, again.rate, again.late_bills) == (True, None, "ETC-000001")


def test_local_traffic_is_billed_both_ways_and_a_new_count_bills_the_difference(telco):
    account, counts = telco.account("VA-5101"), {"month": day("2026-08-01"), "sent": 40_000, "today": day("2026-09-01")}
    record_local_traffic(account=account, received=100_000, **counts)
    [invoice] = telco.bill()
    assert (amounts(invoice, "usage"), [each.title for each in summarize(invoice).sections]) == (
        [20_790, -8316],
        ["Other usage"],
    )
    with refused("change nothing"):
        record_local_traffic(account=account, received=100_000, **counts)
    record_local_traffic(account=account, received=110_000, **counts)
    assert amounts(telco.bill("2026-10-05")[0], "usage") == [2079]
    other = telco.account()
    with refused("no reciprocal compensation"):
        record_local_traffic(account=other, received=1, **counts)


def test_blocked_calls_are_billed_only_after_an_unanswered_notice(telco):
    account = telco.account("VA-5101")
    rate(account, "network_blocking", "0.02", "2026-08-01", "2026-12-31")
    notice = give_blocking_notice(account=account, trunk_group="TG-1", today=day("2026-09-01"))
    blocked = {"notice": notice, "month": day("2026-09-01"), "calls": 500}
    with refused("blocked after September 16"):
        bill_blocked_calls(today=day("2026-09-16"), **blocked)
    assert bill_blocked_calls(today=day("2026-10-01"), **blocked).charge.cents == 1000
    telco.order(account, on="2026-09-16")
    with refused("answered the notice"):
        bill_blocked_calls(today=day("2026-10-02"), **(blocked | {"calls": 600}))


@pytest.mark.parametrize(
    ("number", "lines"),
    [
        ("CT-5101", {"tandem_facility": 4, "tandem_switching": 138, "common_multiplexing": 22}),
        ("VA-5101", {"switched_access": 1389}),
    ],
)
def test_an_intermediate_carrier_bills_no_end_office_and_no_termination(telco, number, lines):
    Office.objects.update(intermediate=True, billing_percent=30)
    set_company_pvu(company=telco.company, percent=0, start=day("2026-09-01"), today=day("2026-09-01"))
    telco.account(number)
    telco.import_calls(call(number[:2], route="tandem"))
    assert {line.element: line.cents for line in telco.bill()[0].lines.all()} == lines


@pytest.fixture
def lost(telco):
    """1,000 minutes a day in August. Of September 10 to 12, 500 minutes were recorded."""
    account = telco.account()
    telco.import_calls(*(call(start_time=f"2026-08-{each}T09:00:00") for each in range(22, 32)))
    telco.pay(account, telco.bill()[0].current_charges_cents / Decimal(100), "2026-09-06")
    telco.import_calls(call(start_time="2026-09-10T09:00:00", duration_seconds="30000"), on="2026-09-20")
    days = {
        "office": Office.objects.get(clli="PHLAPAXADS0"),
        "first_day": day("2026-09-10"),
        "last_day": day("2026-09-12"),
    }
    [estimate] = estimate_usage(reason="The recorder was down", today=day("2026-09-20"), **days)
    with refused("already covered"):
        estimate_usage(reason="Again", today=day("2026-09-20"), **days)
    return estimate


def test_an_estimate_makes_up_the_lost_days_and_is_marked_everywhere(telco, lost):
    [invoice] = telco.bill("2026-10-05")
    assert [(each["minutes"], each.get("estimated")) for each in bill_facts(invoice)["usage"]] == [
        (500, None),
        (2500, True),
    ]
    line = invoice.lines.last()
    assert (line.description, working(line)[0][0], csv_rows(calls_download(line.group))) == (
        "Originating access (estimated)",
        "Estimated calls",
        [],
    )
    assert not telco.bill("2026-11-05")[0].groups.exists()


@pytest.mark.parametrize("billed_first", [False, True])
def test_minutes_that_turn_up_are_not_paid_for_twice(telco, lost, billed_first):
    if billed_first:
        telco.bill("2026-10-05")
    telco.import_calls(call(start_time="2026-09-11T09:00:00"), on="2026-10-05")
    telco.bill("2026-10-05")
    assert list(overtaken()) == [lost]
    withdraw_estimate(estimate=lost, reason="Recovered.", today=day("2026-10-06"))
    telco.pay(lost.account, balance(lost.account) / Decimal(100), "2026-10-06")
    telco.bill("2026-11-05")
    paid_for_september = lost.account.payments.first().cents + balance(lost.account)
    assert (paid_for_september, list(overtaken())) == (862 + 1725, [])


def test_a_service_that_stops_within_its_free_days_costs_nothing_for_them(telco):
    account = telco.account()
    service = telco.service(account, None, on="2026-08-10", element="picc", quantity=100)
    rate(account, "picc", "0", "2026-09-01", "2026-09-15", kind="promotion")
    assert amounts(telco.bill()[0], "recurring")[1] == 21_550
    stop_service(service=service, waive_minimum=True, today=day("2026-09-15"))
    assert amounts(telco.bill("2026-10-05")[0], "recurring") == [-21_550]
