import pytest
from playwright.sync_api import expect

from portal.people.models import User
from tests.support.telco import PASSWORD

pytestmark = pytest.mark.browser


def test_an_order_goes_from_the_form_through_confirmation_to_its_first_prorated_bill(committed_telco, sign_in, on):
    account = committed_telco.account()
    committed_telco.bill()
    on("2026-09-10")
    carrier = sign_in(committed_telco.membership(account.carrier).user.email)
    carrier.goto("/orders/new/")
    typed = {
        "PON": "NW-7",
        "Or busy-hour minutes (BHMC)": "300",
        "LATA": "228",
        "PIU": "60",
        "Contact name": "Planning",
        "Contact phone": "215-555-0100",
    }
    for label, text in typed.items():
        carrier.get_by_label(label, exact=True).fill(text)
    carrier.get_by_label("Office").select_option("PHLAPAXADS0")
    carrier.get_by_label("Desired due date").fill("2026-09-21")
    for shown in ("11 trunks", "October 10, 2026", "Expedited interval", "$360.00", "$82.50"):
        expect(carrier.locator("#dates")).to_contain_text(shown)
    carrier.get_by_role("button", name="Save as a draft").click()
    carrier.get_by_role("link", name="NW-7").click()
    carrier.get_by_role("button", name="Submit order").click()
    expect(carrier.get_by_role("heading", level=1)).to_have_text("Order NW-7 Submitted")

    staff = sign_in(User.objects.create_superuser("staff@example.com", PASSWORD).email)
    staff.get_by_role("link", name="1 Orders to confirm").click()
    staff.get_by_role("link", name="NW-7").click()
    staff.get_by_role("link", name="Confirm", exact=True).click()
    expect(staff.get_by_label("Confirmed date")).to_have_value("2026-09-21")
    staff.get_by_role("button", name="Confirm").click()
    on("2026-09-21")
    staff.get_by_role("link", name="Send the ready notice").click()
    staff.get_by_label("Circuit id").fill("TG-7")
    staff.get_by_role("button", name="Send the ready notice").click()
    expect(staff.get_by_text("The ready notice is sent.")).to_be_visible()

    carrier.reload()
    carrier.get_by_role("link", name="Accept the service").click()
    expect(carrier.get_by_text("Billing runs from")).to_contain_text(
        "September 21, 2026: $360.00 once, and $82.50 a month"
    )
    carrier.get_by_role("button", name="Accept the service").click()
    expect(carrier.get_by_role("heading", level=1)).to_have_text("Order NW-7 In service")

    invoice = committed_telco.bill_until(account, "2026-10-05")
    carrier.goto(f"/invoices/{invoice.pk}/")
    expect(carrier.get_by_role("row", name="Trunk port (TG-7), September 21 to 30")).to_contain_text("$27.50")
    expect(carrier.get_by_role("row", name="Expedite charge")).to_contain_text("$120.00")
    expect(carrier.get_by_role("row", name="Total amount due")).to_contain_text("$470.00")
