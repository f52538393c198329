import pytest
from django.urls import reverse

from billing.common.staff import admin_url
from billing.rerating.services import preview
from billing.usage.by_period import usage_by_period
from billing.usage.importing import run_import
from billing.usage.kept import CallsNotKeptError
from billing.usage.models import CallImport, UsageLot
from billing.usage.selectors import billed_lot_ids, rejections
from billing.usage.withdrawing import withdraw_import
from portal.verification.services import find_faults
from tests.operations.purging import LATER, purge_on, stored_ids
from tests.support.filings import upload
from tests.support.retail import MEASURED, import_retail, line, retail_call, shop
from tests.support.telco import BLUEBIRD, call, csv_rows, day, staff_client

GONE = "The calls of August 2026 are no longer kept. They were removed on October 1, 2028"


@pytest.fixture
def retail_bill(telco):
    line(shop(telco), element=MEASURED)
    import_retail(telco, retail_call("local"))
    return telco.bill()[0]


def test_a_download_says_so_in_the_portal_the_api_and_the_admin_while_a_spared_one_is_whole(telco):
    telco.account(), telco.account("PA-5102", BLUEBIRD)
    telco.import_calls(call(), call(record_id="B", cic="5102"))
    gone, spared = sorted(telco.bill(), key=lambda bill: bill.cic)
    telco.dispute(spared, "1.00")
    theirs, url = telco.client(spared.account.carrier), reverse("group-calls", args=[spared.pk, 1])
    before = csv_rows(theirs.get(url))
    purge_on()
    assert csv_rows(theirs.get(url)) == before != []

    client = telco.client(gone.account.carrier)
    for answer, status in (
        (client.get(reverse("group-calls", args=[gone.pk, 1])), 410),
        (client.get(f"/api/v1/invoices/{gone.pk}/usage/1/calls/"), 400),
        (staff_client().get(admin_url(gone.lines.get(), "calls")), 410),
    ):
        assert (answer.status_code, GONE in answer.text) == (status, True)
    assert theirs.get(reverse("group-calls", args=[gone.pk, 1])).status_code == 404


def test_a_retail_bills_calls_are_not_shown_as_none_or_priced_as_nothing(telco, retail_bill):
    purge_on()
    client, number = telco.client(retail_bill.account.carrier), retail_bill.lines.get(kind="calls").number
    for url in (reverse("invoice-calls", args=[retail_bill.pk]), reverse("line", args=[retail_bill.pk, number])):
        assert GONE in client.get(url).text
    with pytest.raises(CallsNotKeptError, match=GONE):
        preview(invoices=[retail_bill])


def test_an_access_bill_is_still_re_rated_from_its_totals_unless_that_needs_single_calls(telco):
    invoice = telco.billed_account()
    purge_on()
    assert preview(invoices=[invoice])[0].lines == []
    with pytest.raises(CallsNotKeptError, match=GONE):
        usage_by_period(invoice.account, billed_lot_ids(invoice.account, bill_month=invoice.month))


def test_importing_a_purged_month_again_bills_none_of_it(telco):
    telco.account()
    old = call(record_id="old")
    telco.import_calls(old)
    telco.bill()
    purge_on()
    held = call(record_id="old", end_office="PITBPAXADS0")
    again = telco.import_calls(old, held, call(start_time="2028-09-03T09:00:00"), on=LATER)
    assert (again.accepted, again.rejected, find_faults()) == (1, 2, [])
    assert all("no longer kept" in reason for _, reason in rejections(again))
    assert [lot.month for lot in UsageLot.objects.filter(billed_in=None)] == [day("2028-09-01")]


def test_a_purge_in_the_middle_of_an_import_does_not_let_a_copy_through(telco):
    telco.account()
    old = call(record_id="old")
    telco.import_calls(old)
    telco.bill()
    again = CallImport.objects.create(name="again.csv", received_at="2028-10-01T12:00Z")
    run_import(again, telco.call_file(old, call(direction="X")), day(LATER), progress=lambda *_: purge_on())
    assert (again.accepted, again.rejected, find_faults()) == (0, 2, [])


def test_withdrawing_cannot_bring_back_a_copy_of_a_purged_call(telco):
    telco.account()
    old = call(record_id="old")
    billed = telco.import_calls(old)
    telco.bill()
    held = telco.import_calls(call(record_id="held", cic="5109"))
    telco.import_calls(old)
    purge_on()
    assert stored_ids() == ["held", "old"]
    for each in (billed, held):
        with pytest.raises(CallsNotKeptError, match="no longer kept"):
            withdraw_import(call_import=each, reason="A mistake.", today=day(LATER))
    assert not UsageLot.objects.filter(billed_in=None)


def test_an_imports_page_says_what_has_gone_and_offers_none_of_it(telco):
    telco.account()
    call_import = telco.import_calls(call(), call(direction="X"))
    telco.bill()
    purge_on()
    page = staff_client().get(admin_url(call_import)).text
    assert GONE in page
    assert "The file and the rows of Import" in page
    assert "Download rejected rows" not in page


def test_a_filing_that_reaches_back_to_purged_calls_names_their_bill_and_is_published(retail_bill):
    purge_on()
    filing, staff = upload("revises: granite-ia\nfrom: 2026-08-01\npayment: {due_days: 45}\n"), staff_client()
    page = staff.post(admin_url(filing, "publish"))
    assert f"their calls are no longer kept: {retail_bill.number}." in page.text
    staff.post(admin_url(filing, "publish"), {"approve": page.context["form"].fingerprint})
    filing.refresh_from_db()
    assert (filing.status, retail_bill.true_ups.count()) == ("published", 0)
