from datetime import UTC, datetime, timedelta

import pytest
from django.db import IntegrityError
from django.urls import reverse

from billing.orders.supplements import change_date
from portal.deadlines import reminders
from portal.deadlines.models import SentReminder
from portal.deadlines.preferences import choices_of, choose
from portal.deadlines.tasks import sweep_reminders
from portal.notices.models import Notice
from portal.people.models import User
from tests.support.books import mail_to
from tests.support.ordering import fresh
from tests.support.telco import BLUEBIRD, day
from tests.support.threads import at_once

ROLES = ("administrator", "billing", "ordering", "read_only")


@pytest.fixture
def account(telco):
    """Its bill is due on October 5, and its factor report on October 15."""
    return telco.monthly_bill().account


@pytest.fixture
def member(telco, account):
    member = telco.membership(account.carrier)
    choose(owner=member, enabled=True, kinds=["payment"], days_before=[7, 1])
    return member


@pytest.fixture
def sweep(on):
    def mail_of(today):
        before = list(Notice.objects.values_list("pk", flat=True))
        on(today)
        sweep_reminders()
        return list(Notice.objects.exclude(pk__in=before).order_by("pk"))

    return mail_of


def test_each_lead_time_and_the_miss_are_told_once(member, sweep):
    days = [day("2026-09-26") + timedelta(each) for each in range(13)]
    assert [str(each) for each in days for _ in sweep(each) + sweep(each)] == ["2026-09-28", "2026-10-04", "2026-10-06"]
    with pytest.raises(IntegrityError):
        SentReminder.objects.create(**SentReminder.objects.values("preference_id", "key", "day", "days_before")[0])


def test_a_digest_says_what_is_due_and_how_to_stop_it(telco, account, sweep, settings):
    telco.membership(account.carrier)
    [mail] = sweep("2026-10-08")
    assert mail.subject == "2 deadlines for Northwind Long Distance, 1 overdue"
    assert mail.body.startswith("OVERDUE: Pay invoice ETC-000001: $1,000.00\nOctober 5, 2026 (3 days late), account PA")
    assert mail.body.endswith(f"turn them off:\n{settings.SITE_URL}{reverse('reminders')}\n")


def test_after_downtime_only_the_latest_reminder_goes(member, sweep):
    [mail] = sweep("2026-10-05")
    assert mail.body.count("Pay invoice") == SentReminder.objects.count() == 1
    assert sweep("2026-10-20") == []  # Long overdue is no news, and collections has written by now.


def test_what_turns_up_after_the_days_digest_waits_for_the_next_morning(member, sweep):
    assert len(sweep("2026-10-08")) == 1
    choose(owner=member, enabled=True, kinds=["payment", "factor_report"], days_before=[7])
    assert sweep("2026-10-08") == sweep(datetime(2026, 10, 9, 10, 59, tzinfo=UTC)) == []
    [mail] = sweep(datetime(2026, 10, 9, 11, tzinfo=UTC))
    assert "Quarterly factor report" in mail.body
    assert "Pay invoice" not in mail.body


def test_a_longer_lead_time_chosen_later_repeats_nothing(member, sweep):
    assert len(sweep("2026-09-28")) == 1
    choose(owner=member, enabled=True, kinds=["payment"], days_before=[10])
    assert sweep("2026-09-29") == []


def test_a_moved_date_is_reminded_of_again(telco, account, sweep):
    telco.membership(account.carrier, "ordering")
    order = telco.order(account)
    assert (len(sweep("2026-10-02")), sweep("2026-10-03")) == (1, [])
    change_date(order=order, wanted=day("2026-10-09"), today=day("2026-10-03"))
    [mail] = sweep("2026-10-03")
    assert "Service date of order PON-1\nOctober 9" in mail.body


def test_by_default_each_role_hears_of_its_own_work(telco, account, sweep):
    addresses = {telco.membership(account.carrier, role).user.email: role for role in ROLES}
    telco.membership(telco.account("VA-0522", BLUEBIRD).carrier)
    telco.order(account)
    told = {
        addresses[each.recipient]: ("Pay invoice" in each.body, "PON-1" in each.body) for each in sweep("2026-10-02")
    }
    assert told == {"administrator": (True, True), "billing": (True, False), "ordering": (False, True)}


