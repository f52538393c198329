import pytest
from django.db import DatabaseError, transaction
from django.test import Client
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from billing.accounts.models import Carrier
from billing.invoices.services import previewing
from disputes.timeline import post_message
from portal.activity.models import LogEntry
from tests.support.routes import undone
from tests.support.telco import BLUEBIRD, PASSWORD, csv_rows, day, staff_client
from tests.support.tenants import bodies_naming, furnished_tenant, send

EMAIL = "billing@northwind.example"


@pytest.fixture
def invoice(telco, on):
    on("2026-09-10")
    return telco.billed_account()


def logged(carrier, kind):
    return list(LogEntry.objects.of(carrier).filter(kind=kind).order_by("pk").values_list("who", "channel", "what"))


def test_sign_ins_and_failures_are_logged_with_their_address(telco, invoice):
    carrier, client = telco.membership(invoice.account.carrier).carrier, Client(REMOTE_ADDR="192.0.2.7")
    for login, password in ((EMAIL, "wrong"), ("typed.a.password@example.com", "x"), (EMAIL, PASSWORD)):
        client.post(reverse("account_login"), {"login": login, "password": password})
    rows = csv_rows(client.get(reverse("audit-log"), {"format": "csv"}))
    assert [(row["Who"], row["What"], row["IP address"]) for row in rows[:2]] == [
        (EMAIL, "Signed in", "192.0.2.7"),
        (EMAIL, "Gave a wrong password", "192.0.2.7"),
    ]
    assert len(logged(carrier, "failed_sign_in")) == 1
    assert "typed.a.password" not in str(list(LogEntry.objects.values()))


def test_reading_calls_is_logged_whoever_does_it(telco, invoice):
    carrier = invoice.account.carrier
    client = telco.client(carrier)
    client.get(reverse("group-calls", args=[invoice.pk, 1]))
    client.get(reverse("api:invoice-calls", args=[invoice.pk, 1]))
    staff_client().get(f"/admin/invoices/invoiceline/{invoice.lines.get().pk}/calls/")
    token = telco.membership(carrier).tokens.get()
    assert [entry[:2] for entry in logged(carrier, "call_detail")] == [
        (EMAIL, "portal"),
        (f"{EMAIL} ({token})", "api"),
        ("staff@example.com", "admin"),
    ]


def test_a_job_is_logged_and_a_preview_is_not(telco, invoice):
    assert ("Meetpoint", "system", "Added invoice ETC-000001") in logged(invoice.account.carrier, "change")
    before = LogEntry.objects.count()
    with previewing(account=invoice.account, now=day("2026-10-05")) as run:
        assert run.invoices
    assert LogEntry.objects.count() == before


def test_whatever_the_api_creates_is_logged_for_its_carrier(telco, on):
    on("2026-10-10")
    records = furnished_tenant(telco)
    client, entries = telco.client(records[Carrier]), LogEntry.objects.of(records[Carrier]).filter(channel="api")
    for name, (_, body) in bodies_naming(records).by_route.items():
        with undone():
            assert send(client, name, body).status_code == 201
            assert entries.exists(), name


def test_a_carrier_sees_that_staff_changed_a_field_and_staff_see_the_values(telco, invoice):
    carrier = invoice.account.carrier
    staff_client().post(
        f"/admin/accounts/carrier/{carrier.pk}/change/", {"name": carrier.name, "address": "9 New Road"}
    )
    page = telco.client(carrier).get(reverse("audit-log"), {"channel": "admin"})
    assertContains(page, "Changed carrier Northwind Long Distance: billing address")
    for hidden in ("9 New Road", "127.0.0.1"):
        assertNotContains(page, hidden)
    entry = LogEntry.objects.of(carrier).get(channel="admin")
    assertContains(staff_client().get(f"/admin/activity/logentry/{entry.pk}/change/"), "9 New Road")


def test_a_staff_note_and_another_carriers_doings_stay_out(telco, invoice):
    dispute, other = telco.dispute(invoice, "1.00"), telco.account("PA-0522", BLUEBIRD).carrier
    seen = LogEntry.objects.of(invoice.account.carrier)
    before = seen.count()
    post_message(dispute=dispute, text="Weak claim.", by_staff=True, staff_only=True, today=day("2026-09-10"))
    telco.client(other).get("/")
    assert seen.count() == before
    assert LogEntry.objects.filter(carrier=None, what__icontains="note").exists()


def test_access_is_logged_without_its_secrets(telco, invoice):
    member = telco.membership(invoice.account.carrier, "billing")
    telco.client(member.carrier).post(reverse("member", args=[member.pk]), {"role": "ordering"})
    member.user.set_password("another long password")
    member.user.save()
    said = [what for _, _, what in logged(member.carrier, "access")]
    assert said[-2].endswith("role from billing to ordering")
    assert said[-1] == f"Changed user {member.user}: password"
    assert "md5$" not in str(list(LogEntry.objects.values()))


@pytest.mark.both_databases
def test_the_database_refuses_to_alter_it(invoice):
    for attempt in (lambda: LogEntry.objects.update(who="nobody"), LogEntry.objects.all().delete):
        with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
            attempt()
