"""The clocks change, and a week goes missing."""

from collections import Counter
from datetime import UTC, datetime, timedelta

import pytest
from django.core.files.base import ContentFile
from django.utils import timezone

from billing.common.jobs import replaying
from billing.invoices.models import Invoice
from billing.usage.services import receive_upload
from portal.deadlines.preferences import choose
from portal.notices.models import Notice
from portal.sweeps import run_sweeps
from portal.verification.models import Verification
from portal.verification.services import find_faults
from tests.support.books import everything_stored
from tests.support.telco import HEADER, call, day


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


@pytest.mark.parametrize(
    ("opened", "midnight", "hours"),
    [("2026-10-02", "2026-11-01T04:00", 25), ("2026-02-09", "2026-03-08T05:00", 23)],
    ids=["back", "forward"],
)
def test_on_the_day_that_the_clocks_change_all_happens_once(mailed_telco, on, mailoutbox, opened, midnight, hours):
    telco, midnight = mailed_telco, utc(midnight)
    account = telco.account(opened=opened, bill_day=midnight.day)
    telco.service(account, on=opened)
    choose(
        owner=telco.membership(account.carrier), enabled=True, kinds=["payment"], days_before=[30], notices=["billing"]
    )
    sent = {}
    # Minutes from midnight: around it, around both 1:30s or the missing 2:30, around 7:00, and around the day's end.
    seven = 60 * (hours - 17)
    for minute in (-2, 0, 90, 150, seven - 2, seven, 60 * hours - 2, 60 * hours):
        on(midnight + timedelta(minutes=minute))
        assert run_sweeps() == []
        sent[minute], mailoutbox[:] = [mail.subject.split()[0] for mail in mailoutbox], []
    assert {minute: mail for minute, mail in sent.items() if mail} == {0: ["Invoice", "Invoice"], seven: ["1"]}
    assert Invoice.objects.get().date == midnight.date()
    assert sorted(each.day - midnight.date() for each in Verification.objects.all()) == [*map(timedelta, (-1, 0, 1))]


def test_calls_around_both_changes_are_all_billed_in_their_own_months(telco):
    account = telco.account(opened="2026-02-10")
    march = ("03-08T01:59:00-05:00", "03-08T03:00:00-04:00", "04-01T03:59:59Z")
    november = ("11-01T04:00:00Z", "11-01T01:30:00-04:00", "11-01T01:30:00-05:00", "12-01T04:59:59Z")
    others = ("03-01T04:59:59Z", "04-01T04:00:00Z", "11-01T03:59:59Z")
    # One record id for all, so that only the moment tells the two calls at 1:30 apart.
    calls = [
        call(record_id="R", start_time=f"2026-{each}", duration_seconds=7200) for each in march + november + others
    ]
    assert telco.import_calls(*calls, on="2026-12-02").accepted == 10
    telco.bill("2026-12-05")
    minutes = Counter()
    for invoice in account.invoices.all():
        for group in invoice.groups.all():
            minutes[group.first_day.month] += group.minutes
    assert minutes == {2: 120, 3: 360, 4: 120, 10: 120, 11: 480}


def test_after_a_week_of_downtime_everything_catches_up_once(mailed_telco, on, mail_server):
    telco = mailed_telco
    on("2026-09-05")
    account = telco.monthly_bill().account
    telco.bill("2026-10-05")
    other = telco.account("PA-5102", opened="2026-09-20", bill_day=8)
    on("2026-10-06")
    mail_server.stop()
    telco.report(account, "2026-10-06", piu_originating=10)
    with replaying():  # Its task is lost with the broker.
        calls = f"{HEADER}\n{call(cic='5102', start_time='2026-09-25T09:00:00')}"
        receive_upload(upload=ContentFile(calls.encode(), name="calls.csv"), now=timezone.now())

    on("2026-10-13")
    mail_server.received.clear()
    mail_server.start()
    assert run_sweeps() == []
    assert [(each.date, each.current_charges_cents) for each in other.invoices.all()] == [(day("2026-10-13"), 1725)]
    assert account.invoices.earliest("month").accrual.as_of == day("2026-10-13")
    subjects = [mail["Subject"] for mail in mail_server.received]
    assert (len(subjects), len(set(subjects))) == (3, 3), subjects  # The report's receipt, the bill and a reminder.
    assert not Notice.objects.filter(sent_at=None).exists()

    caught_up = everything_stored()
    assert run_sweeps() == []
    assert (everything_stored(), len(mail_server.received), find_faults()) == (caught_up, 3, [])
