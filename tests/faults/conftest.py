import pytest

from billing.accounts.models import Carrier
from billing.invoices import pdf
from tests.support.servers import MailServer
from tests.support.telco import NORTHWIND


@pytest.fixture
def quick_pdfs(monkeypatch):
    """For tests that are not about the PDF, which takes longer than all the rest."""
    monkeypatch.setattr(pdf, "render_pdf", lambda invoice: f"%PDF {invoice.number}".encode())


@pytest.fixture
def mail_server(settings):
    with MailServer() as server:
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        yield server


@pytest.fixture
def mailed_telco(committed_telco, quick_pdfs):
    Carrier.objects.create(name=NORTHWIND, billing_email="payables@northwind.example")
    return committed_telco
