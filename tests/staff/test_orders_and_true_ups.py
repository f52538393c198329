from decimal import Decimal

import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains

from billing.accounts.models import Account
from billing.common.staff import admin_url
from billing.ledger.selectors import balance
from billing.orders.advances import record_advance
from billing.orders.constructive import constructive_orders
from billing.orders.quotes import quote_construction
from billing.orders.supplements import change_date, change_size
from tests.support.ordering import change, confirmed, ready
from tests.support.telco import BLUEBIRD, call, day, staff_client


@pytest.fixture
def staff(db, on):
    on("2026-09-20")
    return staff_client()


def test_orders_are_queued_by_deadline_and_drafts_are_not_shown(telco, staff):
    account = telco.account()
    for pon, wanted in (("LATE", "2026-12-01"), ("SOON", "2026-09-25"), ("USUAL", None)):
        telco.order(account, pon=pon, wanted=wanted and day(wanted))
    telco.order(account, pon="DRAFT", as_draft=True)
    assert [
        each.pon for each in staff.get(reverse("admin:orders_serviceorder_changelist")).context["cl"].result_list
    ] == ["SOON", "USUAL", "LATE"]


def test_rerating_acts_only_on_approval_of_what_was_shown(telco, staff):
    invoice = telco.billed_account()
    telco.decide(telco.dispute(invoice, "2.00"), "2.00")
    terms = {
        "accounts": invoice.account_id,
        "kind": "contract",
        "reference": "C-1",
        "element": "state:originating_access",
        "rate": "0.01",
    }
    url, terms = (
        reverse("admin:contracts_contractrate_add"),
        terms | {"first_day": "2026-08-01", "last_day": "2027-07-31"},
    )
    shown = staff.post(url, terms)
    assertContains(shown, "costs $0.01 per minute from 2026-08-01 to 2027-07-31, in place of $0.0172463")
    assert not invoice.account.contract_rates.exists()
    staff.post(url, terms | {"approve": shown.context["form"].fingerprint})
    url, form = (
        reverse("admin:invoices_trueup_add"),
        {"first_month": "2026-09", "last_month": "2026-09", "reason": "Contract."},
    )
    shown = staff.post(url, form)
    assertContains(shown, "The difference: -$7.25")
    form["approve"] = shown.context["form"].fingerprint
    assertContains(staff.post(url, form | {"approve": "old"}), "no longer the difference that you approved")
    assertContains(staff.post(url, form), "Say how much of the difference")
    assert not invoice.true_ups.exists()
    staff.post(url, form | {f"credited_{invoice.pk}": "2.00"})
    assert balance(invoice.account) == 1000

    [later] = telco.bill("2026-10-05")
    for each in (invoice, later):
        assertContains(
            telco.client(invoice.account.carrier).get(reverse("invoice", args=[each.pk])),
            reverse("true-up", args=[invoice.true_ups.get().pk]),
        )


def test_staff_open_an_account_for_a_constructive_order_in_one_form(telco, staff):
    telco.account("VA-0777", BLUEBIRD)
    telco.import_calls(call(cic="0777"))
    url = admin_url(constructive_orders().get(), "open_account")
    offered = staff.get(url).context["form"]
    filled = {"carrier": offered.initial["carrier"].pk, "number": offered.initial["number"], "bill_day": 1}
    staff.post(url, filled | {"tariff_code": "granite-pa", "interstate_tariff_code": "example-interstate"})
    assert Account.objects.get(number="PA-0777").carrier.name == BLUEBIRD


def test_every_button_of_an_order_opens_at_every_stage(telco, staff):
    account, today = telco.account("VA-5101"), day("2026-09-20")
    term = telco.service(account, term_ends=day("2027-08-31"))
    quoted = telco.order(account, pon="P1")
    quote_construction(order=quoted, description="Fiber", one_time=Decimal(5), open_until=today, today=today)
    orders = [
        quoted,
        ready(telco.order(account, pon="P2")),
        record_advance(
            order=confirmed(telco.order(account, pon="P3", trunks=24, wanted=day("2027-10-01"))),
            amount=Decimal(1),
            today=today,
        ),
        confirmed(change(term, "disconnection", today)),
        confirmed(telco.order(account, pon="P6")),
    ]
    later, fewer = confirmed(telco.order(account, pon="P4")), confirmed(telco.order(account, pon="P5"))
    supplements = [
        change_date(order=later, wanted=day("2026-12-01"), today=today),
        change_size(order=fewer, trunks=1, today=today),
    ]
    labels = set()
    for record in (*orders, *supplements):
        for label, url in staff.get(admin_url(record)).context["buttons"]:
            assert staff.get(url).status_code == 200, label
            labels.add(label)
    assert len(labels) == 20
