from decimal import Decimal

import pytest
from django.core.files.base import ContentFile
from pytest_django.asserts import assertContains

from disputes.models import OutageClaim
from disputes.settlements import offer_settlement
from tests.support.telco import csv_rows, day


@pytest.fixture
def invoice(telco, on):
    on("2026-11-20")
    return telco.monthly_bill()


@pytest.fixture
def carrier(telco, invoice):
    return telco.client(invoice.account.carrier)


def test_an_offer_is_announced_warned_of_and_accepted(telco, invoice, carrier):
    dispute = offer_settlement(
        dispute=telco.dispute(invoice, "300.00"), amounts={1: Decimal(120)}, text="", today=day("2026-09-20")
    )
    assertContains(carrier.get("/"), "A settlement of $120.00 awaits your answer")
    accept = f"/disputes/{dispute.pk}/accept/"
    assertContains(carrier.get(accept), "closes invoice ETC-000001 to every further claim")
    assertContains(carrier.post(accept, {"amount": "200.00", "text": "Keep this"}), "Keep this")
    assertContains(carrier.post(accept, {"amount": "120.00"}, follow=True), "The dispute is settled.")
    assertContains(carrier.get(f"/invoices/{invoice.pk}/dispute/"), "closed this bill to further claims")
    assertContains(carrier.get("/disputes/new/"), "Nothing to dispute")


def test_a_message_stays_text_and_an_empty_one_is_refused(telco, invoice, carrier):
    page = f"/disputes/{telco.dispute(invoice, '1.00').pk}/"
    assertContains(carrier.post(page, {"text": " "}), "Write a message or attach a file.")
    assertContains(carrier.post(page, {"text": "<b>Hello</b>"}, follow=True), "&lt;b&gt;Hello")


def test_a_spreadsheet_gets_a_result_for_each_row(carrier):
    def upload(text):
        return carrier.post("/disputes/uploads/", {"file": ContentFile(text, "claims.csv")}, follow=True)

    assertContains(upload("claim,invoice\nA,1"), "lacks these columns: amount_disputed, reason")
    page = upload("claim,invoice,amount,reason\nA,ETC-000001,5,other\n=B,ETC-9,5,other")
    assertContains(page, "1 row filed, 1 refused.")
    results = csv_rows(carrier.get(page.request["PATH_INFO"], {"format": "csv"}))
    assert [(row["claim_number"], row["outcome"]) for row in results] == [("A", "filed"), ("'=B", "refused")]


def test_outage_times_are_the_tariffs_and_the_repeated_hour_is_refused(invoice, carrier, settings):
    settings.TIME_ZONE = "Asia/Tokyo"
    form = f"/services/{invoice.account.services.get().pk}/outage/"
    assertContains(carrier.post(form, {"start": "2026-11-01T01:30", "end": "2026-11-01T09:00"}), "The clocks changed")
    times = {"start": "2026-11-01T00:30", "end": "2026-11-01T07:30"}
    assertContains(carrier.post(form, times | {"preview": ""}), "8 h 0 min")
    assert not OutageClaim.objects.exists()
    assertContains(
        carrier.post(form, times, follow=True), "November 1, 2026 at 00:30 EDT to November 1, 2026 at 07:30 EST"
    )
