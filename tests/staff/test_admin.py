import pytest
from django.contrib import admin
from django.contrib.auth.models import Permission
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from billing.accounts.models import Account, Carrier, Office
from billing.common.staff import admin_url
from billing.invoices.models import BillFailure, Invoice, ScheduledAccount
from billing.invoices.services import run_bills
from billing.ledger.models import Payment
from billing.ledger.selectors import balance
from billing.usage.models import CallImport
from portal.notices.models import Notice
from portal.people.models import User
from tests.support.telco import BLUEBIRD, HEADER, call, csv_rows, day, staff_client
from tests.support.tenants import furnished_tenant


@pytest.fixture
def staff(db, on):
    on("2026-09-20")
    return staff_client()


@pytest.mark.lengthy
def test_every_list_record_form_and_button_opens(telco, staff):
    records = furnished_tenant(telco)
    telco.pay(records[Account], "1.00", "2026-09-10")
    telco.import_calls(call(cic="9999"), call(direction="?"))
    opened = 0
    for model, model_admin in admin.site._registry.items():
        route = f"admin:{model._meta.app_label}_{model._meta.model_name}"
        assert (
            staff.get(reverse(f"{route}_changelist"), {"q": "5101"} if model_admin.search_fields else {}).status_code
            == 200
        )
        assert staff.get(reverse(f"{route}_add")).status_code in (200, 403)
        for record in model_admin.get_queryset(staff.get("/admin/").wsgi_request)[:3]:
            page = staff.get(admin_url(record))
            assert page.status_code == 200, model
            for label, url in page.context.get("buttons", []):
                assert staff.get(url, follow=True).status_code == 200, (model, label)
                opened += 1
    assert opened > 10


def test_an_upload_is_imported_and_its_rejected_rows_can_be_fixed_and_sent_again(committed_telco, on):
    on("2026-09-02")
    committed_telco.account()
    staff = staff_client()

    def upload(text):
        file = SimpleUploadedFile("august.csv", text.encode())
        return staff.post(reverse("admin:usage_callimport_add"), {"file": file}, follow=True)

    assertContains(
        upload("\n".join([HEADER, call(), call(direction="Z")])), "Line 3: direction &#x27;Z&#x27; is neither"
    )
    [row] = csv_rows(staff.get(admin_url(CallImport.objects.get(), "rejected_rows")))
    upload("\n".join([",".join(row), ",".join((row | {"direction": "O"}).values())]))
    assert committed_telco.bill()[0].groups.get().calls == 2

    assertContains(upload("not,a,call,file"), "No header row was found")
    assert CallImport.objects.first().status == "refused"


def test_staff_record_and_reverse_a_payment(telco, staff):
    invoice = telco.billed_account()
    add, payment = (
        reverse("admin:ledger_payment_add"),
        {"account": invoice.account_id, "method": "ach", "amount": "$1,000.00"},
    )
    assertContains(staff.post(add, payment | {"bill": "ETC-9"}), "There is no invoice with this number")
    staff.post(add, payment | {"bill": "etc-000001"})
    assert (balance(invoice.account), Payment.objects.get().entered_by) == (1725 - 100_000, "staff@example.com")
    staff.post(admin_url(Payment.objects.get(), "reverse"), {"reason": "Typing mistake"})
    assert balance(invoice.account) == 1725


def test_staff_decide_a_dispute_and_answer_an_order_and_the_carrier_is_told(telco, staff):
    invoice = telco.billed_account()
    telco.membership(invoice.account.carrier)
    dispute, order = telco.dispute(invoice, "10.00"), telco.order(invoice.account)
    assertContains(staff.post(admin_url(dispute, "decide"), {"line_1": "11", "decision": "Yes."}), "At most $10.00")
    staff.post(admin_url(dispute, "decide"), {"line_1": "4", "decision": "In part."})
    staff.post(admin_url(order, "confirm"), {"due": "2026-10-08"})
    assertContains(staff.post(admin_url(order, "reject"), {"reason": "No."}), "already confirmed")
    assert balance(invoice.account) == 1325
    latest = Notice.objects.filter(recipient="billing@northwind.example")[:2]
    assert [notice.subject for notice in latest] == ["Order PON-1 confirmed", f"{dispute} partly upheld"]


