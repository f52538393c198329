"""What the pages offer, through the API."""

import json

import pytest
from django.core.files.base import ContentFile

from billing.accounts.models import Account, Carrier
from billing.charges.models import Service
from billing.factors.models import FactorReport
from billing.invoices.models import Invoice
from billing.subscribers.models import NameRequest
from disputes.models import ClaimUpload, Dispute
from tests.support.retail import FLAT, MEASURED, import_retail, line, retail_call, shop
from tests.support.telco import BLUEBIRD, csv_rows, day
from tests.support.tenants import furnished_tenant

CLAIM = {"reason": "other", "explanation": "Wrong.", "lines": [{"line": 1, "amount": "10.00"}]}
CONTACT = {"contact_name": "Planning", "contact_phone": "215-555-0100"}


@pytest.fixture
def invoice(telco, on):
    on("2026-09-10")
    return telco.billed_account()


@pytest.fixture
def api(telco, invoice):
    return telco.client(invoice.account.carrier)


def get(api, path, **query):
    return api.get(f"/api/v1/{path}/", query).json()


def post(api, path, body):
    return api.post(f"/api/v1/{path}/", body, content_type="application/json").json()


def test_each_download_is_the_one_that_the_page_gives(telco, on):
    on("2026-10-10")
    records = furnished_tenant(telco)
    client, upload, names, invoice = (
        telco.client(records[Carrier]),
        *(records[model].pk for model in (ClaimUpload, NameRequest, Invoice)),
    )
    for page, route in {
        "/factors/sheet/blank/": "factor-reports/blank-sheet",
        "/disputes/uploads/blank/": "claim-uploads/blank-sheet",
        f"/disputes/uploads/{upload}/?format=csv": f"claim-uploads/{upload}/csv",
        f"/billing-names/{names}/?format=csv": f"name-requests/{names}/csv",
        f"/invoices/{invoice}/usage/1/calls/": f"invoices/{invoice}/lines/1/calls",
    }.items():
        from_page, from_api = (b"".join(client.get(url).streaming_content) for url in (page, f"/api/v1/{route}/"))
        assert from_api == from_page != b""
    assert get(client, f"services/{records[Service].pk}")["may_change"] is True
    assert get(client, f"accounts/{records[Account].pk}/accruing") == {
        "late_charges": "0.00",
        "deposit_interest": "0.01",
    }


def test_a_dispute_is_filed_with_its_attachments_or_not_at_all(invoice, api):
    def send(dispute, content=b"Our calls"):
        body = {"dispute": dispute, "attachments": [ContentFile(content, "calls.txt")]}
        return api.post("/api/v1/disputes/with-attachments/", body).json()

    claim = json.dumps(CLAIM | {"invoice": invoice.pk})
    assert list(send(claim, b"")) == ["attachments"]
    assert "Send this part as JSON" in str(send("{"))
    assert not Dispute.objects.exists()
    filed = send(ContentFile(claim.encode(), "blob"))
    assert [each["name"] for each in filed["timeline"][0]["attachments"]] == ["calls.txt"]
    shown = get(api, f"invoices/{invoice.pk}/lines/1")
    assert (shown["disputable"], shown["disputes"]) == ("7.25", [filed["id"]])


def test_factors_are_reported_with_their_studies_and_only_on_ones_own_records(telco, invoice, api):
    stranger, study = telco.client(telco.account("PA-0522", BLUEBIRD).carrier), ContentFile(b"Sampled", "study.txt")
    body = {"batch": json.dumps({"reports": [{"account": invoice.account_id, "pvu_a": 4}]}), "studies": [study]}
    [report] = api.post("/api/v1/factor-reports/with-studies/", body).json()
    assert [each["name"] for each in report["studies"]] == ["study.txt"]
    claim = {"dispute": json.dumps(CLAIM | {"invoice": invoice.pk}), "attachments": [study]}
    for route, sent in (("factor-reports/with-studies", body), ("disputes/with-attachments", claim)):
        study.seek(0)
        assert "does not exist" in stranger.post(f"/api/v1/{route}/", sent).text
    assert (FactorReport.objects.count(), Dispute.objects.count()) == (1, 0)


def test_a_line_names_its_rate_and_an_invoice_what_can_be_done_about_it(invoice, api, on):
    rate = get(api, f"invoices/{invoice.pk}/lines/1/rate")
    assert (rate["tariff"], "0.0172463" in rate["entry"]["words"]) == ("granite-pa", True)
    rates = f"accounts/{invoice.account_id}/rates"
    assert get(api, rates, interstate="example-interstate") == get(api, rates)
    assert list(get(api, rates, interstate="granite-va")) == ["interstate"]
    shown = get(api, f"invoices/{invoice.pk}")
    assert (shown["status"], shown["why_not_disputable"]) == ("open", "")
    on("2029-09-10")
    shown = get(api, f"invoices/{invoice.pk}")
    assert (shown["status"], shown["why_not_disputable"][:23]) == ("overdue", "The last day to dispute")


def test_an_account_gives_the_companys_pvu_b(telco, invoice, api):
    telco.company.pvu_b_values.create(start=day("2026-09-01"), percent=12)
    terms = get(api, f"accounts/{invoice.account_id}/factor-terms")
    assert (terms["pvu_b"], terms["pvu_b_values"]) == (12, [{"percent": 12, "for_bills_from": "2026-09-01"}])


def test_construction_is_asked_for_and_a_pending_order_shows_its_cost(invoice, api):
    asked = {"account": invoice.account_id, "pon": "NW-1", "location": "1 Example Road", "remarks": "Fiber."}
    order = post(api, "orders", asked | CONTACT | {"kind": "special_construction"})
    assert (order["kind"], order["status"]) == ("special_construction", "submitted")
    size = {"account": invoice.account_id, "trunks": 4, "piu": 100, "lata": "228"}
    design = {"pon": "NW-2", "direction": "two_way", "route": "direct", "office": "PHLAPAXADS0"}
    order = post(api, "orders", size | design | CONTACT)
    assert order["cost"] | {"charges": None} == post(api, "orders/preview", size) | {"charges": None}
    assert post(api, f"orders/{order['id']}/cancel", {})["cost"] is None


def test_a_business_sees_one_lines_calls_and_what_an_order_would_do(telco, on):
    on("2026-09-10")
    account = shop(telco)
    service = line(account, element=MEASURED)
    import_retail(telco, retail_call("local"))
    [invoice], api = telco.bill(), telco.client(account.carrier)
    number = invoice.lines.get(kind="calls").number
    assert [row["service"] for row in csv_rows(api.get(f"/api/v1/invoices/{invoice.pk}/lines/{number}/calls/"))] == [
        "local"
    ]
    assert get(api, f"services/{service.pk}")["retail_requests"] == ["disconnect", "suspend"]
    wanted = {"account": account.pk, "quantities": {FLAT: 1}}
    preview, order = post(api, "retail-orders/preview", wanted), post(api, "retail-orders", wanted)
    assert order["cost"].items() < preview.items()
    assert (preview["wanted"], preview["construction_charges"]) == (order["wanted"], [])
