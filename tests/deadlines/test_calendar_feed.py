import pytest
from django.test import Client
from django.urls import reverse
from icalendar import Calendar
from pytest_django.asserts import assertContains, assertNotContains

from billing.orders.supplements import change_date
from portal.deadlines.models import CalendarFeed
from portal.people.models import User
from tests.support.deadlines import personal_records
from tests.support.telco import BLUEBIRD, day


@pytest.fixture
def account(telco, on):
    on("2026-09-21")
    return telco.monthly_bill("VA-5101").account


@pytest.fixture
def url(telco, account):
    return reverse("calendar-feed", args=[personal_records(telco.membership(account.carrier))[1]])


def events(url):
    return {str(each["uid"]): each for each in Calendar.from_ical(Client().get(url).content).walk("VEVENT")}


def test_events_last_all_day_and_keep_their_uid_when_they_move(telco, account, url):
    order = telco.order(account)
    telco.order(telco.account("PA-0522", BLUEBIRD), pon="THEIRS")
    before, uid = events(url), f"service_date-{order.pk}@127.0.0.1"
    change_date(order=order, wanted=day("2026-10-20"), today=day("2026-09-21"))
    after = events(url)
    assert set(before) == set(after)
    assert (before[uid].start, after[uid].start, after[uid].end) == tuple(
        map(day, ("2026-10-08", "2026-10-20", "2026-10-21"))
    )
    response = Client().get(url)
    assertContains(response, "DTSTART;VALUE=DATE:20261020")
    assertNotContains(response, "THEIRS")
    assert response["Content-Type"] == "text/calendar; charset=utf-8"
    assert {"private", "no-store"} <= set(response["Cache-Control"].split(", "))


def test_a_users_text_stays_text(telco, account, url):
    order = telco.order(account)
    account.orders.update(pon="a;b,c\r\nEND:X\x07")
    dispute = telco.decide(telco.dispute(account.invoices.get(), "1.00", claim_number=r"C:\new\N;1"), "0")
    found = events(url)
    assert found[f"service_date-{order.pk}@127.0.0.1"]["summary"] == "Service date of order a;b,c  END:X  (VA-5101)"
    assert r"Claim C:\new\N;1" in found[f"review-{dispute.pk}@127.0.0.1"]["description"].split("\n")


def test_the_address_is_shown_once_kept_as_a_hash_and_can_be_replaced_and_revoked(telco, account):
    client, page = telco.client(account.carrier, "read_only"), reverse("reminders")
    first = client.post(page, {"feed": "issue"}).context["new_address"]
    token = first.rpartition("/")[2].removesuffix(".ics")
    assert token not in str([*CalendarFeed.objects.values(), *client.session.items()])
    assertNotContains(client.get(page), token)
    assert Client().get(first).status_code == 200
    second = client.post(page, {"feed": "issue"}).context["new_address"]
    assert [Client().get(each).status_code for each in (first, second)] == [404, 200]
    client.post(page, {"feed": "revoke"})
    assert Client().get(second).status_code == 404


def test_a_double_click_shows_the_one_address_that_works(telco, account):
    client, page = telco.client(account.carrier), reverse("reminders")
    form = {"csrfmiddlewaretoken": str(client.get(page).context["csrf_token"]), "feed": "issue"}
    address = client.post(page, form).context["new_address"]
    assertContains(client.post(page, form), address)
    assert Client().get(address).status_code == 200


def test_the_api_makes_and_revokes_a_feed(telco, account):
    client, route = telco.client(account.carrier, "read_only"), reverse("api:deadline-feed")
    assert client.get(route).json() == {"active": False, "created_at": None}
    address = client.post(route).json()["url"]
    assert (client.get(route).json()["active"], Client().get(address).status_code) == (True, 200)
    assert (client.delete(route).status_code, Client().get(address).status_code) == (204, 404)


def test_it_ends_with_the_user_or_the_membership(account, url):
    assert Client().get(url.replace(".ics", "x.ics")).status_code == 404
    User.objects.update(is_active=False)
    assert Client().get(url).status_code == 404
    User.objects.update(is_active=True)
    assert Client().get(url).status_code == 200
    account.carrier.memberships.all().delete()
    assert (Client().get(url).status_code, CalendarFeed.objects.count()) == (404, 0)


def test_a_broken_tariff_is_an_error_and_not_an_empty_calendar(url, settings):
    (settings.TARIFF_FOLDER / "granite-va.yaml").write_text("broken")
    assert Client().get(url).status_code == 503
