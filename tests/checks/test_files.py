import gzip
import io
import zipfile
from datetime import date, time, timedelta

import pytest
import xlsxwriter
from django.utils import timezone

from billing.common.refusals import RefusedError
from billing.crosscheck import checking, records, running, services, tasks
from billing.crosscheck.models import BillCheck
from billing.usage.estimates import estimate_usage
from tests.support.checks import IN_PA, NEAR, THEIR_HEADER, checked, found, row, their_file
from tests.support.retail import line, shop
from tests.support.telco import call, day

PLAIN = f"{THEIR_HEADER}\n{row('2026-08-13 09:15:40')}\n".encode()


def workbook():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["From", "To", "Call Date", "Call Time", "Seconds"])
        sheet.write_row(1, 0, [int(NEAR), int(IN_PA), "", "", 60000])
        sheet.write_datetime(1, 2, date(2026, 8, 13), book.add_format({"num_format": "m/d/yyyy"}))
        sheet.write_datetime(1, 3, time(9, 15, 40), book.add_format({"num_format": "h:mm:ss"}))
    return content.getvalue()


def zipped(**files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, each in files.items():
            archive.writestr(name, each)
    return content.getvalue()


@pytest.fixture
def invoice(telco):
    telco.account()
    telco.import_calls(call(start_time="2026-08-13T09:15:40"))
    return telco.bill()[0]


def test_files_are_read_as_people_save_them(invoice):
    files = {
        "gzip": gzip.compress(PLAIN),
        "zip": zipped(a=PLAIN),
        "utf-16": PLAIN.decode().replace(",", "\t").encode("utf-16"),
        "workbook": workbook(),
        "no seconds": f"August\n\n{THEIR_HEADER}\n{row('8/13/2026 9:15', '16:40:00')}".encode(),
        "two names": (f"src;dst;start;duration;billsec\n1{NEAR};sip:+1{IN_PA}@x;1786626940;9;60000,0").encode(),
        "start as a date": f"to,from,date,length\n{IN_PA},{NEAR},2026-08-13T13:15:40Z,60000".encode(),
    }

    checks = {name: checked(invoice, content) for name, content in files.items()}

    outcomes = {name: (each.refusal, each.counts.get("matched"), found(each)) for name, each in checks.items()}
    assert outcomes == dict.fromkeys(files, ("", 1, []))


def test_unreadable_rows_have_their_line_and_reason(invoice):
    bad = [row(seconds="-5"), row(calling="2.16E+09"), row("46237.385"), f"{row()},extra,cells"]

    check = checked(invoice, zipped(a=PLAIN, b="\n".join([THEIR_HEADER, *bad])))

    assert sorted(found(check, "file_line", "note")) == [
        ("unreadable", 4, "duration_seconds '-5' is negative."),
        ("unreadable", 5, "calling_number '2.16E+09' lost its digits in a spreadsheet. Export the column as text."),
        (
            "unreadable",
            6,
            "start_time '46237.385' is a spreadsheet's number for a date. Format the column as a date and time.",
        ),
        ("unreadable", 7, "The row has more cells than the header's 4."),
    ]
    assert "Line 1 of b counts as line 3." in check.notes


def test_a_jurisdiction_that_is_not_understood_does_not_lose_its_call(invoice):
    check = checked(invoice, f"{row('2026-08-13 09:15:40')},LD", header=f"{THEIR_HEADER},Jurisdiction")

    assert (found(check), check.net_cents) == ([], 0)
    assert "The first is 'LD', on line 2." in check.warnings[0]


def test_a_file_that_cannot_be_used_is_refused_with_the_reason(invoice, monkeypatch):
    monkeypatch.setattr(records, "MOST_ROWS", 2)
    reasons = {
        b"%PDF-1.7": "is a PDF",
        b"ANI,DNIS,Start,Minutes\n1,2,3,4": "lacks these columns: duration_seconds",
        b"\n\n": "The file is empty",
        THEIR_HEADER.encode(): "header but no rows",
        f"{THEIR_HEADER}\n{row('never')}".encode(): "No row can be read. Line 2: start_time 'never'",
        f"{THEIR_HEADER}\n{row('03/08/2026 09:15')}\n{row('13/08/2026 09:15')}".encode(): "has the day first",
        "\n".join([THEIR_HEADER, *[row()] * 3]).encode(): "more than 2 rows",
        gzip.compress(PLAIN)[:-9]: "damaged or cut short",
    }

    for content, reason in reasons.items():
        check = checked(invoice, content)
        assert (check.status, check.overbilled_cents, found(check)) == ("refused", None, [])
        assert reason in check.refusal


def test_what_is_wrong_at_once_is_refused_at_once(invoice, monkeypatch):
    monkeypatch.setattr(records, "MOST_UPLOAD_BYTES", 200)
    for content, options, reason in (
        (PLAIN * 9, {}, "larger than the limit"),
        (b"", {}, "empty"),
        (PLAIN, {"time_zone": "Eastern"}, "time zone's full name"),
        (PLAIN, {"start_tolerance": 301}, "from 0 to 300"),
    ):
        with pytest.raises(RefusedError, match=reason):
            checked(invoice, content, **options)
    assert not BillCheck.objects.exists()


def test_bills_without_calls_to_check_say_so(telco, invoice):
    [office] = invoice.account.offices().filter(clli=invoice.groups.get().end_office)
    lost = {"first_day": day("2026-09-01"), "last_day": day("2026-09-02")}
    estimate_usage(office=office, reason="A disk failed.", today=day("2026-09-20"), **lost)
    business = shop(telco)
    line(business)
    telco.bill("2026-10-05")
    estimated = invoice.account.invoices.first()

    with pytest.raises(RefusedError, match="usage is estimated"):
        checked(estimated, row())
    with pytest.raises(RefusedError, match="Only access bills"):
        checked(business.invoices.first(), row())


def test_calls_of_estimated_days_are_not_priced_against_the_estimate(telco, invoice):
    [office] = invoice.account.offices().filter(clli=invoice.groups.get().end_office)
    lost = {"first_day": day("2026-09-01"), "last_day": day("2026-09-02")}
    estimate_usage(office=office, reason="A disk failed.", today=day("2026-09-20"), **lost)
    telco.import_calls(call(start_time="2026-09-03T09:15:00"), on="2026-10-01")

    check = checked(telco.bill("2026-10-05")[0], row("2026-09-02 09:15:00"), row("2026-09-03 09:15:00"))

    assert found(check, "note") == [("only_theirs", "Not priced: the bill estimates that day's usage at this office.")]
    assert (check.net_cents, check.lines.count()) == (0, 1)
    assert "An estimate has no calls" in check.notes[0]


def test_files_need_no_local_disk(telco, settings):
    settings.STORAGES = settings.STORAGES | {"default": {"BACKEND": "tests.support.checks.RemoteStorage"}}

    assert found(checked(telco.billed_account(), row(seconds=5)), "their_seconds") == [("different_length", "5")]


def test_a_job_delivered_again_does_nothing_while_it_runs_or_afterwards(invoice):
    check, stages = services.start_check(invoice=invoice, file=their_file(PLAIN), now=timezone.now()), []

    def work(job, progress):
        def watched(stage, percent):
            progress(stage, percent)
            tasks.run_bill_check(job.pk)
            stages.append(BillCheck.objects.values_list("status", "percent_done").get())

        return checking.check_bill(job, watched)

    running.run(check, work)
    tasks.run_bill_check(check.pk)

    check.refresh_from_db()
    assert (check.status, check.percent_done, check.attempts, check.lines.count()) == ("done", 100, 1, 1)
    assert stages == sorted(stages)
    assert stages[-1] == ("working", 80)


def test_the_sweep_finds_lost_jobs_and_gives_up_on_one_that_keeps_breaking(invoice, django_capture_on_commit_callbacks):
    now = timezone.now()
    long_ago = now - timedelta(hours=1)
    jobs = [services.start_check(invoice=invoice, file=their_file(PLAIN), now=at) for at in (now, *[long_ago] * 3)]
    BillCheck.objects.filter(pk=jobs[2].pk).update(active_at=now, attempts=1)
    BillCheck.objects.filter(pk=jobs[3].pk).update(active_at=long_ago, attempts=running.MOST_ATTEMPTS)

    with django_capture_on_commit_callbacks(execute=True):
        tasks.sweep_checks_and_studies()

    assert [each.status for each in BillCheck.objects.order_by("pk")] == ["working", "done", "working", "refused"]
