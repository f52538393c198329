import re
from html import unescape

import pytest
from django.contrib.auth.models import Group
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from billing.accounts.models import Company, Office
from billing.accounts.services import save_account
from billing.common.staff import admin_url
from billing.invoices.models import Invoice
from billing.invoices.tasks import sweep_bills
from portal.people.models import User
from portal.verification.services import find_faults
from tariffs.catalog import SHIPPED_FOLDER
from tests.onboarding.old_system import bring, face
from tests.support.books import mail_to, refused
from tests.support.telco import BLUEBIRD, HEADER, call, staff_client

CHECKLIST = "admin:onboarding_stepmark_changelist"


def rows(client):
    return {row.step.key: row for row in client.get(reverse(CHECKLIST)).context["checklist"].rows}


def gaps(client, key):
    return [gap.words for gap in rows(client)[key].finding.gaps]


class Newcomer:
    """Follows links by their words, and sends each form with the values that it came with."""

    def __init__(self):
        self.client = staff_client()

    def home(self):
        self.page = self.client.get(reverse("admin:index"))
        return self

    def next_step(self):
        return next(row.step.key for row in self.home().page.context["checklist"].rows if row.is_next)

    def follow(self, words, step=""):
        text = self.page.text.partition(f'id="step-{step}"')[2] if step else self.page.text
        self.url = unescape(re.search(rf'<a href="([^"]+)"[^>]*>{re.escape(words)}', text)[1])
        self.page = self.client.get(self.url)
        return self

    def submit(self, url="", **typed):
        inputs = re.findall(r'<input type="(\w+)" name="([^"]+)"([^>]*)>', self.page.text)
        given = {
            name: unescape(value[1])
            for kind, name, rest in inputs
            if kind not in ("checkbox", "submit") and (value := re.search(r'value="([^"]*)"', rest))
        }
        given |= {name: "on" for kind, name, rest in inputs if kind == "checkbox" and " checked" in rest}
        for name, options in re.findall(r'<select name="([^"]+)"(.*?)</select>', self.page.text, re.DOTALL):
            given[name] = (re.search(r'value="([^"]*)" selected', options) or re.search(r'value="(.*?)"', options))[1]
        self.page = self.client.post(url or self.url, given | typed, follow=True)
        assert self.page.status_code == 200
        assert "errorlist" not in self.page.text
        return self


def file(name, *lines):
    return SimpleUploadedFile(name, "\n".join(lines).encode())


def test_from_an_empty_database_to_an_approved_first_bill(committing_db, on):
    on("2026-09-05")
    new = Newcomer()
    assert new.next_step() == "company"
    new.follow("Add a company").submit(
        name="Example Telephone", invoice_prefix="ETC", pvu_b=10, remit_to="PO Box 1", billing_email="ar@example.com"
    )
    assert Company.objects.get().approves_bills

    assert new.next_step() == "tariffs"
    example = (SHIPPED_FOLDER / "example-interstate.yaml").read_text()
    own = example.replace("illustrative: true", "").replace('"0.002100"', '"0.003000"')
    new.follow("Upload a tariff").submit(file=file("fcc-1.yaml", own)).follow("Publish").submit()
    if fingerprint := re.search(r'name="approve" value="(\w*)"', new.page.text):
        new.submit(approve=fingerprint[1])

    assert new.next_step() == "offices"
    offices = file("offices.csv", "clli,v,h,territory", "PHLAPAXADS0,5498,2895,verizon-pennsylvania")
    new.follow("Load a spreadsheet", "offices").submit(file=offices)

    assert new.next_step() == "accounts"
    new.follow("Add a carrier").submit(name="Northwind", address="1 Example Way", billing_email="ap@northwind.example")
    new.home().follow("Northwind has no account.")
    new.submit(number="PA-5101", tariff_code="granite-pa", cic="5101", opened="2026-08-05", bill_day=5)
    sweep_bills()  # The account is due, with no calls and no balance yet.
    assert [mail.subject for mail in mail_to("ar@example.com")] == ["1 bill waits for your approval"]

    assert new.next_step() == "balances"
    balances = file("old.csv", "account,number,amount,date,due", "PA-5101,88001,250.00,2026-08-05,2026-09-04")
    new.follow("Load a spreadsheet", "balances").submit(file=balances)
    new.submit(approve=new.page.context["form"].fingerprint)

    assert new.next_step() == "invitations"
    new.follow("Nobody at Northwind is invited.").submit(email="ap@northwind.example")

    assert new.next_step() == "calls"
    new.follow("Import calls").submit(file=file("august.csv", HEADER, call(), call(called_number="2125550100")))
    sweep_bills()

    assert new.next_step() == "preview"
    assertContains(new.follow("Preview the bill run").page, "$270.25")
    new.home().submit(reverse(CHECKLIST), mark="preview")

    assert new.next_step() == "bill"
    assert not Invoice.objects.exists()
    new.follow("1 bill waits for approval.").follow("PA-5101").submit(reverse("admin:invoices_approve_bills"))
    invoice = Invoice.objects.get()
    # 1,000 minutes at $0.0172463, and 1,000 at the company's own $0.003.
    assert (invoice.number, face(invoice), invoice.illustrative) == ("ETC-000001", (25000, 0, 0, 2025, 27025), False)
    assert invoice.approval.approved_by == "staff@example.com"
    assert mail_to("ap@northwind.example")[-1].attached_invoice == invoice
    assertNotContains(new.home().page, "From here to your first bill")
    assert {row.state for row in rows(new.client).values()} == {"Done"}
    assert find_faults() == []


