import pytest
from django.apps import apps
from django.contrib.auth.models import Group
from django.test import Client

from portal.people.models import User
from portal.people.staff_groups import GROUPS
from tests.support.telco import staff_client

WORK = {
    "billing": {"/admin/ledger/payment/add/", "/admin/accounts/office/load/", "/admin/people/invitation/add/"},
    "disputes": {"/admin/disputes/dispute/add/", "/admin/disputes/outageclaim/add/"},
    "provisioning": {"/admin/orders/serviceorder/add/", "/admin/accounts/office/load/"},
    "tariffs": {"/admin/workbench/filing/add/"},
}
SUPERUSERS_ONLY = {"/admin/people/user/", "/admin/auth/group/", "/admin/activity/logentry/", "/admin/people/apitoken/"}


def member_of(group):
    user, client = User.objects.create_user(f"{group}@example.com", is_staff=True), Client()
    user.groups.add(Group.objects.get(name=f"Meetpoint {group}"))
    client.force_login(user)
    return client


@pytest.mark.parametrize("group", WORK)
def test_a_group_does_its_own_work_and_no_other(telco, group):
    client, pages = member_of(group), set().union(SUPERUSERS_ONLY, *WORK.values())
    assert {page for page in pages if client.get(page).status_code != 403} == WORK[group]
    assert client.get("/admin/").status_code == 200


def test_provisioning_and_tariffs_see_no_bills_calls_or_payments(telco):
    invoice = telco.billed_account()
    pages = (
        f"/admin/invoices/invoice/{invoice.pk}/pdf/",
        f"/admin/invoices/invoiceline/{invoice.lines.get().pk}/calls/",
        "/admin/ledger/payment/",
    )
    assert {staff_client().get(page).status_code for page in pages[1:]} == {200}
    for client in map(member_of, ("provisioning", "tariffs")):
        assert {client.get(page).status_code for page in pages} == {403}


def test_a_clerk_cannot_join_a_carrier_that_has_an_administrator(telco):
    carrier = telco.membership(telco.account().carrier).carrier
    asked = {"carrier": carrier.pk, "email": "billing@example.com", "role": "administrator"}
    assert "has an administrator" in member_of("billing").post("/admin/people/invitation/add/", asked).text
    assert not carrier.invitations.exists()


def test_the_groups_name_only_what_exists():
    known = {name for model in apps.get_models() for name in (model._meta.app_label, model._meta.label_lower)}
    known |= {app.label for app in apps.get_app_configs()}
    assert {name for needs in GROUPS.values() for names in needs.values() for name in names} <= known
