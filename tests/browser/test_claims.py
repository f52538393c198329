import pytest
from playwright.sync_api import expect

from portal.people.models import User
from tests.support.telco import PASSWORD, day

pytestmark = pytest.mark.browser


def test_a_dispute_goes_from_filing_through_a_partial_decision_to_the_credit_on_the_next_bill(
    committed_telco, sign_in, on, tmp_path
):
    telco = committed_telco
    account = telco.account()
    telco.service(account, "1000.00", label="DS3-1")
    telco.service(account, "200.00", label="DS1-2")
    [september] = telco.bill()
    telco.pay(account, "1200.00", "2026-09-05")
    on("2026-10-01")
    carrier = sign_in(telco.membership(account.carrier).user.email)
    staff = sign_in(User.objects.create_superuser("staff@example.com", PASSWORD).email)

    carrier.get_by_role("link", name="Disputes", exact=True).click()
    carrier.get_by_role("link", name="File a dispute").click()
    carrier.get_by_role("link", name="Choose lines").click()
    carrier.get_by_label("Amount disputed on line 1").fill("300")
    carrier.get_by_label("Dispute line 2").check()
    carrier.get_by_label("Reason").select_option("wrong_rate")
    carrier.get_by_label("Explanation").fill("Our contract says $700, and we never ordered the DS1.")
    (tmp_path / "contract.txt").write_text("$700 a month")
    carrier.get_by_label("Attachments").set_input_files(tmp_path / "contract.txt")
    carrier.get_by_role("button", name="File dispute").click()
    expect(carrier.get_by_role("heading", level=1)).to_contain_text("Open")

    staff.get_by_role("link", name="Open disputes").click()
    staff.get_by_role("link", name=str(september.disputes.get()), exact=True).click()
    with staff.expect_download() as evidence:
        staff.get_by_role("link", name="contract.txt").click()
    assert evidence.value.path().read_text() == "$700 a month"
    staff.get_by_role("link", name="Write").click()
    staff.get_by_label("Message").fill("Sales forgot to tell us.")
    staff.get_by_label("A note for staff only").check()
    staff.get_by_role("button", name="Write").click()
    staff.get_by_role("link", name="Decide").click()
    staff.get_by_label("Upheld on line 1").fill("300")
    staff.get_by_label("Upheld on line 2").fill("0")
    staff.get_by_label("Reasons").fill("The rate was wrong. The DS1 was ordered.")
    staff.get_by_role("button", name="Decide").click()
    expect(staff.get_by_text("Sales forgot to tell us.")).to_be_visible()

    carrier.reload()
    expect(carrier.get_by_role("heading", level=1)).to_contain_text("Partly upheld")
    expect(carrier.locator(".timeline")).to_contain_text("$300.00 is upheld and $200.00 is denied.")
    expect(carrier.locator("body")).not_to_contain_text("Sales forgot")

    on("2026-10-06")
    [october] = telco.bill(day("2026-10-06"))
    carrier.get_by_role("link", name="Invoices", exact=True).click()
    carrier.get_by_role("link", name=october.number).click()
    expect(carrier.get_by_role("row", name=f"upheld on invoice {september}")).to_contain_text("-$300.00")
    expect(carrier.get_by_role("row", name="Total amount due")).to_contain_text("$895.35")
    carrier.get_by_role("link", name="Interest on the overpayment").click()
    expect(carrier.get_by_role("row", name="Paid September 5")).to_contain_text("$300.00, 31 days to this bill")


def test_an_outage_claim_shows_its_credit_before_it_is_sent(committed_telco, sign_in, on):
    account = committed_telco.monthly_bill(rate="3000.00").account
    on("2026-09-20")
    page = sign_in(committed_telco.membership(account.carrier).user.email)
    page.get_by_role("link", name="Services").click()
    page.get_by_role("link", name="Claim an outage").click()
    page.wait_for_load_state()  # htmx starts to listen only then.
    page.get_by_label("Reported and released").fill("2026-09-10T08:00")
    page.get_by_label("Working again").fill("2026-09-10T07:00")
    expect(page.locator("#credit")).to_contain_text("must end after it starts")
    page.get_by_label("Working again").fill("2026-09-10T17:30")
    expect(page.locator("#credit")).to_contain_text("$60.00")
    expect(page.locator("#credit")).to_contain_text("cancel this service without liability")
    page.get_by_role("button", name="Submit claim").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Submitted")