@pytest.mark.parametrize("change", ["off", "inactive", "removed"])
def test_nothing_goes_to_one_who_has_left_or_said_no(member, sweep, change):
    assert len(sweep("2026-09-28")) == 1
    if change == "off":
        choose(owner=member, enabled=False, kinds=["payment"], days_before=[1])
    elif change == "inactive":
        User.objects.update(is_active=False)
    else:
        member.delete()
    assert sweep("2026-10-04") == []


def test_one_carriers_broken_tariff_delays_only_its_own_reminders(telco, member, sweep, settings):
    other = telco.membership(telco.account("CT-0522", BLUEBIRD).carrier)
    (broken := settings.TARIFF_FOLDER / "granite-pa.yaml").write_text("broken")
    assert [each.recipient for each in sweep("2026-10-10")] == [other.user.email]
    broken.unlink()
    assert [each.recipient for each in sweep("2026-10-10")] == [member.user.email]


def test_two_workers_send_one_digest(committed_telco, on, mailoutbox):
    committed_telco.membership(committed_telco.account().carrier)
    on("2026-10-10")
    at_once(sweep_reminders, sweep_reminders)
    assert [each.subject for each in mailoutbox] == ["1 deadline for Northwind Long Distance"]


def test_notices_follow_roles_unless_a_member_asks_otherwise(telco, account):
    carrier = account.carrier
    carrier.billing_email = "payables@northwind.example"
    carrier.save()
    members = [telco.membership(carrier, role) for role in ROLES]
    addresses = [carrier.billing_email, *(each.user.email for each in members)]
    telco.order(fresh(account))
    assert [len(mail_to(each)) for each in addresses] == [1, 1, 0, 1, 0]
    choose(owner=members[3], enabled=False, kinds=[], days_before=[1], notices=["billing"])
    telco.bill("2026-10-05")
    assert [len(mail_to(each)) for each in addresses] == [2, 2, 1, 1, 1]


def test_the_page_saves_a_members_own_choices_and_explains_bad_ones(telco, account):
    client, member = telco.client(account.carrier, "read_only"), telco.membership(account.carrier, "read_only")
    form = {"enabled": "on", "kinds": ["dispute"], "notices": ["ordering"]}
    for days in ("", ",", "soon", "-1", "91", "1 2 3 4 5 6"):
        assert list(client.post(reverse("reminders"), form | {"days_before": days}).context["form"].errors) == [
            "days_before"
        ]
    assert client.post(reverse("reminders"), form | {"days_before": "0, 30 30"}).status_code == 302
    assert vars(choices_of(fresh(member))) == form | {"enabled": True, "days_before": [30, 0]}
    assert choices_of(telco.membership(account.carrier)).days_before == [7, 1]


def test_the_api_changes_only_what_is_sent_and_the_rest_follows_the_role(telco, account):
    client, url = telco.client(account.carrier, "read_only"), reverse("api:deadline-reminders")
    for wrong in ({"days_before": []}, {"kinds": ["bill_run"]}, {"notices": ["managing"]}, {"days": [1]}):
        assert list(client.patch(url, wrong, "application/json").json()) == list(wrong)
    answer = client.patch(url, {"days_before": [2, 9]}, "application/json").json()
    assert answer == client.get(url).json() == {"enabled": True, "kinds": [], "days_before": [9, 2], "notices": []}
    account.carrier.memberships.update(role="ordering")
    now = client.get(url).json()
    assert (now["days_before"], now["notices"], "service_date" in now["kinds"]) == ([9, 2], ["ordering"], True)


def test_a_failure_for_one_carrier_delays_nobody_else(telco, member, sweep, monkeypatch, caplog):
    other = telco.membership(telco.account("PA-0522", BLUEBIRD).carrier)
    choose(owner=other, enabled=True, kinds=["factor_report"], days_before=[30])
    working = reminders.carrier_deadlines
    with monkeypatch.context() as patch:
        patch.setattr(reminders, "carrier_deadlines", lambda each: 1 / 0 if each == member.carrier else working(each))
        assert [each.recipient for each in sweep("2026-09-28")] == [other.user.email]
    assert "ZeroDivisionError" in caplog.text
    assert [each.recipient for each in sweep("2026-09-28")] == [member.user.email]
