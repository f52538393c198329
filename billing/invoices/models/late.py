from django.db import models

from billing.accounts.models import Account
from billing.common.append_only import AppendOnly
from billing.invoices.models.invoice import Invoice, InvoiceLine
from tariffs.rules.money import format_money


class LateWaiver(AppendOnly):
    invoice = models.ForeignKey(
        Invoice, models.PROTECT, null=True, related_name="waivers", help_text="None for one of the old system."
    )
    cents = models.PositiveBigIntegerField()
    day = models.DateField("date")
    reason = models.CharField(max_length=300)
    upheld_line = models.ForeignKey(
        InvoiceLine,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="Set when a dispute of it has paid this back.",
    )
    entered_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return f"Waiver of {format_money(self.cents)} on {self.invoice or 'an old invoice'}"


class LateAccrual(models.Model):
    """A bill's late charge as last worked out, for showing. The bill run always works it out afresh."""

    invoice = models.OneToOneField(Invoice, models.CASCADE, related_name="accrual")
    as_of = models.DateField()
    accrued_cents = models.BigIntegerField(help_text="After waivers.")
    unbilled_cents = models.BigIntegerField()
    steps = models.JSONField()

    class Meta:
        ordering = ("-invoice__date", "-id")
        verbose_name = "late charge"

    def __str__(self) -> str:
        return f"Late charge on {self.invoice}"


class AccrualRun(models.Model):
    account = models.OneToOneField(Account, models.CASCADE, related_name="accrual_run")
    day = models.DateField()

    def __str__(self) -> str:
        return f"Accruals of {self.account} on {self.day}"
