from decimal import Decimal

import pytest

from billing.accounts.models import Account, Office
from billing.charges.services import add_charge, cancel_charge, stop_service
from billing.contracts.services import agree_rate, end_rate
from billing.ledger.models import Book
from billing.ledger.selectors import balance, signed_cents, total
from billing.reports.general_ledger import revenue
from billing.reports.period import Period
from billing.rerating.comparing import Revision
from billing.rerating.services import fingerprint, preview, rerate
from tests.support.books import everything_stored, refused
from tests.support.ordering import fresh
from tests.support.telco import amounts, call, day
from tests.support.threads import at_once


def contract(account, element="originating_access", rate="0.01", first_day="2026-08-01", **more):
    period = {"first_day": day(first_day), "last_day": day("2027-07-31"), "reference": "C-1"}
    return agree_rate(account=account, element=element, rate=Decimal(rate), **(period | more))


def again(invoice, on="2026-10-20", **more):
    return rerate(invoices=[invoice], reason="Corrected.", today=day(on), **more)[0]


def test_a_preview_stores_nothing_and_the_approved_difference_lands_once(telco):
    account = telco.account()
    telco.import_calls(call(route="tandem", called_number="2125550110", duration_seconds="60000000"))
    [invoice] = telco.bill()
    telco.pay(account, invoice.current_charges_cents / Decimal(100), "2026-09-10")
    Office.objects.filter(clli="PHLAPAXADS0").update(v=5400)
    before = everything_stored()
    [difference] = preview(invoices=[invoice])
    assert (difference.cents, everything_stored()) == (1_000_000 * (41 - 12) * 2 // 10_000, before)

    [line] = again(invoice, "2026-09-20", seen=fingerprint([difference])).lines.all()
    assert [
        [step["result"] for step in steps if step["name"] == "Miles"] for steps in (line.before_steps, line.after_steps)
    ] == [["12 miles"], ["41 miles"]]
    with refused("nothing to approve"):
        again(invoice)
    with refused("Correct that instead"):
        cancel_charge(charge=account.pending_charges.get(), reason="No.", today=day("2026-09-21"))
    assert [amounts(telco.bill_until(account, last), "true_up") for last in ("2026-10-05", "2026-11-05")] == [
        [5800],
        [],
    ]


def test_approval_is_refused_when_the_difference_has_changed_since_the_preview(telco):
    invoice = telco.billed_account()
    contract(invoice.account)
    seen = fingerprint(preview(invoices=[invoice]))
    contract(invoice.account, rate="0", kind="promotion", last_day=day("2026-08-31"))
    with refused("no longer the one that you saw"):
        again(invoice, seen=seen)


def test_two_approvals_at_once_land_once(committed_telco):
    invoice = committed_telco.billed_account()
    contract(invoice.account)
    at_once(*[lambda: again(invoice)] * 2)
    assert balance(invoice.account) == 1000


@pytest.mark.parametrize(
    ("number", "element", "error", "interest"),
    [
        ("VA-5101", "switched_access", True, [-102]),
        ("VA-5101", "switched_access", False, []),
        ("CT-5101", "local_switching", True, []),
    ],
)
def test_an_overpayment_earns_interest_where_the_tariff_owes_it(telco, number, element, error, interest):
    invoice = telco.billed_account(number)
    telco.pay(invoice.account, invoice.current_charges_cents / Decimal(100), "2026-09-10")
    telco.bill("2026-10-05")
    contract(invoice.account, element)
    again(invoice, billing_error=error)
    assert amounts(telco.bill("2026-11-05")[0], "interest") == interest  # $36.29 × 2.8195%


def test_an_unpaid_bill_loses_the_late_charge_on_what_was_wrong(telco):
    invoice = telco.billed_account("VA-5101")
    assert amounts(telco.bill_until(invoice.account, "2026-11-05"), "late_charge") == [69]
    contract(invoice.account, "switched_access")
    again(invoice, "2026-11-10")
    assert amounts(telco.bill("2026-12-05")[0], "late_charge") == [15 - 69]


def test_what_a_dispute_gave_back_is_not_given_twice(telco):
    invoice = telco.billed_account()
    dispute = telco.dispute(invoice, "15.00")
    contract(invoice.account)
    with refused("Decide its open disputes"):
        again(invoice)
    telco.decide(dispute, "7.00")
    with refused("At most $7.00 can count as already credited"):
        again(invoice, already_credited={invoice: Decimal("7.25")})
    again(invoice, already_credited={invoice: Decimal(7)})
    assert balance(invoice.account) == 1000


@pytest.mark.parametrize("billed_between", [False, True])
def test_an_increase_that_was_itself_wrong_is_taken_back_from_where_it_went(telco, billed_between):
    invoice = telco.billed_account()
    wrong = contract(invoice.account, rate="1")
    again(invoice, "2026-09-10")
    if billed_between:
        telco.bill("2026-10-05")
    end_rate(rate=wrong, last_day=None)
    again(invoice, "2026-10-05")
    telco.bill("2026-10-05")
    assert (balance(invoice.account), invoice.open_item.adjustments.count()) == (1725, 0)


def test_a_rerated_month_of_service_is_credited_at_its_new_rate_when_it_stops(telco):
    account = telco.account()
    service = telco.service(account, None, on="2026-08-10", element="picc", quantity=30)
    add_charge(account=account, element="pic_change", quantity=2, today=day("2026-08-20"))
    [invoice] = telco.bill()
    contract(account, "picc", "1.00"), contract(account, "pic_change", "2.00")
    again(invoice, "2026-09-10")
    stop_service(service=service, today=day("2026-09-15"))
    assert (balance(account), amounts(telco.bill("2026-10-05")[0], "recurring")) == (2200 + 3000 + 400, [-1500])


def test_offices_can_be_kept_as_they_were_billed(telco):
    account = telco.account()
    telco.import_calls(call(route="tandem", called_number="2125550110", duration_seconds="60000000"))
    invoices = telco.bill()
    Office.objects.update(billing_percent=50)
    assert [preview(invoices=invoices, revision=Revision(current_data=now))[0].cents for now in (True, False)] == [
        -1200,
        0,
    ]
    assert account.invoices.get().rating_basis["offices"]["PHLAPAXADS0"]["billing_percent"] == "100.00"


def test_a_credit_comes_off_its_jurisdictions_revenue_and_the_tax_owed(telco):
    account = telco.account()
    account.taxes.create(name="State tax", percent=10)
    telco.import_calls(call())
    [invoice] = telco.bill()
    contract(account)
    again(invoice)
    books = [
        -account.entries.aggregate(cents=total(signed_cents([book])))["cents"]
        for book in (Book.INTRASTATE_REVENUE, Book.TAXES_PAYABLE, Book.ADJUSTMENTS)
    ]
    rows = revenue(Account.objects.all(), Period(day("2026-09-01"), day("2026-10-31"))).rows
    assert (books, sum(row[-1] for row in rows)) == ([1000, 100, 0], 1000)


def test_a_line_is_never_credited_beyond_its_amount_by_a_true_up_and_a_dispute_together(telco):
    account = telco.account()
    telco.service(account)
    telco.import_calls(call())
    [invoice] = telco.bill()
    dispute = telco.dispute(invoice, "17.25")
    contract(account, first_day="2026-08-02")
    again(invoice, "2026-09-15")
    with refused("At most $10.00 can be upheld"):
        telco.decide(dispute, "17.25")
    telco.decide(dispute, "0")
    with refused("At most $10.00 can be disputed"):
        telco.dispute(invoice, "17.25", on="2026-09-21")


def test_an_upheld_dispute_of_a_true_ups_own_line_is_not_credited_again(telco):
    invoice = telco.billed_account()
    wrong = contract(invoice.account, rate="0.0672463")
    again(invoice, "2026-09-10")
    telco.decide(telco.dispute(telco.bill("2026-10-05")[0], "50.00", on="2026-10-06"), "50.00", on="2026-10-07")
    end_rate(rate=wrong, last_day=None)
    with refused("Say how much"):
        again(invoice)
    again(invoice, already_credited={invoice: Decimal(50)})
    assert balance(invoice.account) == 1725


def at_each_rate(telco, invoice, *steps):
    """Re-rates at each rate on its day, with the bills in between."""
    agreed = None
    for rate, on in steps:
        telco.bill_until(invoice.account, on)
        if agreed:
            end_rate(rate=agreed, last_day=None)
        agreed = contract(invoice.account, rate=rate)
        again(invoice, on)


def test_each_rise_comes_off_the_bill_that_carried_it(telco):
    invoice = telco.billed_account()
    at_each_rate(
        telco, invoice, ("0.01", "2026-09-10"), ("1", "2026-09-11"), ("1.001", "2026-10-10"), ("0.005", "2026-11-10")
    )
    credits = [
        [each.cents for each in bill.open_item.adjustments.all()] for bill in invoice.account.invoices.order_by("month")
    ]
    assert credits == [[725, 500], [99_000], [100]]


def test_a_local_tax_that_was_credited_leaves_the_late_charges_base_once(telco):
    account = telco.account("VA-5101")
    account.taxes.create(name="City tax", percent=10, local=True)
    contract(account, "switched_access", "1")
    telco.import_calls(call("VA"))
    [invoice] = telco.bill()
    contract(account, "switched_access", "0.5", kind="promotion", last_day=day("2026-08-31"))
    again(invoice, "2026-09-10")
    assert amounts(telco.bill_until(account, "2026-11-05"), "late_charge") == [750]


def test_a_minimum_period_is_trued_up_with_its_month(telco):
    account = telco.account()
    stop_service(service=telco.service(account, None, element="picc", quantity=100), today=day("2026-09-03"))
    [invoice] = telco.bill()
    contract(account, "picc", "2.00")
    assert again(invoice, "2026-09-10").cents == 20_000 - 43_100
    assert amounts(telco.bill("2026-10-05")[0], "recurring") == []


def test_trunks_can_stay_under_the_interstate_tariff_that_billed_them(telco, settings):
    account = telco.account()
    telco.service(account, None, element="trunk_port", quantity=10, piu=100)
    invoices = telco.bill()
    (settings.TARIFF_FOLDER / "filed.yaml").write_text(
        'extends: example-interstate\ncharges: {trunk_port: {rates: [{from: 2003-01-01, rate: "20"}]}}'
    )
    Account.objects.update(interstate_tariff_code="filed")
    revisions = (Revision(current_data=now, monthly_and_one_time=True) for now in (True, False))
    assert [preview(invoices=[fresh(invoices[0])], revision=each)[0].cents for each in revisions] == [7500, 0]
