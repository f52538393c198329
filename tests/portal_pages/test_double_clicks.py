from datetime import UTC, datetime

import pytest
from django.core import mail
from django.core.files.base import ContentFile
from django.db import transaction
from django.http import HttpResponse
from django.test import Client
from django.urls import path, reverse

from billing.accounts.models import Carrier
from billing.ledger.models import Payment
from disputes.models import ClaimUpload, Dispute
from portal import urls
from portal.models import Submission
from tests.support.telco import PASSWORD, staff_client
from tests.support.threads import at_once


def add_carrier(request):
    """Ends as the form's `then` says."""
    then = request.POST["then"]
    with transaction.atomic():
        Carrier.objects.create(name=f"Added {Carrier.objects.count()}")
        transaction.set_rollback(then == "preview")
    if then in ("fail", "die"):
        raise ValueError if then == "fail" else SystemExit
    return HttpResponse(f"A secret for {Carrier.objects.count()}", headers={"HX-Redirect": "/next/"})


urlpatterns = [path("add/", add_carrier), *urls.urlpatterns]
with_a_test_form = pytest.mark.urls(__name__)
A_COPY = {"csrfmiddlewaretoken": "x" * 64}


def served(client, url, **fields):
    return {"csrfmiddlewaretoken": str(client.get(url).context["csrf_token"]), **fields}


def test_a_double_click_records_one_payment_and_a_fresh_form_another(committed_telco, on):
    on("2026-09-10")
    account, url = committed_telco.account(), reverse("admin:ledger_payment_add")
    clients, entered = [staff_client(), staff_client()], {"account": account.pk, "amount": "5", "method": "check"}
    form = served(clients[0], url, **entered)
    first, second = at_once(*(lambda client=client: client.post(url, form) for client in clients))
    assert (Payment.objects.count(), first.url) == (1, second.url)
    clients[0].post(url, served(clients[0], url, **entered))
    assert Payment.objects.count() == 2


def test_a_form_that_was_refused_can_be_sent_again_but_files_once(telco, on):
    invoice = telco.monthly_bill()
    carrier, url = telco.client(invoice.account.carrier), f"/invoices/{invoice.pk}/dispute/"
    form = served(carrier, url, line_1="5", reason="other", explanation="Wrong.")
    on("2026-09-04")
    assert "not issued until" in carrier.post(url, form).text
    on("2026-09-10")
    carrier.post(url, form)
    assert "sent twice" in carrier.post(url, form, follow=True).text
    assert Dispute.objects.count() == 1


def test_a_double_click_on_an_upload_files_once_and_a_mended_file_of_the_same_size_again(committed_telco, on):
    on("2026-09-10")
    carrier, url = committed_telco.account().carrier, reverse("claim-upload-new")
    clients = [committed_telco.client(carrier) for _ in range(3)]
    form = served(clients[0], url)

    def send(client, claim):
        file = ContentFile(f"claim,invoice,amount,reason\n{claim},ETC-1,1,other".encode(), "claims.csv")
        return client.post(url, form | {"file": file}).url

    assert len(set(at_once(*(lambda client=client: send(client, "A") for client in clients)))) == 1
    send(clients[0], "B")
    assert [upload.rows[0]["claim_number"] for upload in ClaimUpload.objects.all()] == ["B", "A"]


def test_an_admin_popup_which_answers_200_files_once(committed_telco, on):
    on("2026-09-10")
    account, url = committed_telco.account(), reverse("admin:ledger_payment_add")
    clients = [staff_client(), staff_client()]
    form = served(clients[0], url, account=account.pk, amount="5", method="check", _popup="1")
    first, second = at_once(*(lambda client=client: client.post(url, form) for client in clients))
    assert (Payment.objects.count(), first.status_code, first.content) == (1, second.status_code, second.content)


@with_a_test_form
def test_a_page_that_acted_is_kept_encrypted_and_shown_again_only_for_a_minute(db, on):
    on("2026-09-10")
    client, form = staff_client(), A_COPY | {"then": "answer"}
    first, second = client.post("/add/", form), client.post("/add/", form)
    assert (first.text, second.text, second["HX-Redirect"]) == ("A secret for 1", "A secret for 1", "/next/")
    assert b"secret" not in bytes(Submission.objects.get().answer)
    on(datetime(2026, 9, 10, 16, 5, tzinfo=UTC))
    assert (client.post("/add/", form).status_code, Carrier.objects.count()) == (302, 1)


@with_a_test_form
def test_a_preview_that_is_rolled_back_is_worked_out_afresh(committing_db):
    client, form = staff_client(), A_COPY | {"then": "preview"}
    client.post("/add/", form)
    Carrier.objects.create(name="Meanwhile")
    assert client.post("/add/", form).text == "A secret for 1"


@with_a_test_form
@pytest.mark.parametrize(("then", "error"), [("fail", ValueError), ("die", SystemExit)])
def test_a_form_that_broke_off_after_its_change_is_not_acted_on_again(committing_db, on, then, error):
    on("2026-09-10")
    client, form = staff_client(), A_COPY | {"then": then}
    with pytest.raises(error):
        client.post("/add/", form)
    on(datetime(2026, 9, 10, 16, 5, tzinfo=UTC))
    assert "Check whether it took effect" in client.post("/add/", form, follow=True).text
    assert Carrier.objects.count() == 1


def test_a_double_click_sends_one_reset_mail_and_still_signs_in(committed_telco):
    email = committed_telco.membership(committed_telco.account().carrier).user.email
    url = reverse("account_reset_password")
    form = served(Client(), url, email=email)
    at_once(*[lambda: Client().post(url, form)] * 2)
    assert [each.to for each in mail.outbox] == [[email]]
    form, browsers = served(Client(), reverse("account_login"), login=email, password=PASSWORD), [Client(), Client()]
    at_once(*(lambda each=each: each.post(reverse("account_login"), form) for each in browsers))
    assert [each.get(reverse("invoices")).status_code for each in browsers] == [200, 200]


def test_a_form_that_only_changes_the_session_works_each_time(telco):
    first, second = telco.account().carrier, Carrier.objects.create(name="Second")
    client = telco.client(first)
    telco.membership(first).user.memberships.create(carrier=second)
    for carrier in (second, first, second):
        client.post(reverse("switch-carrier"), A_COPY | {"carrier": carrier.pk})
        assert client.session["carrier_id"] == carrier.pk
