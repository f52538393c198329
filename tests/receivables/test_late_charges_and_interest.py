from decimal import Decimal

import pytest

from billing.invoices.corrections import credit_invoice, waive_late_charge
from billing.invoices.models import LateAccrual
from billing.invoices.tasks import sweep_accruals
from billing.ledger.selectors import standing_applications
from billing.ledger.services import reapply_payment, return_payment
from tests.support.books import refused
from tests.support.telco import amounts, day, working


def late_on(invoice, earlier):
    return [line.cents for line in invoice.lines.filter(kind="late_charge", for_bill=earlier)]


def test_a_late_charge_opens_into_its_slices_days_factor_and_section(telco):
    september = telco.monthly_bill()
    telco.bill("2026-10-05")
    telco.pay(september.account, "400.00", "2026-10-15", september)
    [november] = telco.bill("2026-11-05")
    line = november.lines.get(for_bill=september)
    assert (line.cents, line.section) == (1130, "2.6.2.E")
    assert working(line)[1:3] == [
        ("Paid October 15, 2026", "$400.00, 10 days late. The factor is 1.5% × 10/30 = 0.5%.", "$2.00"),
        ("Unpaid on November 5, 2026", "$600.00, 31 days late. The factor is 1.5% × 31/30 = 1.55%.", "$9.30"),
    ]


def test_a_back_dated_payment_takes_the_charge_back_and_its_return_brings_it_again(telco):
    september = telco.monthly_bill("VA-5101")
    account = september.account
    assert late_on(telco.bill_until(account, "2026-11-05"), september) == [1500]
    payment = telco.pay(account, "1000.00", "2026-11-10", september, received=day("2026-10-05"))
    assert late_on(telco.bill_until(account, "2026-12-05"), september) == [-1500]
    return_payment(payment=payment, today=day("2026-12-10"))
    assert late_on(telco.bill_until(account, "2027-01-05"), september) == [1500]


def test_an_open_dispute_bears_none_and_a_denial_counts_as_never_disputed(telco):
    september = telco.monthly_bill()
    dispute = telco.dispute(september, "1000.00")
    assert late_on(telco.bill_until(september.account, "2026-11-05"), september) == []
    telco.decide(dispute, "400.00", "2026-11-20")
    assert late_on(telco.bill_until(september.account, "2026-12-05"), september) == [1830]


@pytest.mark.parametrize(("number", "cents"), [("CT-5101", []), ("PA-5101", [1550])])
def test_state_government_is_exempt_only_where_the_tariff_says(telco, number, cents):
    september = telco.monthly_bill(number, state_government=True)
    assert late_on(telco.bill_until(september.account, "2026-11-05"), september) == cents


def test_the_nightly_job_shows_the_accrual_and_posts_nothing(committed_telco, on):
    september = committed_telco.monthly_bill()
    client, entries = committed_telco.client(september.account.carrier), september.account.entries.count()
    for today, accrued in (("2026-10-15", "5.00"), ("2026-10-15", "5.00"), ("2026-10-16", "5.50")):
        on(today)
        sweep_accruals()
        shown = client.get(f"/api/v1/invoices/{september.pk}/").json()["late_charge"]
        assert (shown["as_of"], shown["accrued"], shown["unbilled"]) == (today, accrued, accrued)
    client.force_login(committed_telco.membership(september.account.carrier).user)
    assert "$5.50 late charge so far" in client.get("/").text
    assert "11 days late" in client.get(f"/invoices/{september.pk}/late-charge/").text
    assert september.account.entries.count() == entries

    committed_telco.pay(september.account, "1000.00", "2026-10-16", received=day("2026-10-01"))
    on("2026-10-17")
    sweep_accruals()
    assert not LateAccrual.objects.exists()


def test_a_waiver_gives_back_what_was_billed_and_later_days_accrue_again(telco):
    september = telco.monthly_bill()
    telco.bill_until(september.account, "2026-11-05")
    waive = {"invoice": september, "reason": "Our portal was down.", "today": day("2026-11-25")}
    with refused("At most $25.50"):
        waive_late_charge(amount=Decimal("25.51"), **waive)
    assert waive_late_charge(**waive).cents == 2550
    with refused("no late charge to waive"):
        waive_late_charge(**waive)
    line = telco.bill_until(september.account, "2026-12-05").lines.get(for_bill=september)
    assert line.cents == 3050 - 2550 - 1550
    assert ("Waived", "On November 25, 2026: Our portal was down.", "-$25.50") in working(line)


