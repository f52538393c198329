"""Each race is run both ways round, with the loser really waiting for the winner's locks."""

import pytest

from billing.invoices.models import Invoice
from billing.ledger.selectors import balance
from portal.notices.models import Notice
from portal.verification.services import find_faults
from tests.support.telco import amounts, call, day
from tests.support.threads import at_once, while_held

both_ways = pytest.mark.parametrize("bill_first", [True, False])


@pytest.fixture
def telco(mailed_telco):
    yield mailed_telco
    assert find_faults() == []


def race(telco, other, bill_first, on):
    def bill():
        return telco.bill(on)

    [invoice] = while_held(bill, other)[0] if bill_first else while_held(other, bill)[1]
    return invoice


@both_ways
def test_a_payment_that_races_the_bill_run_shows_on_exactly_one_bill(telco, bill_first):
    account = telco.monthly_bill().account
    october = race(telco, lambda: telco.pay(account, "1500.00", "2026-10-05"), bill_first, "2026-10-05")
    [november] = telco.bill("2026-11-05")
    assert [october.payments_cents, november.payments_cents] == ([0, -150_000] if bill_first else [-150_000, 0])
    assert november.balance_due_cents - sum(amounts(november, "late_charge")) == 150_000
    assert balance(account) == november.balance_due_cents


@both_ways
def test_a_decision_that_races_the_bill_run_is_credited_on_exactly_one_bill(telco, bill_first):
    dispute = telco.dispute(telco.monthly_bill(), "400.00")
    october = race(telco, lambda: telco.decide(dispute, "400.00", "2026-10-05"), bill_first, "2026-10-05")
    [november] = telco.bill("2026-11-05")
    assert [october.adjustments_cents, november.adjustments_cents] == ([0, -40_000] if bill_first else [-40_000, 0])


@both_ways
def test_a_dispute_that_races_the_bill_run_ends_in_the_same_late_charge(telco, bill_first):
    september = telco.monthly_bill()
    telco.bill("2026-10-05")

    def record_the_letter():
        telco.dispute(september, "400.00", "2026-11-05", received=day("2026-10-01"))

    race(telco, record_the_letter, bill_first, "2026-11-05")
    telco.bill("2026-12-05")
    late = list(september.later_lines.order_by("pk").values_list("cents", flat=True))
    # 1.5% a month for 31 days and then 30 more. On $600 that is $18.30 in all.
    assert late == ([1550, 280] if bill_first else [930, 900])


@both_ways
def test_calls_whose_import_races_the_bill_run_are_billed_exactly_once(telco, bill_first):
    account, known = telco.account(), call()
    telco.import_calls(known)
    september = race(telco, lambda: telco.import_calls(known, call()), bill_first, "2026-09-05")
    telco.bill("2026-10-05")
    calls = [group.calls for invoice in account.invoices.all() for group in invoice.groups.all()]
    assert sum(calls) == 2
    assert september.groups.get().calls == 1 or not bill_first


def test_runs_at_once_after_downtime_bill_each_month_in_order_and_mail_it_once(telco, mailoutbox):
    for number in ("PA-5101", "PA-5102"):
        telco.service(telco.account(number))
    at_once(*[lambda: telco.bill("2026-11-05")] * 4)
    invoices = Invoice.objects.order_by("account_number", "sequence")
    assert [(each.month.month, each.balance_due_cents) for each in invoices] == [
        (9, 100_000),
        (10, 200_000),
        (11, 300_000),
    ] * 2
    assert sorted(each.sequence for each in invoices) == [1, 2, 3, 4, 5, 6]
    assert (Notice.objects.count(), len(mailoutbox)) == (6, 6)
