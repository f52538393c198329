import re
from io import StringIO

import pytest
from django.contrib.auth.models import Permission
from django.core.management import call_command
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from billing.accounts.models import Account, Carrier, Company, Office
from billing.common.refusals import RefusedError
from billing.common.staff import admin_url, changelist_url
from billing.deposits.services import close_account
from billing.invoices import tasks
from billing.invoices.approval import approve_bill, draft_of
from billing.invoices.holding import announce_held_bills
from billing.invoices.models import BillApproval, BillCycle, BillFailure, HeldBill, Invoice
from billing.invoices.services import bill_account, run_bills
from portal.people.models import User
from tests.support.books import everything_stored, mail_to, refused
from tests.support.telco import BLUEBIRD, call, day, staff_client
from tests.support.threads import at_once

OFFICE = "office@example.com"


def two_due(telco):
    """Each has $17.25 of calls to bill on September 5."""
    Company.objects.update(approves_bills=True)
    accounts = telco.account(), telco.account("PA-5102", BLUEBIRD)
    telco.import_calls(call(), call(cic="5102"))
    return accounts


@pytest.fixture
def accounts(telco):
    return two_due(telco)


def approve(draft, on="2026-09-05", by="clerk@example.com"):
    return approve_bill(account=draft.account, month=draft.month, seen=draft.fingerprint, now=day(on), by=by)


def shown(page):
    return re.findall(r'name="bill" value="([^"]+)"', page.text)


def send(client, bills):
    return client.post(reverse("admin:invoices_approve_bills"), {"bill": bills}, follow=True)


def test_the_run_holds_due_bills_and_mails_staff_once(telco, accounts):
    assert telco.bill("2026-09-04") == telco.bill() == telco.bill() == telco.bill("2026-09-06") == []
    assert [(each.since, each.current_charges_cents) for each in HeldBill.objects.all()] == [
        (day("2026-09-05"), 1725)
    ] * 2
    (mail,) = mail_to(OFFICE)
    assert mail.subject == "2 bills wait for your approval"
    assert "PA-5102, September 2026: $17.25" in mail.body
    assert (mail_to(), BillCycle.objects.count()) == ([], 0)


def test_the_mail_waits_until_workers_have_reached_every_due_account(accounts):
    for account, mails in zip(accounts, (0, 1), strict=True):
        bill_account(account=account, now=day("2026-09-05"))
        announce_held_bills(day("2026-09-05"))
        assert len(mail_to(OFFICE)) == mails


def test_an_approved_bill_is_dated_the_day_it_goes_out_and_numbered_without_a_gap(telco, accounts):
    telco.bill()
    drafts = [draft_of(account, day("2026-09-08")) for account in accounts]
    invoices = [approve(draft, "2026-09-08").invoice for draft in reversed(drafts)]
    assert [(each.number, each.date, each.due, each.balance_due_cents) for each in invoices] == [
        (f"ETC-00000{n}", day("2026-09-08"), day("2026-10-08"), 1725) for n in (1, 2)
    ]
    assert Invoice.objects.first().approval.approved_by == "clerk@example.com"
    assert (HeldBill.objects.count(), len(mail_to())) == (0, 2)
    with refused("already approved by clerk@example.com"):
        approve(drafts[0], "2026-09-08")


@pytest.mark.parametrize(
    "change",
    [
        lambda telco, account: telco.import_calls(call(duration_seconds="1")),
        lambda telco, account: telco.pay(account, "1.00", "2026-09-05"),
        lambda telco, account: telco.service(account),
        lambda telco, account: Carrier.objects.update(address="1 Other Street"),
    ],
)
def test_a_bill_that_changed_after_it_was_shown_is_not_issued(telco, accounts, change):
    draft = draft_of(accounts[0], day("2026-09-05"))
    change(telco, accounts[0])
    with refused("has changed since you saw it"):
        approve(draft)
    assert approve(draft_of(accounts[0], day("2026-09-05"))).invoice.number == "ETC-000001"


def test_approval_is_for_that_day_and_never_before_the_bill_day(accounts):
    draft = draft_of(accounts[0], day("2026-09-01"))
    with refused("is that of September 5, 2026"):
        approve(draft, "2026-09-04")
    with refused("has changed"):
        approve(draft, "2026-09-06")


def test_missed_months_are_approved_one_at_a_time(telco, accounts):
    telco.bill("2026-10-06")
    approve(draft_of(accounts[0], day("2026-10-06")), "2026-10-06")
    assert (Invoice.objects.count(), HeldBill.objects.get(account=accounts[0]).month) == (1, day("2026-10-01"))
    october = draft_of(accounts[0], day("2026-10-06"))
    assert (october.against_last(), october.change_cents) == ([("Usage", 1725, 0, -1725)], -1725)
    assert "It has no calls." in october.cautions


