from decimal import Decimal

import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains

from billing.invoices.derivation import derive
from billing.usage.services import import_calls
from tests.support.installation import SCENARIOS
from tests.support.telco import BLUEBIRD, call, csv_rows, day


@pytest.fixture
def invoice(telco, on):
    telco.report(telco.account(), "2026-08-10", piu_terminating=50, pvu_a=40)
    import_calls(path=SCENARIOS / "first-bill" / "calls.csv", now=day("2026-09-02"))
    on("2026-09-10")
    return telco.bill()[0]


def test_a_line_opens_into_every_step_from_calls_to_cents(telco, invoice):
    line = invoice.lines.get(element="third_party_facility")
    assert [(step.name, step.result, step.section) for step in derive(line)] == [
        ("Calls", "2 calls", ""),
        ("Seconds", "60,000 s", ""),
        ("Minutes", "1,000 minutes", ""),
        ("PIU terminating", "50%", "2.3.3.E"),
        ("Interstate share", "50%", "2.3.3"),
        ("Interstate minutes", "500 minutes", ""),
        ("PVU", "46%", "3.3.1.E"),
        ("VoIP minutes", "230 minutes", "3.3.1.E"),
        ("Intrastate minutes", "270 minutes", ""),
        ("Miles", "12 miles", ""),
        ("Billing percent", "100%", ""),
        ("Rate", "$0.000002", "5.1.2"),
        ("Amount", "$0.01", ""),
    ]
    page = telco.client(invoice.account.carrier).get(reverse("line", args=[invoice.pk, line.number]))
    assertContains(page, "270 × 12 miles × 100% × $0.000002 = $0.00648")
    assertContains(page, "your report received August 10, 2026")


@pytest.mark.parametrize(
    ("element", "source"),
    [("originating_access", "14,400.5 s interstate ÷ 36,000.5 s of known"), ("query", "The tariff's default")],
)
def test_a_factor_that_was_not_reported_says_where_it_came_from(invoice, element, source):
    assert source in " ".join(step.working for step in derive(invoice.lines.get(element=element)))


def test_the_csv_has_every_line_and_adds_up_to_the_bill(telco, invoice):
    rows = csv_rows(telco.client(invoice.account.carrier).get(reverse("invoice-csv", args=[invoice.pk])))
    assert (len(rows), sum(Decimal(row["amount"]) for row in rows)) == (invoice.line_count, Decimal("8.94"))
    assert all(row["section"] and row["rate"] and row["piu"] for row in rows)


def test_each_group_downloads_exactly_its_own_calls(telco):
    account = telco.account(opened="2026-07-10")
    telco.account("PA-0522", BLUEBIRD, opened="2026-07-10")
    telco.import_calls(
        call(record_id="first", start_time="2026-07-01T00:00:00", duration_seconds="0.001"),
        call(record_id="before cut", start_time="2026-07-15T23:59:59"),
        call(record_id="after cut", start_time="2026-07-16T00:00:00"),
        call(record_id="=1+1", start_time="2026-07-31T23:59:59"),
        call(record_id="theirs", start_time="2026-07-10T09:00:00", cic="0522"),
        call(record_id="tandem", start_time="2026-07-10T09:00:00", route="tandem"),
        call(record_id="august", start_time="2026-08-01T00:00:00"),
    )
    telco.bill("2026-08-05")
    telco.import_calls(call(record_id="late", start_time="2026-07-10T09:00:00"))
    telco.bill("2026-09-05")

    client, downloaded = telco.client(account.carrier), []
    for invoice in account.invoices.order_by("month"):
        for group in invoice.groups.all():
            rows = csv_rows(client.get(reverse("group-calls", args=[invoice.pk, group.number])))
            assert (len(rows), sum(Decimal(row["duration_seconds"]) for row in rows)) == (group.calls, group.seconds)
            downloaded.append([row["record_id"] for row in rows])
    assert downloaded == [["first", "before cut"], ["tandem"], ["after cut", "'=1+1"], ["late"], ["august"]]


def test_home_shows_what_is_owed_late_and_disputed(telco, invoice, on):
    telco.dispute(invoice, "0.50")
    on("2026-10-08")
    page = telco.client(invoice.account.carrier).get(reverse("home"))
    assert (page.context["owed"], page.context["overdue"], page.context["disputed"]) == (894, 844, 50)
    assert [(str(each.day), each.what) for each in page.context["deadlines"]] == [
        ("2026-10-05", "Pay invoice ETC-000001"),
        ("2026-10-15", "Quarterly factor report"),
    ]
    assertContains(page, "3 days late")


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("invoices", "No invoices yet"),
        ("factor-reports", "No reports yet"),
        ("audits", "No audits"),
        ("outages", "No outage claims"),
        ("special-rates", "No special rates"),
        ("disputes", "No disputes"),
        ("orders", "No orders"),
    ],
)
def test_an_empty_list_says_what_will_fill_it(telco, page, text):
    assertContains(telco.client(telco.account().carrier).get(reverse(page)), text)


def test_invoices_stay_readable_while_a_tariff_file_is_broken(telco, invoice, settings):
    (settings.TARIFF_FOLDER / "granite-pa.yaml").write_text("broken")
    client = telco.client(invoice.account.carrier)
    assertContains(client.get(reverse("invoice", args=[invoice.pk])), "$8.94")
    assertContains(client.get(reverse("home")), "Try again later", status_code=503)


def test_the_api_lists_accounts_while_a_tariff_file_is_broken(telco, invoice, settings):
    telco.decide(telco.dispute(invoice, "0.50"), "0")
    (settings.TARIFF_FOLDER / "granite-pa.yaml").write_text("broken")
    assert telco.client(invoice.account.carrier).get(reverse("api:account-list")).status_code == 200
