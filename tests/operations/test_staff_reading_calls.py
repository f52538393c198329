import pytest

from billing.common.staff import admin_url
from billing.usage.models import CallSource
from portal.activity.models import LogEntry, LogKind
from tests.support.telco import HEADER, call, staff_client


def read():
    return list(LogEntry.objects.filter(kind=LogKind.CALL_DETAIL).values_list("what", flat=True))


@pytest.mark.parametrize("outcome", ["rejected", "duplicate"])
def test_a_download_of_rows_that_were_set_aside_is_logged(telco, outcome):
    telco.account()
    call_import = telco.import_calls(call(record_id="A"), call(record_id="A"), call(direction="X"))
    staff_client().get(admin_url(call_import, f"{outcome}_rows"))
    assert read() == [f"Read call detail: import-{call_import.pk}-{outcome}.csv"]


def test_a_sources_page_is_logged_when_it_shows_a_sample(db):
    staff = staff_client()
    for name, sample in (("bare", ""), ("switch", f"{HEADER}\n{call()}\n")):
        source = CallSource.objects.create(name=name, format="mapped", sample=sample)
        assert staff.get(admin_url(source)).status_code == 200
    assert read() == ["Read call detail: the sample of switch"]
