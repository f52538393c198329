import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from billing.orders.models import ServiceOrder
from disputes.models import Dispute

pytestmark = pytest.mark.browser


def test_a_carrier_reports_checks_downloads_disputes_and_orders(committed_telco, sign_in, on, mailoutbox):
    invoice = committed_telco.billed_account()
    on("2026-09-10")
    page = sign_in(committed_telco.membership(invoice.account.carrier).user.email)
    go_to = page.get_by_role("navigation", name="Main").get_by_role
    expect(page.get_by_role("link", name="Total owed")).to_contain_text("$17.25")

    go_to("link", name="Factors").click()
    page.get_by_role("link", name="Report factors").click()
    expect(page.get_by_role("row", name="PIU terminating")).to_contain_text("October 5, 2026")
    page.get_by_label("PIU terminating").fill("140")
    page.get_by_role("button", name="Submit report").click()
    expect(page.get_by_role("row", name="PIU terminating")).to_contain_text("whole number from 0 to 100")
    page.get_by_label("PIU terminating").fill("40")
    page.get_by_role("button", name="Submit report").click()
    expect(page.get_by_role("status")).to_have_text("Your factor report was received.")

    go_to("link", name="Invoices").click()
    page.get_by_role("link", name=invoice.number).click()
    with page.expect_download() as pdf:
        page.get_by_role("link", name="Download PDF").click()
    assert invoice.number in PdfReader(pdf.value.path()).pages[0].extract_text()

    page.get_by_role("link", name="Originating access").click()
    expect(page.get_by_role("row", name="Amount")).to_contain_text("1,000 × $0.0172463 = $17.2463")
    with page.expect_download() as calls:
        page.get_by_role("link", name="Download the calls").click()
    assert "4125550110" in calls.value.path().read_text()

    page.get_by_role("link", name="Dispute this line").click()
    expect(page.get_by_label("Dispute line 1")).to_be_checked()
    expect(page.get_by_text("The last day to dispute")).to_contain_text("December 9, 2026")
    page.get_by_label("Amount disputed on line 1").fill("5.00")
    page.get_by_label("Reason").select_option("wrong_minutes")
    page.get_by_label("Explanation").fill("Our switch shows 710 minutes.")
    page.get_by_role("button", name="File dispute").click()
    expect(page.get_by_role("status")).to_have_text("Your dispute was filed.")

    go_to("link", name="Orders").click()
    page.get_by_role("link", name="Request service").click()
    page.wait_for_load_state()  # htmx starts to listen only then.
    page.get_by_label("Trunks", exact=True).fill("12")
    expect(page.locator("#dates")).to_contain_text("October 10, 2026")
    page.get_by_label("Office").select_option("PHLAPAXADS0")
    typed = {"PON": "NW-7", "LATA": "228", "PIU": "55", "Contact name": "Planning", "Contact phone": "215-555-0100"}
    for label, text in typed.items():
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_role("button", name="Submit order").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Order NW-7 Submitted")

    assert (Dispute.objects.get().cents, str(ServiceOrder.objects.get().standard_date)) == (500, "2026-10-10")
    assert sum(mail.to == ["billing@northwind.example"] for mail in mailoutbox) == 3
