import socket
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from pytest_django.asserts import assertContains, assertNotContains

from billing.common.breaker import Breaker
from billing.common.staff import admin_url
from portal.notices import outbox
from portal.notices.models import Notice
from portal.notices.tasks import sweep_outbox
from portal.people.invitations import invite
from tests.support.telco import staff_client


@pytest.fixture
def telco(mailed_telco, on):
    on("2026-09-05")
    return mailed_telco


@pytest.fixture
def sweep_after(on):
    def sweep(**waited):
        on(timezone.now() + timedelta(**waited))
        sweep_outbox()

    return sweep


def test_bills_go_on_while_the_server_is_down_and_their_mail_follows_once(telco, mail_server, sweep_after):
    mail_server.stop()
    telco.monthly_bill()
    for _ in range(24):
        sweep_after(minutes=5, seconds=1)
    notice = outbox.undelivered().get()
    assert (notice.tries, notice.problem.partition(":")[0]) == (5, "ConnectionRefusedError")

    mail_server.start()
    mail_server.answer = "451 Try again later"
    sweep_after(hours=6)
    assert "Try again later" in outbox.undelivered().get().problem

    mail_server.answer = "250 OK"
    sweep_after(hours=6)
    sweep_after(hours=6)
    [mail] = mail_server.received
    assert (mail["To"], outbox.undelivered().count()) == ("payables@northwind.example", 0)
    assert [part.get_content() for part in mail.iter_attachments()] == [b"%PDF ETC-000001"]


def test_a_silent_server_is_waited_for_once_and_not_for_each_notice(
    telco, mail_server, sweep_after, settings, monkeypatch
):
    monkeypatch.setattr(outbox, "_server", Breaker("mail server"))
    for _ in range(3):
        outbox.write_notices("books_at_fault", {"count": 1}, recipients=["office@example.com"])
    with socket.create_server(("127.0.0.1", 0)) as silent:
        settings.EMAIL_PORT, settings.EMAIL_TIMEOUT = silent.getsockname()[1], 0.1
        sweep_after(minutes=1)
    assert sorted(Notice.objects.values_list("tries", flat=True)) == [0, 0, 1]

    settings.EMAIL_PORT, settings.EMAIL_TIMEOUT = mail_server.port, 30
    monkeypatch.setattr(outbox, "_server", Breaker("mail server"))  # As after its pause.
    sweep_after(minutes=6)
    assert len(mail_server.received) == 3


def test_mail_that_went_but_was_not_noted_goes_again_under_the_same_message_id(telco, mail_server, sweep_after):
    account = telco.monthly_bill().account
    Notice.objects.update(sent_at=None, next_try_at=timezone.now())  # As a worker leaves it that is killed just then.
    sweep_after(minutes=5)
    telco.bill_until(account, "2026-10-05")
    first, copy, other = (mail["Message-ID"] for mail in mail_server.received)
    assert first == copy != other


def test_staff_can_neither_read_nor_redirect_an_invitation_and_its_link_is_not_kept(telco, mail_server, sweep_after):
    mail_server.stop()
    invite(carrier=telco.account().carrier, email="new@northwind.example", role="billing", by="", now=timezone.now())
    notice, staff = Notice.objects.get(), staff_client()
    assert "/accounts/invitation/" in notice.body
    page = staff.get(admin_url(notice))
    assertContains(page, "ConnectionRefusedError")
    assertNotContains(page, "/accounts/invitation/")
    assertNotContains(page, "Send now")
    assertContains(staff.post(admin_url(notice, "send_now"), {"recipient": "me@example.com"}), "only to the address")
    assert staff.get(reverse("admin:notices_notice_changelist"), {"body__contains": "invitation"}).status_code == 400

    mail_server.start()
    sweep_after(minutes=6)
    [mail] = mail_server.received
    assert (mail["To"], "/accounts/invitation/" in mail.get_content()) == ("new@northwind.example", True)
    assert Notice.objects.get().body == ""
