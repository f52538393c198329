from datetime import UTC, datetime, timedelta

import pytest
from celery import shared_task
from django.core.management import CommandError, call_command

from billing.accounts.models import Account, Company
from billing.common.staff import admin_url, changelist_url
from billing.invoices.services import previewing, run_bills
from portal.notices import outbox
from portal.notices.models import Notice
from portal.operations.failures import failing_jobs
from portal.operations.models import JobFailure, RunningJob
from portal.operations.tasks import sweep_failures
from portal.people.models import User
from tests.support.telco import call, day, staff_client

START = datetime(2026, 9, 5, 16, tzinfo=UTC)
state = {"broken": True}


@shared_task
def fragile(record_id=0):
    if state["broken"]:
        raise ValueError("No line 215-555-0101 at postgres://billing:hunter2@db/books")


@shared_task
def also_fragile():
    fragile()


@pytest.fixture
def after(committed_telco, on, settings):
    """Sets the clock to so long after the start."""
    settings.CELERY_BEAT_SCHEDULE = {"fragile": {"task": fragile.name}}
    state["broken"] = True
    on(START)
    return lambda **span: on(START + timedelta(**span))


def test_a_failed_task_is_mailed_without_numbers_or_secrets_and_listed_until_it_succeeds(after, mailoutbox):
    fragile.delay(7)
    [mail] = mailoutbox
    assert (mail.to, mail.subject) == (["office@example.com"], "A job failed: fragile (7)")
    assert "ValueError: No line [number] at postgres://billing:[secret]@db/books" in mail.body
    assert "No line [number]" in staff_client().get(changelist_url(JobFailure)).text

    state["broken"] = False
    fragile.delay(8)
    assert failing_jobs().count() == 1
    fragile.delay(7)
    assert "fragile" not in staff_client().get(changelist_url(JobFailure)).text


def test_a_sweep_that_fails_or_flaps_all_day_is_mailed_once_a_day(after, mailoutbox):
    with pytest.raises(CommandError, match="fragile"):
        call_command("run_jobs")
    for hours in range(1, 24, 3):
        after(hours=hours)
        state["broken"] = hours != 7
        fragile.delay()
        sweep_failures()
    assert len(mailoutbox) == 1
    after(hours=25)
    fragile.delay()
    assert (len(mailoutbox), "failed 6 times since" in mailoutbox[1].body) == (2, True)


def test_many_failures_share_a_mail_and_none_goes_untold(after, mailoutbox):
    also_fragile.delay()
    for record_id in range(8):
        fragile.delay(record_id)
    assert len(mailoutbox) == 1
    after(minutes=16)
    sweep_failures()
    sweep_failures()
    assert [mail.subject for mail in mailoutbox] == ["A job failed: also_fragile", "8 jobs failed"]
    assert "And 3 more." in mailoutbox[1].body


def test_the_mail_task_failing_does_not_loop(after, monkeypatch):
    monkeypatch.setattr(outbox, "deliver", lambda **_: 1 / 0)
    fragile.delay()
    for minutes in (16, 32, 48):
        after(minutes=minutes)
        sweep_failures()
    assert Notice.objects.count() == 2
    assert str(failing_jobs().last()).startswith("deliver_notice")


def test_superusers_hear_when_no_company_has_an_address(after, mailoutbox):
    Company.objects.update(billing_email="")
    User.objects.create_superuser("root@example.com")
    User.objects.filter(pk=User.objects.create_superuser("left@example.com").pk).update(is_active=False)
    fragile.delay()
    assert [mail.to for mail in mailoutbox] == [["root@example.com"]]


def test_an_account_that_cannot_be_billed_is_mailed_but_not_for_a_preview(after, committed_telco, mailoutbox):
    account = committed_telco.account()
    committed_telco.import_calls(call())
    Account.objects.update(tariff_code="withdrawn")
    with previewing(account=account, now=day("2026-09-05")) as run:
        assert run.failure
    assert (mailoutbox, failing_jobs().count()) == ([], 0)

    run_bills(now=day("2026-09-05"))
    run_bills(now=day("2026-09-05"))
    assert ["Account PA-5101 cannot be billed" in mail.body for mail in mailoutbox] == [True]
    Account.objects.update(tariff_code=account.tariff_code)
    committed_telco.bill()
    assert not failing_jobs()


def test_a_job_whose_whole_machine_went_is_mailed_after_an_hour(after, mailoutbox):
    RunningJob.objects.create(run_id="gone", job=fragile.name, started=START)
    state["broken"] = False
    call_command("run_jobs")
    after(minutes=59)
    sweep_failures()
    assert mailoutbox == []
    after(minutes=61)
    sweep_failures()
    assert "and has since recovered.\n  The job began and did not end." in mailoutbox[0].body
    assert not failing_jobs()
    assert not RunningJob.objects.all()


def test_staff_dismiss_a_job_that_will_not_run_again(after):
    fragile.delay(7)
    client = staff_client()
    assert client.get(admin_url(failing_jobs().get())).status_code == 200
    client.post(admin_url(failing_jobs().get(), "dismiss"))
    assert not failing_jobs()
