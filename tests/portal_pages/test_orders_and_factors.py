import pytest
from django.core.files.base import ContentFile
from django.urls import reverse
from pytest_django.asserts import assertContains

from billing.accounts.models import Office
from billing.audits.services import open_audit
from tests.support.ordering import confirmed, ready
from tests.support.telco import day


@pytest.fixture
def account(telco, on):
    on("2026-10-01")
    return telco.account()


@pytest.fixture
def browser(telco, account):
    return telco.client(account.carrier)


def test_a_disconnection_shows_its_notice_and_liability_before_it_is_sent(telco, account, browser):
    service = telco.service(account, term_ends=day("2027-10-31"))
    page = browser.get(reverse("service-change", args=[service.pk]))
    for shown in ("Notice runs to October 31, 2026", "12 months left of the term", "$12,000.00"):
        assertContains(page, shown)
    assertContains(
        browser.get(reverse("service-change-cost", args=[service.pk]), {"kind": "move_away", "quantity": 2}),
        "has 1 in all",
    )


def test_each_step_says_what_it_costs_and_a_stale_page_is_refused(telco, account, browser):
    order = confirmed(telco.order(account))
    steps = browser.get(reverse("order", args=[order.pk])).context["next_steps"]
    assert list(steps) == ["change-date", "change-size", "change-design", "cancel"]
    for name in steps:
        assert browser.get(reverse("order-step", args=[order.pk, name])).context["consequences"]
    cancel = reverse("order-step", args=[order.pk, "cancel"])
    assertContains(browser.get(cancel), "You pay what the company has spent so far")
    assertContains(browser.post(cancel, follow=True), "Cancelled as of October 1, 2026")
    assertContains(browser.post(cancel), "already cancelled")


def test_one_form_reports_for_every_account_and_place_with_one_study(telco, account, browser):
    virginia, office = telco.account("VA-5101"), Office.objects.get(clli="PHLAPAXADS0")
    typed = {
        f"{account.pk}-all-pvu_a": 20,
        f"{account.pk}-{office.pk}-piu_terminating": 0,
        f"{virginia.pk}-all-piu_originating": "x",
    }
    assertContains(browser.post(reverse("factors-all"), typed), "Enter a whole number from 0 to 100")
    assert not account.factor_reports.exists()
    browser.post(
        reverse("factors-all"),
        typed | {f"{virginia.pk}-all-piu_originating": 61, "studies": ContentFile(b"Counts", "study.csv")},
    )
    reports = [*account.factor_reports.all(), *virginia.factor_reports.all()]
    assert [(each.scope, each.values.get().percent, each.studies.get().name) for each in reports] == [
        ("end office PHLAPAXADS0", 0, "study.csv"), ("", 20, "study.csv"), ("", 61, "study.csv"),
    ]  # fmt: skip


def test_the_home_page_lists_what_orders_and_audits_need(telco, account, browser):
    ready(telco.order(account, piu=40), "2026-10-01")
    open_audit(
        account=account,
        subject="piu",
        first_month=day("2026-09-01"),
        last_month=day("2026-09-01"),
        reason="Yearly.",
        today=day("2026-10-01"),
    )
    deadlines = {each.what: str(each.day) for each in browser.get(reverse("home")).context["deadlines"]}
    assert (deadlines["Accept or cancel order PON-1"], deadlines[f"Send the records for {account.audits.get()}"]) == (
        "2026-11-07",
        "2026-10-31",
    )


def test_the_factor_form_tells_a_carrier_that_has_reported_from_one_that_is_late(telco, on):
    on("2026-11-20")
    account = telco.account()
    client, address = telco.client(account.carrier), reverse("factors-new", args=[account.pk])
    telco.report(account, "2026-08-10", piu_originating=40, pvu_a=10)
    assert "This quarter's deadline has passed" in client.get(address).text
    telco.report(account, "2026-10-05", piu_originating=45, pvu_a=10)
    assert "You have reported this quarter, and your next report is due by January 15, 2027" in client.get(address).text
