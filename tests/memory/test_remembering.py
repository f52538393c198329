"""What a page shows from memory is what it would work out afresh."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import pytest
from django.db import connection, connections
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from billing.accounts.models import Account, Carrier
from billing.common.stored_tariffs import store_tariff_file
from billing.invoices.models import Invoice
from disputes.models import Dispute
from portal.deadlines.carriers import remembered_deadlines
from portal.memory.carriers import RESULTS_KEPT, forget_everything, memory_of
from portal.memory.triggers import install_triggers, lift_triggers
from portal.people.models import Membership
from portal.people.roles import Right
from tariffs.catalog import SHIPPED_FOLDER
from tests.support.growth import grow
from tests.support.telco import BLUEBIRD
from tests.support.tenants import furnished_tenant

WORKED_OUT = (
    *("/", "/deadlines/", "/factors/", "/usage/", "/services/"),
    *("/api/v1/accounts/", "/api/v1/services/", "/api/v1/deadlines/", "/api/v1/trends/?by=office"),
)
LISTED = (
    *("/invoices/?status=overdue", "/invoices/?sort=-unpaid", "/disputes/?status=open", "/disputes/new/"),
    *("/trends/", "/services/?services-format=csv", "/orders/", "/factors/reports/", "/bill-checks/new/"),
    *("/api/v1/invoices/?status=paid", "/api/v1/payments/", "/api/v1/disputes/?page_size=1&page=1"),
)


def shown(client, address):
    response = client.get(address)
    assert response.status_code == 200, address
    return re.sub(r'name="csrfmiddlewaretoken" value="\w+"', "", response.getvalue().decode())


def test_after_any_change_every_page_shows_what_a_new_process_would(telco, on):
    on("2026-09-10")
    records = furnished_tenant(telco)
    client, account = telco.client(records[Carrier]), records[Account]
    addresses = [*WORKED_OUT, *LISTED, reverse("statement", args=[account.pk])]

    def pages():
        return {address: shown(client, address) for address in addresses}

    changes = (
        lambda: on("2026-10-10"),
        lambda: telco.decide(Dispute.objects.get(pk=records[Dispute].pk), "1.00", "2026-10-10"),
        lambda: telco.pay(account, "500.00", "2026-10-10"),
        lambda: grow(telco, records, 1, "2026-10-10"),
    )
    before, moved = pages(), set()
    for change in changes:
        change()
        after = pages()
        forget_everything()
        assert after == pages()
        moved |= {address for address in addresses if after[address] != before[address]}
        before = after
    assert set(addresses) - moved == set()


def test_a_second_look_works_nothing_out_again_though_another_carrier_has_changed(telco, on):
    on("2026-10-10")
    records = furnished_tenant(telco)
    client, other = telco.client(records[Carrier]), telco.account("PA-5102", BLUEBIRD)
    for address in (*WORKED_OUT, reverse("statement", args=[records[Account].pk])):
        first = shown(client, address)
        telco.pay(other, "1.00", "2026-10-10")
        with CaptureQueriesContext(connection) as queries:
            again = shown(client, address)
        read = {table for query in queries for table in re.findall(r'FROM "?(\w+)', query["sql"])}
        allowed = ("django_session", "people_", "accounts_account", "common_tariff", "memory_", "charges_service")
        assert {table for table in read if not table.startswith(allowed)} == set(), address
        assert again == first


def test_each_carrier_and_each_role_has_its_own(telco, on):
    on("2026-09-10")
    ours, theirs = telco.monthly_bill(), telco.monthly_bill("PA-5102", carrier=BLUEBIRD)
    for address in ("/", "/deadlines/", "/services/", "/invoices/?q=ETC", "/api/v1/accounts/", "/api/v1/invoices/"):
        seen = [shown(telco.client(each.account.carrier), address) for each in (ours, theirs, ours)]
        assert [("PA-5101" in page, "PA-5102" in page) for page in seen] == [(1, 0), (0, 1), (1, 0)], address
    form = reverse("dispute-new", args=[ours.pk])
    roles = ("billing", "read_only", "billing")
    assert [form in shown(telco.client(ours.account.carrier, role), "/deadlines/") for role in roles] == [1, 0, 1]


def test_it_is_forgotten_at_midnight_where_the_account_is(telco, on):
    invoice = telco.billed_account()
    client = telco.client(invoice.account.carrier)
    on(datetime(2026, 10, 6, 3, 59, tzinfo=UTC))
    assert client.get("/api/v1/accounts/").json()["results"][0]["overdue"] == "0.00"
    on(datetime(2026, 10, 6, 4, 0, tzinfo=UTC))
    assert client.get("/api/v1/accounts/").json()["results"][0]["overdue"] == "17.25"


def test_it_is_forgotten_when_a_tariff_changes(telco, settings):
    carrier = telco.account().carrier
    text = (SHIPPED_FOLDER / "granite-pa.yaml").read_text()
    first = memory_of(carrier)
    assert memory_of(carrier) is first
    (settings.TARIFF_FOLDER / "in-the-folder.yaml").write_text(text)
    second = memory_of(carrier)
    store_tariff_file("published.yaml", text.encode())
    assert len({id(each) for each in (first, second, memory_of(carrier))}) == 3


def test_what_reads_an_unwatched_table_is_never_kept(telco):
    carrier = telco.account().carrier

    def members(memory):
        return Membership.objects.of(memory.carrier).count()

    def through_another(memory):
        return memory.recall(members)

    def by_id(memory, ids):
        return dict.fromkeys(ids, members(memory))

    memory = memory_of(carrier)
    assert (memory.recall(through_another), memory.recall_each(by_id, [1])) == (0, [0])
    telco.membership(carrier)
    assert memory_of(carrier) is memory
    assert (memory.recall(through_another), memory.recall_each(by_id, [1])) == (1, [1])


def test_many_searches_push_out_what_was_used_longest_ago(telco):
    memory, worked = memory_of(telco.account().carrier), []
    for key in ("rare", "usual", *(each for n in range(RESULTS_KEPT) for each in (n, "usual")), "rare"):
        memory.keep(key, lambda key=key: worked.append(key))
    assert (worked.count("usual"), worked.count("rare")) == (1, 2)


def test_a_payment_that_another_connection_commits_during_the_work_is_not_missed(committed_telco, on):
    on("2026-09-10")
    account = committed_telco.billed_account().account

    def pay():
        committed_telco.pay(account, "1.00", "2026-09-10")
        connections.close_all()

    def payments(memory):
        counted = Invoice.objects.of(memory.carrier).get().account.payments.count()
        if not counted:
            with ThreadPoolExecutor() as elsewhere:
                elsewhere.submit(pay).result()
        return counted

    assert [memory_of(account.carrier).recall(payments) for _ in range(3)] == [0, 1, 1]


@pytest.mark.both_databases
def test_nothing_is_remembered_after_a_migration_that_failed_until_one_succeeds(telco, on):
    on("2026-09-10")
    account = telco.billed_account().account
    client = telco.client(account.carrier)

    def balance_after_paying():
        client.get("/api/v1/accounts/")
        telco.pay(account, "5.00", "2026-09-10")
        if connection.vendor == "postgresql":
            connection.check_constraints()  # It alters no table that has checks waiting.
        return client.get("/api/v1/accounts/").json()["results"][0]["balance"]

    assert balance_after_paying() == "12.25"
    lift_triggers()
    assert balance_after_paying() == "7.25"
    install_triggers()
    assert balance_after_paying() == "2.25"
    assert memory_of(account.carrier) is memory_of(account.carrier)


def test_deadlines_are_remembered_while_a_denial_can_be_reviewed(telco, on, django_assert_num_queries):
    on("2026-09-21")
    invoice = telco.monthly_bill("VA-5101")
    telco.decide(telco.dispute(invoice, "100.00"), "40.00")
    carrier, rights = invoice.account.carrier, frozenset(Right)

    def reviews(memory):
        return [each.cents for each in remembered_deadlines(memory, rights) if each.kind == "review"]

    assert reviews(memory := memory_of(carrier)) == [6000]
    with django_assert_num_queries(0):
        assert reviews(memory) == [6000]
    telco.dispute(invoice, "960.00", "2026-09-21")
    assert reviews(memory_of(carrier)) == []
