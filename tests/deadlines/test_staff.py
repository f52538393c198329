from decimal import Decimal

from django.test import Client
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from billing.charges.services import stop_service
from billing.collections.services import pursue_overdue
from billing.deposits.services import close_account
from billing.orders.quotes import quote_construction
from billing.orders.supplements import change_date
from disputes.escalations import request_review
from portal.deadlines.kinds import StaffKind
from portal.deadlines.preferences import choices_of
from portal.deadlines.staff import staff_deadlines
from portal.deadlines.tasks import sweep_reminders
from portal.people.models import User
from tests.support.books import mail_to
from tests.support.deadlines import clerk
from tests.support.ordering import change, confirmed, fresh
from tests.support.telco import BLUEBIRD, csv_rows, day, staff_client
from tests.support.tenants import furnished_tenant

OWN_PAGE = "/admin/deadlines/reminderpreference/"


def test_every_kind_is_listed_with_a_link_that_opens(telco, on):
    on("2026-10-30")
    furnished_tenant(telco)
    account, leaving = telco.account("PA-0522", BLUEBIRD), telco.account("VA-0522", BLUEBIRD)
    service, today = telco.service(account), day("2026-09-10")
    stop_service(service=telco.service(leaving, "10.00"), today=today)
    telco.bill()
    telco.pay(leaving, "50.00", today)
    close_account(account=leaving, today=today)
    telco.bill("2026-10-05")
    change_date(order=confirmed(telco.order(account)), wanted=day("2026-10-20"), today=today)
    confirmed(telco.order(account, pon="ADV", trunks=24, piu=100, wanted=day("2027-10-01")), on="2026-10-01")
    confirmed(change(service, "disconnection", "2026-10-06"))
    for each in ("2026-10-10", "2026-10-20", "2026-10-30"):
        pursue_overdue(now=day(each))
        telco.report(account, each, piu_originating=40)
    staff = staff_client()
    deadlines = staff.get("/admin/").context["deadlines"].rows
    links = {each.kind: each.url for each in deadlines}
    assert {kind: staff.get(url).status_code for kind, url in links.items()} == dict.fromkeys(StaffKind, 200)
    assert len({each.key for each in deadlines}) == len(deadlines)
    assert [each.day for each in deadlines] == sorted(each.day for each in deadlines)
    [refund] = csv_rows(staff.get(reverse("admin:deadlines_download"), {"kind": "refund", "format": "csv"}))
    assert (refund["Date"], refund["Account"], refund["Amount"]) == ("2026-11-04", "VA-0522", "40.00")


def test_a_review_and_a_quote_each_set_a_new_day(telco, on):
    invoice, user, today = telco.monthly_bill("VA-5101"), clerk("view_dispute", "view_serviceorder"), day("2026-09-25")
    dispute = telco.dispute(invoice, "10.00")
    order = telco.order(telco.account("CT-5101"), on="2026-09-11", kind="special_construction", remarks="A route.")
    on(today)
    assert [(str(each.day), each.what) for each in staff_deadlines(user)] == [
        ("2026-10-10", f"Decide dispute {dispute.pk}"),
        ("2026-10-11", "Confirm order PON-1"),
    ]
    request_review(dispute=telco.decide(dispute, "0"), text="Look again.", today=today)
    quote_construction(order=order, description="Fiber", one_time=Decimal(9), open_until=day("2026-11-01"), today=today)
    assert [(str(each.day), each.what) for each in staff_deadlines(user)] == [
        ("2026-10-25", f"Review dispute {dispute.pk}"),
        ("2026-11-01", "Expect an answer to the quote on order PON-1"),
    ]


def test_the_page_the_mail_and_the_feed_hold_only_what_the_user_may_view(telco, on, client):
    invoice, user = telco.monthly_bill(), clerk("view_dispute")
    telco.dispute(invoice, "10.00")
    telco.order(invoice.account)
    on("2026-10-05")
    client.force_login(user)
    feed = client.post(OWN_PAGE, {"feed": "issue"}).context["new_address"]
    sweep_reminders()
    [mail] = mail_to(user.email)
    for text in (client.get("/admin/").text, Client().get(feed).text, mail.body):
        assert ("Decide dispute" in text, "PON-1" in text, "Bill run" in text) == (True, False, False)
    assert OWN_PAGE in mail.body
    User.objects.update(is_staff=False)
    assert Client().get(feed).status_code == 404


def test_ones_own_page_needs_no_permission_and_is_only_for_staff(telco, client):
    client.force_login(user := clerk())
    assertContains(client.get("/admin/"), OWN_PAGE)
    assertNotContains(client.get(OWN_PAGE), "Bill runs")
    assert client.post(OWN_PAGE, {"days_before": "3"}).status_code == 302
    choices = choices_of(fresh(user))
    assert (choices.enabled, choices.days_before, choices.kinds) == (False, [3], StaffKind.values)
    member = telco.client(telco.account().carrier)
    for url in (OWN_PAGE, reverse("admin:deadlines_download")):
        assert member.get(url, follow=True).status_code == 403


def test_a_broken_tariff_hides_nothing_from_staff(telco, on, settings):
    telco.order(telco.account())
    on("2026-09-10")
    (settings.TARIFF_FOLDER / "granite-pa.yaml").write_text("broken")
    rows = staff_client().get("/admin/").context["deadlines"].rows
    assert [(each.what, each.days_left) for each in rows] == [
        ("Bill run for 1 account", -5),
        ("Confirm order PON-1", 28),
    ]
