import pytest
from django.core.files.base import ContentFile

from billing.audits.findings import close_audit
from billing.orders.models import ServiceOrder
from tests.support.ordering import ready
from tests.support.telco import call, day

ORDER = {"pon": "NW-1", "lata": "228", "direction": "two_way", "route": "direct", "office": "PHLAPAXADS0", "piu": 100}
CONTACT = {"contact_name": "Planning", "contact_phone": "215-555-0100"}


@pytest.fixture
def account(telco, on):
    on("2026-09-10")
    return telco.account()


@pytest.fixture
def send(telco, account):
    client = telco.client(account.carrier)

    def send(path, body=None, method="post", status=200):
        response = getattr(client, method)(f"/api/v1/{path}/", body, content_type="application/json")
        assert response.status_code == status, response.content
        return response.content and response.json()

    send.client = client
    return send


def test_an_order_from_preview_and_draft_to_disconnection(account, send):
    size = {"account": account.pk, "bhmc": 720}
    cost = send("orders/preview", size | {"piu": 100, "wanted": "2027-09-10"})
    assert [cost[name] for name in ("trunks", "interval", "one_time", "monthly", "advance_payment")] == [
        20,
        "advance",
        "625.00",
        "250.00",
        "875.00",
    ]
    path = f"orders/{send('orders', size | {'pon': 'NW-1', 'draft': True}, status=201)['id']}"
    assert set(send(path, size | {"pon": "NW-1"}, "put", 400)) == {"lata", "direction", "route", "piu", *CONTACT}
    assert send(path, size | ORDER | CONTACT, "put")["status"] == "submitted"
    send(path, None, "delete", 400)
    assert send(f"{path}/change-size", {"trunks": 2})["standard_date"] == "2026-10-08"
    send(f"{path}/take", status=400)
    ready(ServiceOrder.objects.get(), "2026-09-10")
    order = send(f"{path}/take")
    assert ([each["title"] for each in order["timeline"]][-1], order["next_steps"]) == ("In service", {})

    service = f"services/{order['started'][0]}"
    assert send(f"{service}/preview-order", {"kind": "disconnection"})["disconnection"]["last_day"] == "2026-10-10"
    ending = send(f"{service}/order", {"kind": "disconnection", "pon": "NW-2", **CONTACT}, status=201)
    assert send(f"orders/{ending['id']}/cancel")["status"] == "cancelled"


def test_a_batch_of_reports_is_taken_whole_or_not_at_all(telco, account, send):
    virginia = telco.account("VA-5101")
    reports = [{"account": account.pk, "office": "PHLAPAXADS0", "pvu_a": 5}, {"account": virginia.pk, "pvu_a": 5}]
    send("factor-reports/batch", {"reports": reports}, status=400)
    assert not account.factor_reports.exists()
    [report] = send("factor-reports/batch", {"reports": reports[:1]}, status=201)
    [study] = send.client.post(
        f"/api/v1/factor-reports/{report['id']}/studies/", {"studies": ContentFile(b"Counts", "study.csv")}
    ).json()["studies"]
    assert (report["office"], send.client.get(f"/api/v1/studies/{study['id']}/file/").getvalue()) == (
        "PHLAPAXADS0",
        b"Counts",
    )


def test_a_carrier_asks_for_an_audit_and_reads_both_calculations(telco, account, send):
    telco.import_calls(call(direction="T", route="tandem", duration_seconds="6000000"))
    telco.bill()
    send(
        "audits",
        {"account": account.pk, "first_month": "2026-09", "last_month": "2026-09", "reason": "Your PVU-B is low."},
        status=201,
    )
    close_audit(audit=account.audits.get(), finding="It was.", pvu_b=30, today=day("2026-09-10"))
    [true_up] = send("true-ups", None, "get")["results"]
    pvus = [
        [step["result"] for step in true_up["lines"][0][side] if step["name"] == "PVU"]
        for side in ("derivation_before", "derivation_after")
    ]
    assert pvus == [["10%"], ["30%"]]
