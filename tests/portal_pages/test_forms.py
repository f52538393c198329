import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from billing.factors.models import FactorReport, MethodologyReport
from billing.orders.models import ServiceOrder
from disputes.models import Dispute

ORDER = {
    "pon": "NW-1", "service": "feature_group_d", "trunks": 5, "office": "RCMDVAXADS0", "lata": "248",
    "direction": "two_way", "route": "direct", "piu": 50, "contact_name": "Planning", "contact_phone": "804-555-0100",
}  # fmt: skip
CLAIM = {"reason": "wrong_rate", "explanation": "Typed with care."}


@pytest.fixture
def invoice(telco, on):
    on("2026-10-10")
    return telco.billed_account("VA-5101")


@pytest.fixture
def browser(telco, invoice):
    return telco.client(invoice.account.carrier)


def test_the_factor_form_shows_the_deadline_and_the_first_bill_before_it_is_sent(telco, invoice, browser):
    telco.bill("2026-10-05")
    page = browser.get(reverse("factors-new", args=[invoice.account_id]))
    assertContains(page, "October 21, 2026")
    assertContains(page, "<strong>November 5, 2026</strong>")
    assertNotContains(page, 'name="pvu_a"')


def test_a_bad_factor_is_marked_and_the_rest_of_the_form_is_kept(invoice, browser):
    page = browser.post(
        reverse("factors-new", args=[invoice.account_id]), {"piu_originating": "101", "piu_toll_free": "37"}
    )
    assert page.context["form"].errors == {"piu_originating": ["Enter a whole number from 0 to 100."]}
    assertContains(page, 'value="37"')
    assert not FactorReport.objects.exists()


def test_zero_is_a_reported_value(invoice, browser):
    browser.post(reverse("factors-new", args=[invoice.account_id]), {"piu_originating": "0"})
    report = FactorReport.objects.get()
    assert (report.values.get().percent, report.submitted_by) == (0, "billing@northwind.example")


def test_the_methodology_form_exists_only_where_the_tariff_asks_for_one(telco, invoice, browser):
    assert browser.get(reverse("methodology-new", args=[invoice.account_id])).status_code == 404
    browser.post(reverse("methodology-new", args=[telco.account("CT-5101").pk]), {"description": "Sampled."})
    assert MethodologyReport.objects.get().description == "Sampled."


@pytest.mark.parametrize(("lines", "cents"), [({"choose_1": "on"}, 4629), ({"line_1": " $1.5 "}, 150)])
def test_a_ticked_line_is_disputed_whole_and_an_amount_in_part(invoice, browser, lines, cents):
    browser.post(reverse("dispute-new", args=[invoice.pk]), CLAIM | lines)
    assert Dispute.objects.get().cents == cents


@pytest.mark.parametrize(
    ("lines", "field", "error"),
    [
        ({}, "__all__", "Choose at least one line"),
        ({"line_1": "46.30"}, "line_1", "At most $46.29"),
        ({"line_1": "1,5"}, "line_1", "Enter an amount"),
    ],
)
def test_a_refused_claim_is_marked_beside_its_line_and_keeps_its_text(invoice, browser, lines, field, error):
    page = browser.post(reverse("dispute-new", args=[invoice.pk]), CLAIM | lines)
    assert error in page.context["form"].errors[field][0]
    assertContains(page, "Typed with care.")


def test_the_last_day_to_dispute_is_shown_and_enforced(telco, invoice, on):
    url = reverse("dispute-new", args=[invoice.pk])
    on("2026-12-09")
    assertContains(telco.client(invoice.account.carrier).get(url), "<strong>December 9, 2026</strong>, today")
    on("2026-12-10")
    browser = telco.client(invoice.account.carrier)
    assertNotContains(browser.get(url), "File dispute")
    assertContains(browser.post(url, CLAIM | {"choose_1": "on"}), "was December 9, 2026")
    assert not Dispute.objects.exists()


def test_the_standard_date_follows_the_form(invoice, browser):
    url = reverse("order-dates", args=[invoice.account_id])
    assertContains(browser.get(url, {"trunks": 4}), "November 7, 2026")
    assertContains(browser.get(url, {"trunks": 5, "wanted": "2026-10-20"}), "Expedited interval")
    assertContains(browser.get(url, {"trunks": 5, "ss7": "on"}), "Negotiated interval")
    assertContains(browser.get(url, {"trunks": "many"}), "Enter the number of trunks")


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"wanted": "2026-10-09"}, "wanted"),
        ({"wanted": "2027-05-10"}, "wanted"),
        ({"route": "tandem"}, "traffic_estimate"),
        ({"ss7": "on"}, "point_codes"),
        ({"office": "PHLAPAXADS0"}, "office"),
        ({"service": "toll_free_database"}, "direction"),
        ({"trunks": 0}, "trunks"),
    ],
)
def test_an_orders_error_stands_beside_its_field(invoice, browser, changes, field):
    page = browser.post(reverse("order-new", args=[invoice.account_id]), ORDER | changes)
    assert list(page.context["form"].errors) == [field]
    assert not ServiceOrder.objects.exists()


def test_an_order_sent_twice_is_placed_once(invoice, browser):
    url = reverse("order-new", args=[invoice.account_id])
    assertContains(browser.post(url, ORDER, follow=True), "November 9, 2026")
    assertContains(browser.post(url, ORDER), "already has an order with PON NW-1")
