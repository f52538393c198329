from decimal import Decimal

import pytest

from billing.charges.services import stop_service
from billing.deposits.limits import Estimate
from billing.deposits.selectors import closed_in_credit, held_cents, unpaid_interest
from billing.deposits.services import (
    close_account,
    release_deposit,
    reverse_deposit,
    take_advance_payment,
    take_deposit,
)
from billing.ledger.selectors import balance, cents_by_bill, open_balance
from billing.ledger.services import reapply_payment, refund_credit, return_payment, reverse_payment
from billing.reports.general_ledger import revenue
from billing.reports.period import Period
from tests.support.books import mail_to, refused
from tests.support.telco import amounts, day

SEPTEMBER_10, OCTOBER_10 = day("2026-09-10"), day("2026-10-10")


@pytest.mark.parametrize(
    ("number", "method", "bank_fee", "fee"),
    [
        ("PA-5101", "check", 35, [2500]),
        ("VA-5101", "check", 35, [2000]),
        ("CT-5101", "check", 35, [3500]),
        ("CT-5101", "check", 12, [2000]),
        ("PA-5101", "ach", 35, []),
    ],
)
def test_a_returned_check_reopens_its_bill_and_draws_the_tariffs_fee(telco, number, method, bank_fee, fee):
    invoice = telco.monthly_bill(number)
    payment = telco.pay(invoice.account, "1000.00", "2026-09-08", method=method)
    return_payment(payment=payment, bank_fee=Decimal(bank_fee), today=SEPTEMBER_10)
    assert (open_balance(invoice.open_item), mail_to()[-1].subject) == (
        100_000,
        f"Payment returned on account {number}",
    )
    with refused("already been reversed"):
        return_payment(payment=payment, today=SEPTEMBER_10)
    assert amounts(telco.bill_until(invoice.account, "2026-10-05"), "fee") == fee


def test_a_reapplied_payment_keeps_its_date_and_the_rest_follows_the_usual_order(telco):
    september = telco.monthly_bill()
    [october] = telco.bill("2026-10-05")
    payment = telco.pay(september.account, "1200.00", "2026-10-05", october)
    move = {"payment": payment, "reason": "The carrier's remittance advice", "today": day("2026-10-30")}
    with refused("At most $1,000.00 can be applied on invoice ETC-000001"):
        reapply_payment(amounts={september.open_item: Decimal("1000.01")}, **move)
    with refused("$100.00 more than the payment has"):
        reapply_payment(amounts={september.open_item: Decimal(1000), october.open_item: Decimal(300)}, **move)
    reapply_payment(amounts={october.open_item: Decimal(50)}, **move)
    assert cents_by_bill(payment) == {september.open_item: 100_000, october.open_item: 20_000}
    [november] = telco.bill("2026-11-05")
    assert [line.for_bill for line in november.lines.filter(kind="late_charge")] == [october]


def test_only_credit_that_no_bill_needs_is_refunded(telco):
    account = telco.monthly_bill().account
    telco.pay(account, "1300.00", "2026-09-08")
    with refused("At most $300.00"):
        refund_credit(account=account, amount=Decimal("300.01"), today=SEPTEMBER_10)
    refund_credit(account=account, amount=Decimal(300), reference="77", today=SEPTEMBER_10)
    [october] = telco.bill("2026-10-05")
    assert [(row.description, row.cents) for row in october.activity.all()][1:] == [("Refund: Check 77", 30_000)]
    assert october.balance_due_cents == 100_000


def test_a_payment_that_bounces_after_its_refund_is_billed_back(telco):
    account = telco.monthly_bill().account
    payment = telco.pay(account, "1300.00", "2026-09-08")
    refund_credit(account=account, amount=Decimal(300), today=SEPTEMBER_10)
    return_payment(payment=payment, today=day("2026-09-12"))
    [october] = telco.bill("2026-10-05")
    assert (amounts(october, "adjustment"), october.balance_due_cents) == ([30_000], 200_000 + 30_000 + 2_500)
    assert revenue(telco.company.accounts.all(), Period(day("2026-09-01"), OCTOBER_10)).totals[-1] == 202_500


@pytest.fixture
def secured(telco):
    def account_with_rate(number="PA-5101", percent="3.65"):
        telco.company.deposit_rates.create(state=number[:2], start=day("2026-01-01"), percent=Decimal(percent))
        return telco.monthly_bill(number).account

    return account_with_rate


def test_a_deposit_stays_within_the_tariffs_limit_and_out_of_the_balance(secured):
    account = secured()
    take_deposit(account=account, amount=Decimal(2000), today=SEPTEMBER_10)
    with refused("at most $3,000.00, of which $2,000.00 is already held: 3 × $1,000.00 a month"):
        take_deposit(account=account, amount=Decimal("1000.01"), today=SEPTEMBER_10)
    take_deposit(account=account, amount=Decimal(1500), estimate=Estimate(termination=50_000), today=SEPTEMBER_10)
    assert (held_cents(account), balance(account)) == (350_000, 100_000)


