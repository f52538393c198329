import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from billing.crosscheck import services, tasks
from billing.crosscheck.models import BillCheck, PiuStudy
from disputes.models import Dispute
from portal.memory.carriers import forget_everything
from tests.support.checks import IN_NY, THEIR_HEADER, checked, furnished_checks, row, studied, their_file
from tests.support.telco import BLUEBIRD, call, csv_rows, staff_client

JSON = {"content_type": "application/json"}


@pytest.fixture
def invoice(telco, on):
    on("2026-10-02")
    return telco.billed_account()


@pytest.fixture
def client(telco, invoice):
    return telco.client(invoice.account.carrier)


@pytest.fixture
def send(client, django_capture_on_commit_callbacks):
    def post(url, *rows, header=THEIR_HEADER, **fields):
        with django_capture_on_commit_callbacks(execute=True):
            return client.post(url, {"file": their_file(*rows, header=header, name="<b>.csv"), **fields})

    return post


def test_from_upload_to_dispute_in_the_portal(client, invoice, send):
    settings = {"time_zone": "America/New_York", "start_tolerance": 5, "duration_tolerance": 1}
    page = send(reverse("bill-check-new", args=[invoice.pk]), row(seconds=30000), **settings).url

    shown = client.get(page).text
    assert "the bill is $8.63 too high" in shown
    assert "&lt;b&gt;.csv" in shown
    assert "Choose at least one line" in client.post(page, {}).text
    filed = client.post(page, {"lines": "1", "claim_number": "C-1"})
    assert filed.url == reverse("dispute", args=[Dispute.objects.get(cents=863).pk])
    assert "File dispute" not in client.get(page).text


def test_progress_is_shown_until_the_job_ends(client, invoice):
    check = services.start_check(invoice=invoice, file=their_file(b"nonsense"), now=timezone.now())
    page, polling = reverse("bill-check", args=[check.pk]), {"headers": {"HX-Request": "true"}}

    assert ">Refresh</a>" in client.get(page).text
    assert client.get(page, **polling).text.startswith('<label for="progress">Waiting to start')
    assert client.get(reverse("bill-check-findings", args=[check.pk])).status_code == 200
    tasks.run_bill_check(check.pk)
    assert client.get(page, **polling).headers["HX-Refresh"] == "true"
    assert "No header row was found" in client.get(page).text


def test_findings_are_filtered_searched_sorted_paged_and_exported(client, invoice):
    extra = [f"{row(f'2026-08-04 10:{n:02}:00', 100 + n, IN_NY)},=X{n}" for n in range(40)]
    check = checked(invoice, f"{row(seconds=5)},A", *extra, header=f"{THEIR_HEADER},id")
    page, api = reverse("bill-check-findings", args=[check.pk]), f"/api/v1/bill-checks/{check.pk}/findings/"

    second = client.get(page, {"kind": "only_theirs", "page": 2, "sort": "-your-seconds"})
    assert [each["their_seconds"] for each in second.context["list"].page] == [str(n) for n in range(109, 99, -1)]
    download = client.get(page, {"q": "(212) 555-0120", "format": "csv"})
    assert [each["their_record_id"] for each in csv_rows(download)] == [f"'=X{n}" for n in range(40)]
    listed = client.get(api, {"search": "x3", "ordering": "-file_line", "page_size": 2})
    assert (listed.json()["count"], [each["file_line"] for each in listed.json()["results"]]) == (11, [42, 41])
    assert client.get(api, {"kind": "odd"}).status_code == 400
    others = [client.get(page, {"format": "xlsx"}), client.get(f"{api}csv/", {"kind": "different_length"})]
    assert [each["our_start"] for each in csv_rows(others[1])] == ["2026-08-03T09:15:00-04:00"]
    assert {each.call_detail.carrier_id for each in (second, download, listed, *others)} == {check.carrier_id}


def test_from_upload_to_dispute_in_the_api(client, invoice, send):
    url = f"/api/v1/bill-checks/{send('/api/v1/bill-checks/', row(seconds=30000), invoice=invoice.pk).json()['id']}/"

    check = client.get(url).json()
    assert (check["status"], check["overbilled"], check["lines"][0]["claimable"]) == ("done", "8.63", "8.63")
    assert client.post(f"{url}dispute/", {"withheld": "8.63"}, **JSON).json()["amount"] == "8.63"
    assert client.post(f"{url}dispute/", {}, **JSON).status_code == 400
    counts = [client.get("/api/v1/bill-checks/", {"disputed": each}).json()["count"] for each in ("true", "false")]
    assert counts == [1, 0]


