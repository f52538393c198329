from datetime import timedelta

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from billing.accounts.signals import directory_changed
from billing.common.catalog import catalog
from billing.common.models import TariffFile
from billing.common.refusals import RefusedError
from billing.common.staff import admin_url
from billing.invoices.models import TrueUp
from billing.workbench import services
from billing.workbench.drafts import drafted
from billing.workbench.models import Filing
from billing.workbench.what_if import what_if
from tariffs.describing.changes import changes
from tests.support.books import everything_stored
from tests.support.filings import NOW, publish, upload, virginia
from tests.support.retail import by_element, import_retail, line, retail_call, shop
from tests.support.telco import BLUEBIRD, NORTHWIND, call, day, staff_client


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("r.yaml", virginia("2027-01-01", "rate: cheap"), r"^r.yaml, line 5: usage.switched_access.rates.*'cheap'"),
        ("r.yaml", virginia("next week"), "^r.yaml, line 2: from: give the first day"),
        ("r.yaml", virginia("2027-01-01").replace("granite-va", "granite-zz"), "line 1: revises: there is no such"),
        ("r.yaml", virginia("2027-01-01").replace("granite-va", "../../x"), "line 1: revises: give the tariff's code"),
        ("r.yaml", "revises: granite-va\nfrom: 2027-01-01\nstate: MD", "line 3: state: this has no dates"),
        ("r.yaml", "revises: granite-va\nfrom: 2027-01-01", "changes nothing"),
        ("r.yaml", virginia("2027-01-01").replace("access", "acess"), "line 4: .*Did you mean switched_access"),
        ("r.yaml", "usage: [\n", "^r.yaml, line 2: not valid YAML"),
        ("mine.yaml", "extends: granite-va\npayment:\n  due_days: soon", "^mine.yaml, line 3: payment"),
        ("big.yaml", "#" * 1_000_001, "larger than the limit"),
    ],
    ids=range(10),
)
def test_a_file_that_does_not_load_is_refused_with_the_place(db, name, text, message):
    with pytest.raises(RefusedError, match=message):
        upload(text, name)
    assert not Filing.objects.exists()


def test_a_draft_bills_nothing_and_a_published_revision_only_from_its_date(telco):
    account = telco.account("VA-5101")
    filing = upload(virginia("2026-09-16").encode("utf-16"))
    assert len(catalog().get("granite-va").usage["switched_access"].rates) == 1
    assert publish(filing) == []
    telco.import_calls(*(call("VA", start_time=f"2026-09-{each}T12:00:00") for each in (15, 16)), on="2026-10-01")
    invoice = telco.bill_until(account, "2026-10-05")
    assert [each.cents for each in invoice.lines.filter(element="switched_access")] == [4629, 4000]
    with pytest.raises(RefusedError, match="already published"):
        publish(filing)


def test_a_revision_of_a_billed_period_is_published_only_with_its_approved_true_up(telco):
    invoice, filing = telco.billed_account("VA-5101"), upload(virginia("2026-08-01"))
    with pytest.raises(RefusedError, match="Look at it again"):
        services.publish_filing(filing=filing, now=NOW)
    assert (TariffFile.objects.count(), TrueUp.objects.count()) == (0, 0)
    assert [(each.invoice, each.cents) for each in publish(filing)] == [(invoice, 4000 - 4629)]


def test_a_failure_at_the_last_moment_leaves_neither_the_rate_nor_its_true_up(telco):
    telco.billed_account("VA-5101")
    filing, before = upload(virginia("2026-08-01")), catalog().get("granite-va")

    def fail(**_):
        assert catalog().get("granite-va") != before
        raise OSError("No space left on device")

    directory_changed.connect(fail)
    try:
        with pytest.raises(OSError, match="No space"):
            publish(filing)
    finally:
        directory_changed.disconnect(fail)
    assert (TrueUp.objects.count(), Filing.objects.get().status, catalog().get("granite-va")) == (0, "draft", before)