def test_an_upheld_late_charge_is_not_given_back_a_second_time(telco):
    september = telco.monthly_bill("VA-5101")
    november = telco.bill_until(september.account, "2026-11-05")
    dispute = telco.dispute(november, "15.00", "2026-11-06", line=november.lines.get(for_bill=september).number)
    telco.decide(dispute, "15.00", "2026-11-07")
    telco.pay(september.account, "1000.00", "2026-11-08", september, received=day("2026-10-01"))
    december = telco.bill_until(september.account, "2026-12-05")
    assert (december.adjustments_cents, late_on(december, september)) == (-1500, [])


def test_half_a_bill_and_half_its_late_charge_upheld_leave_the_other_half_standing(telco):
    september = telco.monthly_bill("VA-5101")
    november = telco.bill_until(september.account, "2026-11-05")
    late_line = november.lines.get(for_bill=september).number
    telco.decide(telco.dispute(september, "500.00", "2026-11-06"), "500.00", "2026-11-07")
    telco.decide(telco.dispute(november, "7.50", "2026-11-06", line=late_line), "7.50", "2026-11-07")
    assert late_on(telco.bill_until(september.account, "2026-12-05"), september) == []


def test_reapplying_neither_loses_interest_nor_back_dates_money_that_earned_it(telco):
    september = telco.monthly_bill()
    payment = telco.pay(september.account, "1000.00", "2026-09-06", september)
    [october] = telco.bill("2026-10-05")
    telco.decide(telco.dispute(september, "400.00", "2026-10-06"), "400.00", "2026-10-20")
    with refused("Invoice ETC-000001 is overpaid"):
        reapply_payment(payment=payment, amounts={}, reason="Asked", today=day("2026-10-21"))
    telco.bill("2026-11-05")
    reapply_payment(payment=payment, amounts={}, reason="Asked", today=day("2026-11-06"))
    applied = [(each.entry.bill, str(each.day), each.cents) for each in standing_applications(payment.entries.all())]
    assert applied == [(september.open_item, "2026-09-06", 60_000), (october.open_item, "2026-11-05", 40_000)]


@pytest.fixture
def paid(telco):
    def bill_and_pay(number):
        september = telco.monthly_bill(number)
        telco.pay(september.account, "700.00", "2026-09-06", september)
        telco.pay(september.account, "300.00", "2026-10-05", september)
        return september, telco.bill("2026-10-05")

    return bill_and_pay


def test_interest_runs_from_the_latest_payment_back_and_is_paid_once(telco, paid):
    september, _ = paid("PA-5101")
    telco.decide(telco.dispute(september, "500.00", "2026-10-06"), "500.00", "2026-10-20")
    line = telco.bill_until(september.account, "2026-11-05").lines.get(kind="interest")
    assert (line.cents, line.section, line.for_bill) == (-1070, "2.6.7", september)
    assert [(name, result) for name, _, result in working(line)[1:3]] == [
        ("Paid October 5, 2026", "$4.65225"),
        ("Paid September 6, 2026", "$6.045"),
    ]
    assert amounts(telco.bill_until(september.account, "2026-12-05"), "interest") == []


@pytest.mark.parametrize(
    ("number", "billing_error", "deposit_percent", "cents"),
    [("PA-5101", True, 2, [-155]), ("PA-5101", True, 24, [-207]), ("PA-5101", False, 2, []), ("CT-5101", True, 2, [])],
)
def test_an_error_that_the_company_finds_earns_interest_where_the_tariff_says(
    telco, paid, number, billing_error, deposit_percent, cents
):
    september, _ = paid(number)
    telco.company.deposit_rates.create(state=number[:2], start=day("2026-01-01"), percent=deposit_percent)
    credit_invoice(
        invoice=september, amount=Decimal(100), reason="Found.", billing_error=billing_error, today=day("2026-10-20")
    )
    assert amounts(telco.bill_until(september.account, "2026-11-05"), "interest") == cents
