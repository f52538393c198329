import pytest
from django.core.files.base import ContentFile

from disputes.models import Attachment, OutageClaim
from disputes.outages import grant_claim
from disputes.timeline import post_message
from tests.support.telco import csv_rows, day

OUTAGE = {"start": "2026-09-10T08:00:00-04:00", "end": "2026-09-10T17:00:00-04:00"}


@pytest.fixture
def invoice(telco, on):
    on("2026-09-20")
    return telco.monthly_bill("VA-5101", rate="3000.00")


@pytest.fixture
def api(telco, invoice):
    return telco.client(invoice.account.carrier)


def post(api, path, **body):
    return api.post(f"/api/v1/{path}/", body, content_type="application/json")


def test_a_dispute_is_taken_through_review_to_a_settlement(telco, invoice, api):
    dispute = telco.decide(telco.dispute(invoice, "300.00"), "0")
    path = f"disputes/{dispute.pk}"
    assert api.get(f"/api/v1/{path}/").json()["next_steps"] == ["review"]
    assert post(api, f"{path}/appeal", text="Docket 1").json() == {
        "non_field_errors": ["Ask for the in-depth review first."]
    }
    assert post(api, f"{path}/review", text="Look again.").json()["status"] == "in_review"
    telco.decide(dispute, "100.00")
    settled = post(api, f"{path}/accept", amount="100.00").json()
    assert (settled["status"], settled["closes_bill"], settled["next_steps"]) == ("settled", True, [])
    assert settled["timeline"][-1]["by"] == "billing@northwind.example"
    assert [post(api, f"{path}/{step}").status_code for step in ("withdraw", "decline", "messages")] == [400] * 3


def test_a_file_comes_back_only_as_a_download_and_a_staff_note_never_does(telco, invoice, api):
    dispute = telco.dispute(invoice, "1.00")
    secret = ContentFile(b"SECRET", "SECRET.txt")
    post_message(
        dispute=dispute, text="SECRET", attachments=[secret], by_staff=True, staff_only=True, today=day("2026-09-11")
    )
    page = ContentFile(b"<script>alert(1)</script>", "../évidence.html")
    answer = api.post(f"/api/v1/disputes/{dispute.pk}/messages/", {"attachments": [page]}).json()
    [listed] = answer["timeline"][-1]["attachments"]
    assert listed["name"] == "évidence.html"
    hidden = Attachment.objects.get(name="SECRET.txt").pk
    for route in ("/api/v1/attachments/{}/file/", "/disputes/attachments/{}/"):
        download = api.get(route.format(listed["id"]))
        assert download.getvalue() == b"<script>alert(1)</script>"
        assert (download["Content-Type"], download["Content-Disposition"][:10]) == (
            "application/octet-stream",
            "attachment",
        )
        assert api.get(route.format(hidden)).status_code == 404
    for path in (f"/api/v1/disputes/{dispute.pk}/", "/api/v1/attachments/", f"/disputes/{dispute.pk}/"):
        assert "SECRET" not in api.get(path).text


def test_an_outage_is_previewed_claimed_and_leads_to_a_cancellation(invoice, api):
    [service] = api.get("/api/v1/services/").json()["results"]
    path = f"services/{service['id']}"
    assert (service["monthly_charge"], post(api, f"{path}/outage-credit", **OUTAGE).json()["credit"]) == (
        "3000.00",
        "60.00",
    )
    assert "offset" in post(api, f"{path}/outage-credit", **OUTAGE | {"end": "2026-09-10T17:00"}).json()["end"][0]
    assert post(api, "outage-claims", service=service["id"], **OUTAGE).json()["status"] == "submitted"
    assert post(api, f"{path}/cancel-for-outages").status_code == 400
    grant_claim(claim=OutageClaim.objects.get(), today=day("2026-09-20"))
    assert [each["amount"] for each in api.get("/api/v1/pending-charges/").json()["results"]] == ["-60.00"]
    assert post(api, f"{path}/cancel-for-outages").json()["last_day"] == "2026-09-20"


@pytest.mark.parametrize("year", ["0001", "9999"])
def test_an_outage_at_the_edge_of_time_is_a_400(invoice, api, year):
    times = {"start": f"{year}-01-01T00:00:00+14:00", "end": f"{year}-12-31T23:00:00-12:00"}
    assert post(api, "outage-claims", service=invoice.account.services.get().pk, **times).status_code == 400


def test_payments_and_the_statement(telco, invoice, api):
    telco.pay(invoice.account, "500.00", "2026-09-10")
    [payment] = api.get("/api/v1/payments/").json()["results"]
    assert payment["applied"] == [{"invoice": invoice.pk, "invoice_number": invoice.number, "amount": "500.00"}]
    path = f"/api/v1/accounts/{invoice.account_id}/statement/"
    found = api.get(path, {"start": "2026-09-06"}).json()
    assert (found["opening_balance"], found["closing_balance"]) == ("3000.00", "2500.00")
    assert [row["Balance"] for row in csv_rows(api.get(f"{path}csv/"))] == ["0.00", "3000.00", "2500.00"]


def test_half_a_character_in_a_choice_is_a_400(invoice, api):
    body = '{"reason": "\\ud800"}'
    assert "reason" in api.post("/api/v1/disputes/", body, content_type="application/json").json()
