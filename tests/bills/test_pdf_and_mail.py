import io

from django.core.mail.backends.base import BaseEmailBackend
from pypdf import PdfReader

from billing.accounts.models import Carrier
from billing.invoices.models import InvoicePdf
from billing.invoices.pdf import render_pdf, stored_pdf
from portal.notices import outbox
from portal.notices.models import Notice
from portal.sweeps import run_sweeps
from tests.support.telco import BLUEBIRD, NORTHWIND, call


class ServerDown(BaseEmailBackend):
    def send_messages(self, email_messages):
        raise ConnectionRefusedError("The mail server is down")


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).split())


def test_the_pdf_has_the_face_page_the_factors_and_the_warning(telco):
    account = telco.account(carrier="<b>Northwind</b> & Co")
    telco.report(account, "2026-08-10", piu_terminating=50, pvu_a=40)
    telco.import_calls(call(), call(direction="T", route="tandem"))
    text = text_of(render_pdf(telco.bill()[0]))
    for expected in (
        "<b>Northwind</b> & Co", "ETC-000001", "PA-5101", "October 5, 2026", "December 9, 2026", "Balance forward",
        "PHLAPAXADS0", "50% reported", "46%", "$0.0172463", "5.1.2", "illustrative rates", "$18.85",
    ):  # fmt: skip
        assert expected in text


def test_a_bill_with_only_filed_rates_carries_no_warning(telco):
    assert "illustrative" not in text_of(render_pdf(telco.billed_account())).lower()


def test_issuing_a_bill_stores_its_pdf_and_mails_it_to_that_carrier_alone(committed_telco, mailoutbox, on):
    on("2026-09-05")
    telco = committed_telco
    telco.membership(Carrier.objects.create(name=BLUEBIRD))
    telco.membership(Carrier.objects.create(name=NORTHWIND, billing_email="payables@northwind.example"))
    invoice = telco.billed_account()
    assert run_sweeps() == []

    assert [mail.to for mail in mailoutbox] == [["billing@northwind.example"], ["payables@northwind.example"]]
    assert "$17.25" in mailoutbox[0].body
    assert mailoutbox[0].attachments[0].content == stored_pdf(invoice).file.read()


def test_mail_that_fails_is_shown_and_sent_later(committed_telco, settings, mailoutbox, on):
    on("2026-09-05")
    working, settings.EMAIL_BACKEND = settings.EMAIL_BACKEND, f"{__name__}.ServerDown"
    committed_telco.membership(Carrier.objects.create(name=NORTHWIND))
    committed_telco.billed_account()
    assert "server is down" in outbox.undelivered().get().problem

    settings.EMAIL_BACKEND = working
    on("2026-09-06")
    run_sweeps()
    assert (len(mailoutbox), outbox.undelivered().count()) == (1, 0)


def test_a_carrier_with_no_address_shows_as_undelivered(telco):
    telco.billed_account()
    assert "no billing email" in outbox.undelivered().get().problem


def test_sweeps_make_up_for_tasks_that_never_arrived(telco, on, mailoutbox, django_capture_on_commit_callbacks):
    on("2026-09-05")
    telco.membership(Carrier.objects.create(name=NORTHWIND))
    telco.billed_account()  # The test's transaction never commits, so nothing was queued.
    assert not InvoicePdf.objects.exists()
    with django_capture_on_commit_callbacks(execute=True):
        run_sweeps()
    assert (InvoicePdf.objects.count(), len(mailoutbox), Notice.objects.get().tries) == (1, 1, 1)
