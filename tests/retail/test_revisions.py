import pytest

from billing.accounts.services import save_account
from billing.charges.services import stop_service
from billing.common.refusals import RefusedError
from billing.retail.offers import offers
from billing.retail.services import order_additions
from billing.usage.models import HeldCalls
from billing.workbench.services import preview_publishing, publish_filing
from tests.support.filings import NOW, publish, upload
from tests.support.retail import FLAT, HEADER, LINE, add, by_element, import_retail, line, retail_call, shop
from tests.support.telco import amounts, day


def iowa(start, change):
    return upload(f"revises: granite-ia\nfrom: {start}\n{change}")


def in_qwest(heading, element, rate):
    return "areas: {qwest: {headings: {%s: {charges: {%s: {rates: [{%s}]}}}}}}" % (heading, element, rate)  # noqa: UP031


def directory(rate):
    return "areas: {qwest: {calls: {directory_assistance: {rates: [{" + rate + "}]}}}}"


@pytest.fixture
def account(telco):
    line(account := shop(telco))
    return account


def test_a_calls_new_price_keeps_its_allowance(telco, account):
    publish(iowa("2026-08-01", directory("per_call: 6.49")))
    import_retail(telco, *(retail_call("directory_assistance") for _ in range(4)))
    assert by_element(telco.bill()[0], "calls") == {"directory_assistance": 649}


def test_late_calls_go_on_from_what_was_trued_up(telco, account):
    import_retail(telco, *(retail_call("directory_assistance") for _ in range(5)))
    telco.bill()
    assert [each.cents for each in publish(iowa("2026-08-01", directory("free_calls: 5")))] == [-1198]
    import_retail(telco, retail_call("directory_assistance"), on="2026-09-20")
    assert by_element(telco.bill("2026-10-05")[0], "calls") == {"directory_assistance": 599}


def test_a_discontinued_call_is_held_and_a_discontinued_surcharge_is_dropped(telco, account):
    import_retail(
        telco, retail_call("travel_card") + ",", retail_call("intralata") + ",y", header=HEADER + ",pay_phone"
    )
    ended = "{rates: [{discontinued: true}]}"
    publish(iowa("2026-08-01", f"calls: {{travel_card: {ended}, pay_phone: {ended}}}"))
    assert by_element(telco.bill()[0], "calls") == {"intralata": 35}
    assert HeldCalls.objects.get().service == "travel_card"


def test_a_charge_that_waits_for_its_bill_takes_the_new_price(telco, account):
    add(account, {"call_waiting": 1}, line=LINE)
    publish(iowa("2026-09-01", in_qwest("orders", "service_order_charge", "rate: 10")))
    assert amounts(telco.bill()[0], "one_time") == [1000]


def test_back_dated_terms_show_what_they_would_add_and_need_approval(telco):
    service = telco.service(shop(telco), "100.00", on="2026-08-10")
    stop_service(service=service, today=day("2026-09-09"))
    telco.bill()
    filing, now = iowa("2026-08-01", "late_charge: {percent: 10}\nservices: {minimum_months: 2}"), NOW.replace(month=10)
    # August 10 to September 9 is 31 thirtieths, $103.33.
    assert preview_publishing(filing=filing, now=now).on_next_bills == [
        ("IA-1001: late charges", 1033 - 517),
        ("IA-1001: minimum periods", 20_000 - 10_333),
    ]
    with pytest.raises(RefusedError, match="Look at it again"):
        publish_filing(filing=filing, now=now)


def test_what_is_withdrawn_must_not_be_running_or_on_order_and_is_no_longer_offered(account):
    with pytest.raises(RefusedError, match="last day before August 1, 2026"):
        publish(iowa("2026-08-01", in_qwest("lines", FLAT, "discontinued: true")))
    order_additions(account=account, quantities={"hunting": 1}, today=day("2026-09-01"))
    with pytest.raises(RefusedError, match="Reject it first"):
        publish(iowa("2027-01-01", in_qwest("features", "hunting", "discontinued: true")))
    publish(iowa("2027-01-01", in_qwest("features", "hotline", "discontinued: true")))
    assert "hotline" not in offers(account, day("2026-09-10"))


def test_a_stopped_service_that_is_not_billed_yet_keeps_its_price(account):
    stop_service(service=account.services.get(), today=day("2026-08-20"))
    dropped = "extends: granite-ia\nareas: {qwest: {headings: {lines: {charges: {" + FLAT + ": null}}}}}"
    with pytest.raises(RefusedError, match="IA-1001 could not be billed"):
        publish(upload(dropped, "granite-ia.yaml"))


def test_a_revision_cannot_change_what_has_no_date(db):
    with pytest.raises(RefusedError, match=r"areas.frontier.extended_area: this has no dates"):
        iowa("2027-06-01", "areas: {frontier: {extended_area: {Otho: eas_early}}}")


def test_an_account_cannot_move_to_a_rate_group_that_lacks_its_line(telco):
    line(account := shop(telco), element="business_line_with_feature_package_rate_group_1")
    account.rate_group = "3"
    with pytest.raises(RefusedError, match="does not offer"):
        save_account(account=account)