def test_retail_calls_are_rerated_too(telco):
    line(shop(telco))
    import_retail(telco, retail_call("intralata", 600))
    [invoice] = telco.bill()
    cheaper = "{qwest: {calls: {intralata: {rates: [{bands: [{first: 0.2, further: 0.1}]}]}}}}"
    [true_up] = publish(upload(f"revises: granite-ia\nfrom: 2026-08-01\nareas: {cheaper}"))
    assert (by_element(invoice, "calls"), true_up.cents) == ({"intralata": 350}, 110 - 350)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("granite-va.yaml", "extends: granite-va\nstate: MD", "its state cannot change"),
        ("granite-va.yaml", "extends: granite-va\ncharges: {picc: null}", "would have no monthly price"),
        (
            "r.yaml",
            "revises: granite-va\nfrom: 2027-01-01\ncharges: {picc: {rates: [{discontinued: true}]}}",
            "last day before January 1, 2027",
        ),
    ],
)
def test_a_filing_that_would_stop_an_accounts_bills_is_not_published(telco, name, text, message):
    telco.service(telco.account("VA-5101"), None, element="picc")
    with pytest.raises(RefusedError, match=message):
        publish(upload(text, name))


def test_two_dates_are_compared_with_the_filings_marks(db):
    revision = """
revises: granite-va
from: 2027-01-01
payment: {due_days: 25}
usage:
  switched_access: {rates: [{rate: "0.05"}]}
  query: {rates: [{rate: "0.0002"}]}
  call_handling: {rates: [{discontinued: true}]}
  port: {name: Port, section: "5.9", per: minute, rates: [{rate: "0.001"}]}
"""
    publish(upload(revision))
    tariff = catalog().get("granite-va")
    found = {each.entry.key: each.mark.letter for each in changes(tariff, day("2026-12-31"), tariff, day("2027-01-01"))}
    assert found == {
        "usage-switched_access": "(I)",
        "usage-query": "(R)",
        "usage-call_handling": "(D)",
        "usage-port": "(N)",
        "terms-payment": "(C)",
    }


def test_what_if_rates_a_past_month_by_carrier_and_element_and_stores_nothing(telco):
    telco.service(telco.account("VA-5101"), None, element="picc", quantity=10)
    telco.account("VA-0522", BLUEBIRD)
    telco.import_calls(call("VA"), call("VA", cic="0522", duration_seconds=120_000))
    telco.bill()
    filing = upload(virginia("2027-01-01") + 'charges: {picc: {rates: [{rate: "5.00"}]}}')
    before = everything_stored()
    with drafted(filing, NOW) as draft:
        outcome = what_if(draft, bill_month=day("2026-09-01"), rates_of=day("2027-01-01"))
    assert {each.names[:2]: each.change_cents for each in outcome.by_both} == {
        (BLUEBIRD, "switched_access"): 8000 - 9259,
        (NORTHWIND, "switched_access"): 4000 - 4629,
        (NORTHWIND, "picc"): 5000 - 4310,
    }
    assert outcome.total.billed_cents == outcome.total.without_cents == 9259 + 4629 + 4310
    assert everything_stored() == before


def test_staff_upload_try_publish_and_compare_in_the_admin(telco, on):
    telco.billed_account("VA-5101")
    on(NOW + timedelta(days=1))
    staff = staff_client()
    page = staff.post(
        reverse("admin:workbench_filing_add"), {"file": ContentFile(virginia("2026-08-01"), "r.yaml")}, follow=True
    )
    assert "(R) Reduced" in page.text
    filing = Filing.objects.get()
    assert "-$6.29" in staff.get(admin_url(filing, "what_if"), {"bill_month": "2026-09", "rates_of": "2026-09-01"}).text

    preview = staff.post(admin_url(filing, "publish"))
    assert not TrueUp.objects.exists()
    staff.post(admin_url(filing, "publish"), {"approve": preview.context["form"].fingerprint})
    assert TrueUp.objects.get().cents == -629
    tariff = reverse("admin:workbench_tariff", args=["granite-va"])
    assert "(R) Reduced" in staff.get(tariff).text
    assert b"".join(staff.get(tariff, {"file": 1}).streaming_content).decode() == filing.text


def test_what_if_takes_the_later_filed_rate_of_a_tariff_and_its_supplement(telco):
    telco.service(telco.account("VA-5101", supplement_code="granite-voip-2012"), None, element="picc")
    telco.bill()
    with drafted(upload("revises: granite-va\nfrom: 2027-01-01\ncharges: {picc: {rates: [{rate: 5}]}}"), NOW) as draft:
        assert what_if(draft, bill_month=day("2026-09-01"), rates_of=day("2027-01-01")).total.change_cents == 69