def test_virginia_takes_no_deposit_connecticut_has_no_cap_and_a_missing_rate_is_not_zero(telco, secured):
    virginia, connecticut, pennsylvania = secured("VA-5101"), secured("CT-5101", "0.3"), telco.account()
    with refused("allows no deposit (§ 2.5.2)"):
        take_deposit(account=virginia, amount=Decimal(1), today=SEPTEMBER_10)
    with refused("First enter the company's deposit rate for PA"):
        take_deposit(account=pennsylvania, amount=Decimal(1), today=SEPTEMBER_10)
    take_deposit(account=connecticut, amount=Decimal(100_000), today=SEPTEMBER_10)
    assert unpaid_interest(connecticut, day("2027-09-10"))[0] == 150_000


def test_deposit_interest_follows_each_rate_and_is_paid_once(telco, secured):
    account = secured()
    telco.company.deposit_rates.create(state="PA", start=day("2026-09-30"), percent=Decimal("7.3"))
    take_deposit(account=account, amount=Decimal(1000), today=SEPTEMBER_10)
    with refused("With its interest the deposit is $1,004.00"):
        release_deposit(account=account, refund=True, amount=Decimal(1005), today=OCTOBER_10)
    release_deposit(account=account, refund=True, amount=Decimal(504), today=OCTOBER_10)
    assert release_deposit(account=account, refund=True, today=day("2026-10-20")).cents == -50_100
    assert (held_cents(account), unpaid_interest(account, day("2027-01-01"))[0]) == (0, 0)


def test_closing_applies_the_deposit_and_what_is_left_waits_for_a_refund(telco, secured):
    account = secured()
    take_deposit(account=account, amount=Decimal(2000), today=SEPTEMBER_10)
    last_day = day("2026-09-30")
    with refused("Stop every service first"):
        close_account(account=account, today=last_day)
    stop_service(service=account.services.get(), today=last_day)
    close_account(account=account, today=last_day)
    assert (balance(account), list(closed_in_credit())) == (-100_400, [])
    with refused("was closed on September 30"):
        telco.service(account, on="2026-10-01")
    with refused("deposit that was applied cannot be reversed"):
        reverse_payment(payment=account.payments.get(), reason="Oops", today=last_day)

    telco.bill("2026-10-05")
    assert list(closed_in_credit()) == [account]
    refund_credit(account=account, amount=Decimal(1004), today=OCTOBER_10)
    assert (list(closed_in_credit()), telco.bill("2026-11-05")) == ([], [])


@pytest.mark.parametrize(("number", "most"), [("PA-5101", 400), ("VA-5101", 1050), ("CT-5101", 1200)])
def test_an_advance_payment_is_limited_and_goes_to_the_next_bill(telco, number, most):
    september = telco.monthly_bill(number)
    advance = {"account": september.account, "estimate": Estimate(usage=20_000, one_time=5_000), "today": SEPTEMBER_10}
    payment = take_advance_payment(amount=Decimal(most), **advance)
    with refused(f"at most ${most:,}.00"):
        take_advance_payment(amount=Decimal("0.01"), **advance)
    assert cents_by_bill(payment) == {}
    [october] = telco.bill("2026-10-05")
    assert cents_by_bill(payment)[october.open_item] == min(most, 1000) * 100


def test_the_oldest_credit_is_spent_first(telco):
    september = telco.monthly_bill()
    first = telco.pay(september.account, "1000.00", "2026-09-06")
    second = telco.pay(september.account, "1000.00", "2026-09-07")
    telco.decide(telco.dispute(september, "1000.00"), "1000.00")
    [october] = telco.bill("2026-10-05")
    assert (cents_by_bill(first), cents_by_bill(second)) == ({}, {october.open_item: 100_000})


def test_a_deposit_that_bounces_draws_the_fee_and_earns_nothing(secured):
    account = secured()
    bounced, good = (take_deposit(account=account, amount=Decimal(1000), today=SEPTEMBER_10) for _ in range(2))
    reverse_deposit(move=bounced, reason="Stopped", returned_check=True, today=day("2026-09-20"))
    with refused("still stands"):
        reverse_deposit(move=bounced, reason="Again", today=OCTOBER_10)
    assert release_deposit(account=account, refund=True, today=OCTOBER_10).cents == -100_300
    with refused("since been released"):
        reverse_deposit(move=good, reason="Late", today=OCTOBER_10)
    assert account.pending_charges.get().cents == 2500
