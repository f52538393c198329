from django.urls import reverse

from billing.ledger.models import Payment
from disputes.models import Dispute
from tests.support.telco import staff_client
from tests.support.threads import at_once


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