def test_a_report_by_letter_counts_from_the_day_it_came(telco, staff):
    account = telco.account()
    staff.post(reverse("admin:factors_factorreport_add"), {"account": account.pk, "received": "2026-09-15", "pvu_a": 7})
    assert account.factor_reports.get().values.get().in_force_from == day("2026-09-16")


def test_a_failed_account_is_shown_with_its_cause_and_can_be_tried_again(telco, staff):
    Office.objects.update(tandem=None)
    telco.account()
    telco.import_calls(call(route="tandem", called_number="2125550110"))
    run_bills(now=day("2026-09-05"))
    assertContains(staff.get("/admin/"), "Accounts that could not be billed: 1")
    retry = admin_url(BillFailure.objects.get(), "try_again")
    assertContains(staff.post(retry), "has no tandem")
    Office.objects.update(tandem=telco.tandem)
    assertContains(staff.post(retry, follow=True), "Issued: ETC-000001")


def test_a_preview_shows_the_next_bill_and_stores_nothing(telco, staff):
    telco.account()
    telco.import_calls(call())
    assertContains(staff.get(admin_url(ScheduledAccount.objects.get(), "preview")), "$17.25")
    assert not Invoice.objects.exists()


def test_an_invoice_cannot_be_edited_or_deleted_even_by_a_superuser(telco, staff):
    invoice = telco.billed_account()
    assert [staff.post(admin_url(invoice, page), {"post": "yes"}).status_code for page in ("change", "delete")] == [
        403,
        403,
    ]


def test_an_account_is_validated_and_once_used_cannot_move_to_another_carrier(telco, staff):
    account = telco.billed_account().account
    fields = {
        "company": telco.company.pk, "carrier": Carrier.objects.create(name=BLUEBIRD).pk, "number": "PA-2",
        "cic": "5101", "tariff_code": "granite-pa", "interstate_tariff_code": "example-interstate",
        "opened": "2026-09-01", "bill_day": 9, "taxes-TOTAL_FORMS": 0, "taxes-INITIAL_FORMS": 0,
    }  # fmt: skip
    add = reverse("admin:accounts_account_add")
    assertContains(staff.post(add, fields), "Account PA-5101 already takes this CIC")
    assertContains(
        staff.post(add, fields | {"cic": "0522", "options": "call_handling"}), "have no option call_handling"
    )
    assert staff.post(add, fields | {"cic": "0522"}).status_code == 302

    staff.post(admin_url(account), fields)
    changed = Account.objects.get(pk=account.pk)
    assert (changed.bill_day, changed.carrier, changed.number) == (9, account.carrier, "PA-5101")


def test_staff_add_an_office_and_a_login(telco, staff):
    office = {"company": telco.company.pk, "clli": "ERIEPAXBDS0", "state": "PA", "v": 1, "h": 2, "tandem_count": 1}
    office |= {"billing_percent": "68", "prefixes": "814-555, 582555"}
    assertContains(staff.post(reverse("admin:accounts_office_add"), office | {"territory": "north"}), "verizon-north")
    staff.post(reverse("admin:accounts_office_add"), office)
    assert Office.objects.get(clli="ERIEPAXBDS0").prefixes == ["814555", "582555"]

    carrier = telco.account().carrier
    rows = {"memberships-TOTAL_FORMS": 1, "memberships-INITIAL_FORMS": 0, "memberships-0-carrier": carrier.pk}
    staff.post(reverse("admin:people_user_add"), {"email": "New@Northwind.example", "usable_password": "false", **rows})
    assert carrier.memberships.get().user.email == "new@northwind.example"


def test_a_button_needs_the_change_permission(telco, client):
    dispute = telco.dispute(telco.billed_account(), "10.00")
    reader = User.objects.create_user("reader@example.com", is_staff=True)
    reader.user_permissions.add(Permission.objects.get(codename="view_dispute"))
    client.force_login(reader)
    assertNotContains(client.get(admin_url(dispute)), admin_url(dispute, "decide"))
    assert client.post(admin_url(dispute, "decide"), {"line_1": "4", "decision": "Yes."}).status_code == 403
    assert client.get(admin_url(dispute.invoice, "pdf")).status_code == 403