def test_a_study_fills_in_the_report_which_can_be_edited(client, invoice, send):
    new = reverse("piu-study-new", args=[invoice.account_id])
    page = send(new, row(), row(called=IN_NY), quarter="2026-07-01", time_zone="UTC").url

    shown = client.get(page).text
    assert 'name="piu_originating" value="50"' in shown
    assert "The bill would have been" in shown
    sent = client.post(page, {"piu_originating": 48, "piu_terminating": 70, "basis": "Less test calls."})
    report = PiuStudy.objects.get().report
    assert sent.url == reverse("factor-report", args=[report.pk])
    assert [each.percent for each in report.values.all()] == [48, 70]


def test_a_study_in_the_api(client, invoice, send):
    assert "quarter" in send("/api/v1/piu-studies/", row(), account=invoice.account_id, quarter="Q3").json()
    made = send("/api/v1/piu-studies/", row(), row(called=IN_NY), account=invoice.account_id, quarter="2026-Q3")

    [study] = client.get("/api/v1/piu-studies/", {"quarter": "2026-Q3", "reported": "false"}).json()["results"]
    assert (made.status_code, study["measures"][0]["interstate_minutes"]) == (201, "1000.00")
    report = client.post(f"/api/v1/piu-studies/{study['id']}/report/", {"piu_toll_free": 9}, **JSON).json()
    assert ([each["percent"] for each in report["values"]], len(report["studies"])) == ([50, 9], 1)


def test_only_the_carriers_billing_members_and_staff_reach_them(telco, on):
    on("2026-09-10")
    account = telco.account("CT-5101")
    telco.import_calls(call("CT", called_number="2035550199"))
    check, study = furnished_checks(account, telco.bill()[0])
    outsider, reader = (
        telco.client(telco.account("CT-5102", BLUEBIRD).carrier),
        telco.client(account.carrier, "read_only"),
    )
    pages = [reverse(f"bill-check{end}", args=[check.pk]) for end in ("", "-findings", "-lines")]
    pages += [reverse(f"piu-study{end}", args=[study.pk]) for end in ("", "-findings")]
    pages += [f"/api/v1/bill-checks/{check.pk}/findings/", f"/api/v1/piu-studies/{study.pk}/"]

    assert (check.warnings, check.overbilled_cents > 0, study.percents) == ([], True, {"piu_originating": 0})
    assert {(outsider.get(page).status_code, reader.get(page).status_code) for page in pages} == {(404, 200)}
    assert "File dispute" not in reader.get(pages[0]).text
    assert {reader.post(page).status_code for page in (pages[0], pages[3])} == {403}
    assert (
        "invoice"
        in outsider.post("/api/v1/bill-checks/", {"invoice": check.invoice_id, "file": their_file(row())}).json()
    )
    staff = staff_client()
    for job in (check, study):
        admin = f"admin:crosscheck_{job._meta.model_name}"
        assert job.sha256 in staff.get(reverse(f"{admin}_change", args=[job.pk])).text
        assert str(job) in staff.get(reverse(f"{admin}_changelist")).text
        assert staff.get(reverse(f"{admin}_findings", args=[job.pk])).call_detail


def test_query_counts_do_not_grow(telco, client, invoice):
    def counts():
        pages = [reverse(name) for name in ("bill-checks", "bill-check-choose", "piu-studies", "piu-study-choose")]
        latest = BillCheck.objects.first().pk
        pages += ["/api/v1/bill-checks/", "/api/v1/piu-studies/", f"/api/v1/bill-checks/{latest}/"]
        for page in [*pages, reverse("bill-check", args=[latest]), reverse("bill-check-findings", args=[latest])]:
            forget_everything()
            with CaptureQueriesContext(connection) as queries:
                assert client.get(page).status_code == 200
            yield len(queries)

    checked(invoice, row(seconds=5))
    studied(invoice.account, row())
    list(counts())  # The first request also notes that the session and the token are in use.
    few = list(counts())
    larger = telco.account("VA-5101")
    telco.import_calls(call("VA"), call("VA", route="tandem"), call("VA", direction="T"))
    checked(telco.bill()[0], row(seconds=5, called="7035550110"))
    studied(larger, row())

    assert list(counts()) == few