@pytest.fixture
def staff(db, on):
    on("2026-09-05")
    return staff_client()


def test_each_step_says_what_is_missing(telco, staff):
    telco.account(opened="2026-05-01")
    Office.objects.update(territory="")
    telco.import_calls(call(cic="9999"))
    assert gaps(staff, "company") == ["Example Telephone Company has no remit-to address to print on its bills."]
    assert "PA-5101 is under the illustrative tariff example-interstate" in gaps(staff, "tariffs")[1]
    assert gaps(staff, "offices") == [
        "Office PHLAPAXADS0 has no territory, and its state's tariff prices by territory."
    ]
    assert "billed for every month from May 2026" in gaps(staff, "accounts")[-1]
    assert gaps(staff, "calls") == ["1 call is held, and would not be billed."]


def test_a_wrong_opening_date_can_be_mended_until_the_first_run(telco, staff):
    account = telco.account()
    telco.import_calls(call())
    assertContains(staff.get(admin_url(account)), 'name="opened"')
    telco.bill()
    assertNotContains(staff.get(admin_url(account)), 'name="opened"')


def test_it_warns_while_bills_could_go_out_unseen(telco, staff):
    telco.account(bill_day=9)
    assertContains(staff.get(reverse("admin:index")), "go out by themselves on September 9, 2026")
    Company.objects.update(approves_bills=True)
    assertNotContains(staff.get(reverse("admin:index")), "go out by themselves")


def test_a_mark_holds_only_while_the_step_is_optional(telco, staff):
    assertContains(staff.post(reverse(CHECKLIST), {"mark": "company"}, follow=True), "cannot be left out")
    for key in ("tariffs", "balances"):
        staff.post(reverse(CHECKLIST), {"mark": key})
        assert rows(staff)[key].state == "Not needed"
    telco.account()
    staff.post(reverse(CHECKLIST), {"unmark": "balances"})
    assert [rows(staff)[key].state for key in ("tariffs", "balances")] == ["To do", "To do"]


def test_staff_see_and_do_only_what_their_groups_allow(telco, staff):
    telco.account()
    client, user = Client(), User.objects.create_user("tariffs@example.com", is_staff=True)
    client.force_login(user)
    assert client.get(reverse(CHECKLIST)).status_code == 403
    assertNotContains(client.get(reverse("admin:index")), "first bill")
    user.groups.add(Group.objects.get(name="Meetpoint tariffs"))
    page = client.get(reverse(CHECKLIST))
    assertContains(page, "Upload a tariff")
    for hidden in ("Add a company", "Northwind", 'value="balances"'):
        assertNotContains(page, hidden)
    assert client.post(reverse(CHECKLIST), {"mark": "balances"}).status_code == 403
    assert client.get(reverse("admin:ledger_openingbalance_load")).status_code == 403


def test_it_takes_as_many_queries_for_more_accounts(telco, staff):
    counts = []
    for numbers in (["PA-5101"], ["PA-5102", "VA-5102", "CT-5102"]):
        for number in numbers:
            telco.account(number, f"{BLUEBIRD} {number}")
        with CaptureQueriesContext(connection) as queries:
            rows(staff)
        counts.append(len(queries))
    assert counts[1] <= counts[0]


def test_the_opening_date_cannot_move_back_over_an_old_invoice(telco):
    account = telco.account()
    bring(account, "10.00", dated="2026-08-10", due="2026-09-09")
    account.opened = account.opened.replace(month=7)
    with refused("would be billed twice"):
        save_account(account=account)
    account.opened = account.opened.replace(month=8, day=12)
    assert save_account(account=account).opened.day == 12
