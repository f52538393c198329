import json
import re
import sys
from urllib.request import Request, urlopen

import pytest
from django.db.models import Count

from billing.accounts.models import Account, Carrier
from billing.common.refusals import RefusedError
from portal.demo import cast
from portal.demo.seed import seed_demo
from tests.support.installation import wait_until
from tests.support.telco import day, staff_client


@pytest.mark.parametrize(
    "today",
    [
        pytest.param("2027-01-01", marks=pytest.mark.lengthy),
        *(pytest.param(each, marks=pytest.mark.embedded) for each in ("2027-04-22", "2028-02-29")),
    ],
)
@pytest.mark.thorough
def test_on_any_day_the_demo_has_six_months_of_bills_and_work_in_every_queue(db, monkeypatch, on, today):
    monkeypatch.setattr(cast, "CALLS_A_MONTH_AT_EACH_OFFICE", {"5101": 1500, "0522": 800, "5303": 100})
    on(today)
    seed_demo(today=day(today), password="unused")
    assert min(Account.objects.annotate(bills=Count("invoices")).values_list("bills", flat=True)) >= 6
    assert (Carrier.objects.count(), {account.state for account in Account.objects.all()}) == (
        4,
        {"PA", "VA", "CT", "IA"},
    )

    staff = staff_client()
    for queue, count in staff.get("/admin/").context["queues"]:
        assert staff.get(queue.url).context["cl"].result_count == count > 0, queue.label


def test_the_demo_keeps_out_of_a_database_that_is_in_use(telco):
    with pytest.raises(RefusedError, match="holds other data"):
        seed_demo(today=day("2026-12-01"), password="unused")


@pytest.mark.embedded
def test_the_demo_serves_and_a_second_start_keeps_its_data(installation):
    def start(log_name):
        process = installation.start(log_name, sys.executable, "manage.py", "demo", "--port", "0")
        log = installation.home / log_name
        wait_until(lambda: "Ctrl-C" in log.read_text() or process.poll() is not None, "the demo")
        return process, *re.search(r"(http://\S+).*Password: (\S+)", log.read_text(), re.DOTALL).groups()

    def counts(url, token):
        requests = [
            Request(f"{url}api/v1/{name}/", headers={"Authorization": f"Bearer {token}"})
            for name in ("invoices", "factor-reports", "disputes", "orders")
        ]
        return [json.load(urlopen(request))["count"] for request in requests]

    process, url, password = start("first.log")
    assert url.startswith("http://127.0.0.1:")  # It prints the address that its socket has.
    tokens = [installation.manage("api_token", email).stdout.strip() for email in cast.CARRIER_LOGINS]
    before = [counts(url, token) for token in tokens]
    assert all(all(each) for each in before)
    assert urlopen(f"{url}static/portal/portal.css").status == 200
    installation.stop(process)

    _, url, second_password = start("second.log")
    assert (second_password, [counts(url, token) for token in tokens]) == (password, before)
