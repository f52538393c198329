from decimal import Decimal

import pytest

from billing.accounts.services import save_account
from billing.charges.models import Service
from billing.charges.services import add_charge, adjust_next_bill, cancel_charge, stop_service, void_service
from billing.invoices.corrections import credit_invoice, request_paper_copy
from billing.invoices.formatting import quantity
from tests.support.books import mail_to, refused
from tests.support.telco import amounts, call, day, working


def test_a_service_that_starts_after_the_bill_is_caught_up_on_the_next(telco):
    account = telco.account()
    assert telco.bill() == []
    telco.service(account, None, on="2026-09-21", element="picc", quantity=7)
    invoice = telco.bill_until(account, "2026-10-05")
    assert amounts(invoice, "recurring") == [1006, 3017]
    assert working(invoice.lines.first())[-1] == (
        "Charge",
        "7 × $4.31 × 10/30 = $10.056666…, to the nearest cent.",
        "$10.06",
    )


def test_a_back_dated_stop_credits_each_month_and_taxes_go_negative(telco):
    account = telco.account()
    account.taxes.create(name="State tax", percent=Decimal("5.9"))
    service = telco.service(account)
    telco.pay(account, "4000.00", "2026-09-02")
    telco.bill_until(account, "2026-11-05")
    stop_service(service=service, last_day=day("2026-10-15"), today=day("2026-11-20"))
    invoice = telco.bill_until(account, "2026-12-05")
    assert (amounts(invoice, "recurring"), amounts(invoice, "tax")) == ([-50_000, -100_000], [-8_850])
    assert telco.bill_until(account, "2027-01-05").line_count == 0


@pytest.mark.parametrize(("waived", "lines"), [(False, [-66_667, 66_667]), (True, [-66_667])])
def test_the_minimum_period_is_made_up_unless_waived(telco, waived, lines):
    account = telco.monthly_bill().account
    stop_service(service=account.services.get(), waive_minimum=waived, today=day("2026-09-10"))
    assert amounts(telco.bill_until(account, "2026-10-05"), "recurring") == lines


def test_a_rate_that_changes_within_a_month_counts_for_its_days(telco, settings):
    rates = '[{from: 2021-07-01, rate: "3.00"}, {from: 2026-09-11, rate: "6.00"}]'
    (settings.TARIFF_FOLDER / "revised.yaml").write_text(f"extends: granite-pa\ncharges: {{picc: {{rates: {rates}}}}}")
    account = telco.account(tariff_code="revised")
    telco.service(account, None, element="picc", quantity=10)
    assert amounts(telco.bill()[0], "recurring") == [5000]


def test_trunks_follow_their_piu_for_the_first_quarter_and_then_the_minutes(telco):
    account = telco.account()
    telco.service(account, None, element="trunk_port", quantity=8, piu=40)
    telco.import_calls(call(), call(), call(), call(called_number="3125550110"))
    [september] = telco.bill()
    line = september.lines.get(kind="recurring")
    assert (line.cents, line.jurisdiction, quantity(line), line.illustrative) == (4000, "interstate", "8 × 40%", True)
    assert amounts(telco.bill_until(account, "2026-10-05"), "recurring") == [2500]

    telco.import_calls(call(called_number="3125550110"), on="2026-10-20")
    assert amounts(telco.bill_until(account, "2026-11-05"), "recurring") == [4000], "October keeps its share"


def test_connecticut_goes_by_minutes_from_the_start_and_virginia_takes_a_facility_piu(telco):
    connecticut, virginia = telco.account("CT-5101"), telco.account("VA-5101")
    virginia.facility_piu = 90
    save_account(account=virginia)
    telco.import_calls(call("CT"), call("CT", called_number="3125550110"), call("VA"))
    telco.bill()
    for account in (connecticut, virginia):
        telco.service(account, None, on="2026-10-01", element="trunk_port", quantity=8, piu=10)
    assert [amounts(invoice, "recurring") for invoice in telco.bill("2026-10-05")] == [[5000], [9000]]
    connecticut.facility_piu = 90
    with refused("takes no separate PIU"):
        save_account(account=connecticut)


def test_an_installation_is_shared_between_the_tariffs_and_billed_once(telco):
    account = telco.account()
    add_charge(account=account, element="installation", quantity=5, piu=60, today=day("2026-09-01"))
    [invoice] = telco.bill()
    assert [(line.jurisdiction, line.cents) for line in invoice.lines.all()] == [
        ("interstate", 15_000),
        ("intrastate", 0),
    ]
    assert amounts(telco.bill_until(account, "2026-10-05"), "one_time") == []


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"element": "pic_change"}, "no monthly charge pic_change. They have: picc"),
        ({"rate": None}, "Give the rate"),
        ({"element": "picc"}, "Leave the rate blank"),
        ({"rate": "-1"}, "cannot be negative"),
        ({"rate": "NaN"}, "cannot be negative"),
        ({"quantity": 0}, "from 1 to"),
        ({"piu": 50}, "takes no PIU"),
        ({"first_day": day("2026-08-09")}, "opens on August 10"),
    ],
)
def test_a_wrong_service_is_refused(telco, changes, reason):
    account = telco.account()
    with refused(reason):
        telco.service(account, **changes)


