from django.apps import AppConfig

from billing.invoices.signals import invoice_issued


class InvoicesConfig(AppConfig):
    name = "billing.invoices"
    verbose_name = "Bills"

    def ready(self) -> None:
        from billing.invoices.tasks import queue_pdf

        invoice_issued.connect(queue_pdf)