def test_an_empty_month_waits_unless_the_account_is_closed(telco):
    Company.objects.update(approves_bills=True)
    waiting, closed = telco.account(), telco.account("PA-5102", BLUEBIRD)
    close_account(account=closed, today=day("2026-08-20"))
    telco.bill()
    assert (HeldBill.objects.get().account, BillCycle.objects.get().account) == (waiting, closed)
    assert approve(draft_of(waiting, day("2026-09-05"))).invoice is None
    assert waiting.cycles.count() == 1


def test_a_bill_that_would_fail_is_a_failure_and_cannot_be_approved(telco, accounts):
    telco.import_calls(*(call(called_number="8005550100") for _ in range(4)))
    draft = draft_of(accounts[0], day("2026-09-05"))
    Office.objects.update(territory="")
    run_bills(now=day("2026-09-05"))
    assert (BillFailure.objects.get().account, HeldBill.objects.get().account) == accounts
    with refused("PA-5101 cannot be billed"):
        approve(draft)


def test_turning_approval_off_lets_held_bills_go(telco, accounts):
    telco.bill()
    Company.objects.update(approves_bills=False)
    assert (len(telco.bill()), HeldBill.objects.count()) == (2, 0)


def test_the_command_and_bill_now_hold_and_the_previews_store_nothing(accounts, on):
    on("2026-09-05")
    staff, said, before = staff_client(), StringIO(), everything_stored()
    call_command("run_bills", "--dry-run", stdout=said)
    assert "2 bills would be issued" in said.getvalue()
    assertContains(staff.get(reverse("admin:invoices_preview_run")), "$34.50")
    assert everything_stored() == before
    page = staff.post(reverse("admin:invoices_scheduledaccount_bill_now", args=[accounts[0].pk]), follow=True)
    assertContains(page, "Approve and issue this bill")
    call_command("run_bills", stdout=said)
    assert "2 accounts wait for approval" in said.getvalue()
    assert not Invoice.objects.exists()


def test_of_many_the_changed_one_is_shown_again_and_the_rest_go_out(telco, accounts, on):
    on("2026-09-05")
    telco.bill()
    staff, chosen = staff_client(), list(HeldBill.objects.values_list("pk", flat=True))
    bills = shown(staff.post(changelist_url(HeldBill), {"action": "review", "_selected_action": chosen}))
    telco.import_calls(call(cic="5102"))
    again = send(staff, [*bills, "nonsense"])
    for words in ("Approved and issued: ETC-000001.", "PA-5102 has changed", "$34.49", "not understood"):
        assertContains(again, words)
    assert HeldBill.objects.get().current_charges_cents == 3449
    assertContains(send(staff, shown(again)), "Approved and issued: ETC-000002.")
    assertContains(staff.get(admin_url(Invoice.objects.first())), "staff@example.com")


def test_who_may_only_view_cannot_approve(telco, accounts, on):
    on("2026-09-05")
    telco.bill()
    reader, user = Client(), User.objects.create_user("reader@example.com", is_staff=True)
    reader.force_login(user)
    page = admin_url(HeldBill.objects.first())
    assert reader.get(page).status_code == reader.get(reverse("admin:invoices_preview_run")).status_code == 403
    user.user_permissions.add(Permission.objects.get(codename="view_heldbill"))
    assertNotContains(reader.get(page), "Approve and issue")
    assert send(reader, shown(staff_client().get(page))).status_code == 403


def test_the_queue_takes_as_many_queries_for_more_bills(telco, accounts):
    staff, counts = staff_client(), []
    for more in ((), ("PA-5103", "PA-5104")):
        for number in more:
            telco.account(number)
        telco.bill()
        with CaptureQueriesContext(connection) as queries:
            assertContains(staff.get(changelist_url(HeldBill)), "$17.25")
        counts.append(len(queries))
    assert counts[1] <= counts[0]


def test_the_sweep_holds_and_of_two_who_approve_at_once_one_issues(committed_telco, on):
    on("2026-09-05")
    account, _ = two_due(committed_telco)
    tasks.sweep_bills()
    tasks.sweep_bills()
    assert (HeldBill.objects.count(), len(mail_to(OFFICE))) == (2, 1)
    draft = draft_of(Account.objects.get(pk=account.pk), day("2026-09-05"))
    outcomes = at_once(lambda: approve(draft, by="one@example.com"), lambda: approve(draft, by="two@example.com"))
    (refusal,) = [each for each in outcomes if isinstance(each, RefusedError)]
    assert f"already approved by {BillApproval.objects.get().approved_by}" in str(refusal)
    assert Invoice.objects.get().number == "ETC-000001"