def test_a_service_stops_once_and_not_before_it_starts(telco):
    service = telco.service(telco.account())
    with refused("first day is September 1"):
        stop_service(service=service, last_day=day("2026-08-31"), today=day("2026-09-02"))
    stop_service(service=service, today=day("2026-09-02"))
    with refused("already stopped"):
        stop_service(service=service, today=day("2026-09-03"))


def test_an_adjustment_is_an_untaxed_line_and_a_cancelled_charge_is_not_billed(telco):
    account, today = telco.account(), day("2026-09-01")
    account.taxes.create(name="State tax", percent=10)
    kept = adjust_next_bill(account=account, amount=Decimal("-12.50"), reason="Goodwill", today=today)
    [dropped] = add_charge(account=account, element="pic_change", quantity=2, today=today)
    cancel_charge(charge=dropped, reason="Wrong account", today=today)
    [invoice] = telco.bill()
    assert [(line.kind, line.description, line.cents) for line in invoice.lines.all()] == [
        ("adjustment", "Goodwill", -1250)
    ]
    with refused("already on a bill"):
        cancel_charge(charge=kept, reason="Too late", today=day("2026-09-06"))
    with refused("Give the reason"):
        adjust_next_bill(account=account, amount=Decimal(1), reason=" ", today=today)


def test_credits_and_claims_together_never_exceed_the_invoice(telco):
    invoice = telco.monthly_bill()
    credit = {"invoice": invoice, "reason": "Wrong rate", "billing_error": True, "today": day("2026-09-09")}
    credit_invoice(amount=Decimal(700), **credit)
    with refused("at most $300.00 can be disputed"):
        telco.dispute(invoice, "300.01")
    telco.dispute(invoice, "200.00")
    with refused("At most $100.00"):
        credit_invoice(amount=Decimal("100.01"), **credit)
    assert telco.bill_until(invoice.account, "2026-10-05").adjustments_cents == -70_000


def test_a_paper_copy_is_charged_once_a_day_where_the_tariff_has_one(telco):
    invoice, today = telco.monthly_bill("CT-5101"), day("2026-09-06")
    assert [charge.cents for charge in request_paper_copy(invoice=invoice, today=today)] == [2500]
    assert mail_to("office@example.com")[-1].subject == f"Post a paper copy of invoice {invoice}"
    with refused("already requested today"):
        request_paper_copy(invoice=invoice, today=today)
    other = telco.monthly_bill("PA-5101")
    with refused("does not offer paper copies"):
        request_paper_copy(invoice=other, today=today)


def test_a_billed_month_keeps_its_rate_when_the_account_changes_tariff(telco, settings):
    account = telco.account()
    service = telco.service(account, None, element="trunk_port", quantity=24, piu=100)
    telco.bill_until(account, "2026-10-05")
    (settings.TARIFF_FOLDER / "filed.yaml").write_text("extends: example-interstate\ncharges: {trunk_port: null}")
    account.interstate_tariff_code = "filed"
    save_account(account=account)
    stop_service(service=service, today=day("2026-10-15"))
    [line] = telco.bill("2026-11-05")[0].lines.filter(kind="recurring")
    assert (line.cents, line.tariff_code) == (-15_000, "example-interstate")


def test_moving_a_stop_later_gives_the_minimum_back(telco):
    account = telco.account()
    service = telco.service(account)
    stop_service(service=service, today=day("2026-09-01"))
    assert amounts(telco.bill()[0], "recurring") == [3333, 96_667]
    stop_service(service=service, last_day=day("2027-08-31"), today=day("2026-09-06"))
    assert amounts(telco.bill("2026-10-05")[0], "recurring") == [96_667, 100_000, -96_667]


def test_a_void_service_is_credited_in_full_and_leaves_the_carriers_list(telco):
    account = telco.monthly_bill().account
    for service in (account.services.get(), telco.service(account, first_day=day("2026-10-10"))):
        void_service(service=service)
    assert amounts(telco.bill("2026-10-05")[0], "recurring") == [-100_000]
    assert not Service.objects.of(account.carrier).exists()


def test_a_carriers_circuit_id_of_ten_digits_is_not_taken_for_a_telephone_number(telco):
    service = telco.service(telco.account(), label="0000012345")
    [line] = telco.bill()[0].lines.all()
    assert (str(service), line.telephone_number) == ("Special arrangement (0000012345)", "")
