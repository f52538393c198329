from django.apps import AppConfig

from billing.factors.signals import factors_reported
from billing.invoices.signals import invoice_issued


class AuditsConfig(AppConfig):
    name = "billing.audits"
    verbose_name = "Factor audits"

    def ready(self) -> None:
        from billing.audits import flags

        factors_reported.connect(flags.flag_jumps)
        invoice_issued.connect(flags.flag_gaps)
