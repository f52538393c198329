from datetime import UTC, datetime

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse
from django.utils import timezone

from billing.common.refusals import RefusedError
from billing.crosscheck.services import start_check, start_study
from billing.crosscheck.tasks import run_bill_check, run_piu_study
from portal.operations.failures import record_failure
from tests.operations.purging import purge_on
from tests.support.retail import MEASURED, import_retail, line, retail_call, shop
from tests.support.telco import HEADER, call, day, staff_client

UPLOADED = datetime(2026, 9, 8, tzinfo=UTC)


def theirs():
    return ContentFile(f"{HEADER}\n{call()}\n".encode(), "theirs.csv")


def test_a_lines_page_keeps_its_working_and_says_that_its_calls_have_gone(telco):
    line(shop(telco), element=MEASURED)
    import_retail(telco, retail_call("local"))
    telco.account()
    telco.import_calls(call())
    bills = telco.bill()
    purge_on()
    for bill in bills:
        number = bill.lines.get(kind__in=("calls", "usage")).number
        page = telco.client(bill.account.carrier).get(reverse("line", args=[bill.pk, number])).text
        assert "How this amount was worked out" in page
        assert ("no longer kept" in page, "Download the calls" in page) == (True, False)


def test_checks_and_studies_say_that_the_calls_have_gone(telco):
    invoice = telco.billed_account()
    check = start_check(invoice=invoice, file=theirs(), now=UPLOADED)
    run_bill_check(check.pk)
    purge_on()
    client = telco.client(invoice.account.carrier)
    assert client.get(reverse("bill-check-findings", args=[check.pk])).status_code == 410
    assert "no longer kept" in client.get(reverse("bill-check", args=[check.pk])).text
    with pytest.raises(RefusedError, match="no longer kept"):
        start_check(invoice=invoice, file=theirs(), now=UPLOADED)
    study = start_study(account=invoice.account, quarter=day("2026-07-01"), file=theirs(), now=UPLOADED)
    run_piu_study(study.pk)
    study.refresh_from_db()
    assert "no longer kept" in study.refusal


def test_a_failed_job_shows_on_the_home_page_of_staff(db):
    record_failure(job="sweep_bills", ids="", error="ValueError", now=timezone.now())
    assert "Failed jobs" in staff_client().get(reverse("admin:index")).text
