"""The clerk's forms, each posted as a browser would."""

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from billing.banking.models import BankRow
from billing.collections.models import CollectionCase
from billing.collections.services import pursue_overdue
from billing.common.staff import admin_url
from billing.deposits.models import AccountBalance
from billing.invoices.models import LateAccrual
from billing.ledger.selectors import balance, cents_by_bill
from disputes.models import Dispute, OutageClaim
from portal.verification.services import find_faults
from tests.support.telco import amounts, day, staff_client


@pytest.fixture
def invoice(telco, on):
    on("2026-10-20")
    yield telco.monthly_bill("VA-5101")
    assert find_faults() == []


def submit(url, **fields):
    page = staff_client().post(url, fields, follow=True)
    assert page.redirect_chain, page.context["form"].errors
    return page


def add(model, **fields):
    return submit(reverse(f"admin:{model}_add"), **fields)


def press(record, button, **fields):
    assert staff_client().get(admin_url(record, button)).status_code == 200
    return submit(admin_url(record, button), **fields)


def test_services_charges_credits_and_waivers_reach_the_next_bill(telco, invoice):
    account = invoice.account
    add("charges_service", account=account.pk, element="picc", quantity=10, first_day="2026-10-01")
    press(account.services.first(), "stop", last_day="2026-10-15")
    add("ledger_pendingcharge", account=account.pk, element="pic_change", quantity=2)
    add("ledger_pendingcharge", account=account.pk, element="pic_change", quantity=9)
    press(account.pending_charges.last(), "cancel", reason="Wrong count")
    press(AccountBalance.objects.get(), "adjust", amount="-$7.00", reason="Goodwill")
    press(invoice, "credit", amount="200", reason="Wrong rate")
    press(invoice, "waive", amount="2", reason="First time")
    press(LateAccrual.objects.get(), "waive", amount="1", reason="And a dollar")
    [october] = telco.bill("2026-10-20")
    kinds = ("recurring", "one_time", "adjustment", "late_charge")
    assert [amounts(october, kind) for kind in kinds] == [[50_000, 4310], [1000], [-700], [900]]
    assert october.adjustments_cents == -20_000


def test_a_bank_file_is_matched_reapplied_returned_and_refunded(telco, invoice):
    account, [october] = invoice.account, telco.bill("2026-10-05")
    text = "date,amount,memo\n2026-10-10,600,NORTHWIND\n2026-10-11,2500,VA-5101\n2026-10-12,3,BANK INTEREST"
    assert (
        "3 read, 1 posted, 2 waiting"
        in add("banking_bankfile", company=telco.company.pk, file=ContentFile(text, "bank.csv")).text
    )
    unnamed, named, interest = BankRow.objects.all()
    press(interest, "dismiss", reason="Not a carrier's")
    press(named.payments.get(), "returned", reason="Stopped")
    press(unnamed, "post", account=account.pk, amount="600")
    press(unnamed.payments.get(), "reapply", reason="Asked", **{f"bill_{october.open_item_id}": "600"})
    assert cents_by_bill(unnamed.payments.get()) == {october.open_item: 60_000}
    add("ledger_payment", account=account.pk, amount="1450", method="wire")
    add("ledger_refund", account=account.pk, amount="50", method="check")
    assert balance(account) == 0


def test_a_deposit_an_advance_and_closing_an_account(telco, invoice):
    telco.company.deposit_rates.create(state="PA", start=day("2026-01-01"), percent=0)
    account = AccountBalance.objects.get(pk=telco.account().pk)
    press(account, "deposit", amount="300", usage="100")
    press(account, "advance", amount="200", usage="100", method="ach")
    press(account, "release", refund="refund", amount="120")
    press(account, "close")
    assert balance(account) == -38_000


def test_a_dispute_conducted_wholly_by_letter(invoice):
    form = add("disputes_dispute", bill="etc-000001").redirect_chain[-1][0]
    letter = {"received": "2026-10-01", "reason": "wrong_rate", "explanation": "Too much.", "line_1": "300"}
    submit(reverse("admin:disputes_dispute_add") + form, **letter, attachments=[ContentFile(b"scan", "letter.pdf")])
    dispute = Dispute.objects.get()
    press(dispute, "decide", line_1="0", decision="No.")
    press(dispute, "review", text="Look again.")
    press(dispute, "withdraw")
    press(dispute, "appeal", text="Docket 1")
    press(dispute, "offer", line_1="100")
    press(dispute, "accept", amount="100")
    dispute.refresh_from_db()
    assert (dispute.received, dispute.status, dispute.upheld_cents) == (day("2026-10-01"), "settled", 10_000)
    assert {event.by for event in dispute.events.all()} == {"staff@example.com"}


def test_outage_claims_are_recorded_granted_and_denied(invoice):
    service = invoice.account.services.get().pk
    add("disputes_outageclaim", service=service, start="2026-10-01 08:00", end="2026-10-01T16:00Z")
    add(
        "disputes_outageclaim", service=service, start="2026-09-02 08:00", end="2026-09-02 09:00", reported_in_time="on"
    )
    first, second = OutageClaim.objects.order_by("pk")
    assert "A credit of $6.67" in press(first, "grant").text
    assert "is denied" in press(second, "deny", ground="The trouble was reported too late").text


def test_a_case_goes_from_notice_through_suspension_to_restoration(telco, invoice, on):
    pursue_overdue(now=day("2026-10-20"))
    case = CollectionCase.objects.get()
    press(case, "pause", until="2026-12-01", reason="Promised")
    press(case, "notice")
    assert "The notice runs until" in staff_client().post(admin_url(case, "suspend")).text
    on("2026-10-31")
    press(case, "suspend")
    assert "suspended for nonpayment" in telco.client(invoice.account.carrier).get("/").text
    assert "$112.50 goes on the next bill" in press(case, "restore", trunks=1).text


def test_a_service_and_a_deposit_entered_by_mistake_are_undone(telco, invoice):
    telco.company.deposit_rates.create(state="PA", start=day("2026-01-01"), percent=0)
    account = AccountBalance.objects.get(pk=telco.account().pk)
    press(account, "deposit", amount="300", usage="100")
    press(account, "undo_deposit", move=account.deposit_moves.get().pk, reason="Wrong account")
    assert sorted(account.deposit_moves.values_list("cents", flat=True)) == [-30_000, 30_000]
    press(invoice.account.services.get(), "make_void")
    assert amounts(telco.bill_until(invoice.account, "2026-10-05"), "recurring") == [-100_000]
