import pytest
from playwright.sync_api import expect

from tests.support.retail import import_retail, line, retail_call, shop

pytestmark = pytest.mark.browser


def test_a_business_follows_a_call_to_its_rate_and_orders_a_feature(committed_telco, sign_in, on):
    line(account := shop(committed_telco))
    import_retail(committed_telco, retail_call("intralata", 61))
    [invoice] = committed_telco.bill()
    on("2026-09-10")
    page = sign_in(committed_telco.membership(account.carrier).user.email)
    page.get_by_role("link", name=f"Pay invoice {invoice}").click()
    page.get_by_role("link", name="§ 4.1.9").click()
    expect(page.locator("tr:target")).to_contain_text("$0.3500 for each minute or part")

    page.goto("/orders/new/")
    page.get_by_text("Features (").click()
    page.get_by_label("Call Waiting", exact=True).fill("1")
    page.get_by_label("Features are for").select_option("515-555-0101")
    page.get_by_role("button", name="Review the order").click()
    expect(page.get_by_role("row", name="Each month")).to_contain_text("$8.48")
    page.get_by_role("button", name="Send the order").click()
    expect(page.get_by_text("Add Call Waiting, on 515-555-0101")).to_be_visible()
