import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from billing.accounts.together import read_together
from billing.audits.services import open_audit
from billing.collections.selectors import payments_due
from billing.collections.services import pursue_overdue
from billing.factors.selectors import bill_factors
from billing.invoices.outlook import factor_outlook
from billing.ledger.selectors import balance
from portal.deadlines.staff import staff_deadlines
from portal.memory.carriers import forget_everything
from portal.people.models import User
from tests.support.ordering import confirmed
from tests.support.retail import shop
from tests.support.telco import BLUEBIRD, NORTHWIND, csv_rows, day

API = "/api/v1/deadlines/"


@pytest.fixture
def invoice(telco, on):
    invoice = telco.monthly_bill()
    telco.account("VA-0522", BLUEBIRD)
    on("2026-10-08")
    return invoice


def test_the_list_puts_what_is_overdue_first_and_can_be_narrowed_and_downloaded(telco, invoice):
    client = telco.client(invoice.account.carrier)

    def kinds(**query):
        return [row["Kind"] for row in csv_rows(client.get(reverse("deadlines"), query | {"format": "csv"}))]

    assertContains(client.get(reverse("deadlines")), "1 deadline is overdue")
    assert kinds() == ["Payment", "Factor report", "Last day to dispute"] == kinds(sort="-date")[::-1]
    assert kinds(due="overdue") == kinds(kind="payment") == kinds(q="pay etc-000001") == ["Payment"]
    assert kinds(to="2026-10-15", account="PA-5101") == kinds(due="7") == ["Payment", "Factor report"]


def test_a_role_is_led_only_to_pages_that_it_may_open(telco, invoice):
    reader = telco.client(invoice.account.carrier, "read_only")
    links = [each.url for each in reader.get(reverse("deadlines")).context["list"].rows]
    assert [reader.get(url).status_code for url in links] == [200] * 3
    form = reverse("factors-new", args=[invoice.account_id])
    for page in ("home", "factors", "deadlines"):
        assertNotContains(reader.get(reverse(page)), form)
        assertContains(telco.client(invoice.account.carrier, "billing").get(reverse(page)), form)
    assertNotContains(reader.get(reverse("factors")), reverse("factors-all"))


def test_home_says_how_much_more_is_overdue_than_it_shows(telco, invoice, on, monkeypatch):
    monkeypatch.setattr("portal.pages.home.MOST_OVERDUE", 1)
    on("2026-11-30")
    page = telco.client(invoice.account.carrier).get("/")
    assertContains(page, "1 more overdue")
    assert [each.kind for each in page.context["deadlines"]] == ["payment", "dispute", "factor_report"]


def test_factor_reports_can_be_searched_and_downloaded(telco, invoice):
    telco.report(invoice.account, "2026-09-10", piu_originating=40)
    telco.report(telco.account("CT-5101"), "2026-09-11", piu_originating=55)
    rows = csv_rows(telco.client(invoice.account.carrier).get(reverse("factors"), {"q": "ct-", "format": "csv"}))
    assert [(row["PIU originating"], row["PIU originating in force from"]) for row in rows] == [("55", "2026-09-12")]


def test_the_api_lists_filters_and_pages(telco, invoice, settings):
    client = telco.client(invoice.account.carrier, "read_only")

    def kinds(**query):
        return [each["kind"] for each in client.get(API, query).json()["results"]]

    assert client.get(API).json()["results"][0] == {
        "key": f"payment-{invoice.pk}",
        "kind": "payment",
        "what": "Pay invoice ETC-000001",
        "note": "",
        "account": invoice.account_id,
        "account_number": "PA-5101",
        "date": "2026-10-05",
        "days_left": -3,
        "overdue": True,
        "amount": "1000.00",
        "section": "2.6.2",
        "url": f"{settings.SITE_URL}/invoices/{invoice.pk}/",
    }
    assert kinds(overdue="false") == kinds(date_from="2026-10-06") == ["factor_report", "dispute"]
    assert kinds(kind=["dispute", "payment"]) == kinds(search="etc-000001") == ["payment", "dispute"]
    assert kinds(ordering="-date", page_size=2, page=2) == kinds(date_to="2026-10-05") == ["payment"]
    assert kinds(account=telco.company.accounts.get(number="VA-0522").pk) == []
    for name in ("kind", "account", "overdue", "date_to", "ordering"):
        assert list(client.get(API, {name: "x"}).json()) == [name]


def busy_accounts(telco, cic):
    accounts = [telco.account(f"{state}-{cic}") for state in ("VA", "CT")]
    for account in [*accounts, shop(telco, f"IA-{cic}", NORTHWIND)]:
        telco.service(account)
    for invoice in telco.bill():
        telco.decide(telco.dispute(invoice, "10.00"), "0")
        telco.dispute(invoice, "5.00", on="2026-09-21")
    today = day("2026-09-21")
    for account in accounts:
        telco.report(account, today, piu_originating=int(cic) % 100)
        confirmed(telco.order(account))
        telco.order(account, pon="PON-2")
    open_audit(account=accounts[1], subject="piu", first_month=today, last_month=today, reason="Yearly.", today=today)
    for each in ("2026-10-10", "2026-10-20", "2026-10-30"):
        pursue_overdue(now=day(each))
    return accounts


def test_more_accounts_take_no_more_queries_and_reading_together_changes_no_answer(telco, on):
    on("2026-10-30")
    accounts = busy_accounts(telco, "5101")
    client, staff = telco.client(accounts[0].carrier), User.objects.create_superuser("staff@example.com")

    def queries():
        counts = {}
        for url in (*map(reverse, ("home", "deadlines", "factors", "factors-all", "factors-sheet-blank")), API, None):
            forget_everything()
            with CaptureQueriesContext(connection) as made:
                assert client.get(url).status_code == 200 if url else staff_deadlines(staff)
            counts[url] = len(made)
        return counts

    client.get("/"), client.get(API)
    before = queries()
    accounts += busy_accounts(telco, "5102")
    assert queries() == before

    def answers():
        selectors = (payments_due, factor_outlook, bill_factors, lambda account, _: balance(account))
        return [selector(account, day("2026-10-30")) for account in accounts for selector in selectors]

    alone = answers()
    with read_together(accounts):
        assert answers() == alone
    telco.pay(accounts[0], "1.00", "2026-10-30")
    assert answers() != alone
