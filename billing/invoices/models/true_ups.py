"""An issued invoice, worked out again. The invoice stays as it is; only the difference is charged or credited."""

from django.db import models

from billing.charges.models import Service
from billing.common.append_only import AppendOnly
from billing.common.tenancy import TenantModel
from billing.invoices.models.invoice import Invoice, InvoiceLine
from billing.ledger.models import Adjustment, PendingCharge
from tariffs.vocabulary import Jurisdiction, LineKind


class TrueUp(AppendOnly, TenantModel):
    carrier_path = "invoice__account__carrier"

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="true_ups")
    day = models.DateField("date")
    reason = models.CharField(max_length=200)
    billing_error = models.BooleanField()
    rating_basis = models.JSONField(null=True, help_text="Takes the place of the invoice's own.")
    cents = models.BigIntegerField()
    already_credited_cents = models.PositiveBigIntegerField(default=0)
    charges = models.ManyToManyField(PendingCharge, related_name="true_ups")
    credits = models.ManyToManyField(Adjustment, related_name="true_ups")
    approved_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("-id",)
        verbose_name = "true-up"

    def __str__(self) -> str:
        return f"True-up of invoice {self.invoice}"

    @property
    def net_cents(self) -> int:
        """What the carrier's balance moves by."""
        return self.cents + self.already_credited_cents


class TrueUpLine(AppendOnly):
    """One charge that came out differently, with both workings."""

    true_up = models.ForeignKey(TrueUp, models.PROTECT, related_name="lines")
    key = models.CharField(max_length=300, help_text="Names the same charge in each true-up of the invoice.")
    billed = models.ForeignKey(InvoiceLine, models.PROTECT, null=True, related_name="true_up_lines")
    kind = models.CharField(max_length=16, choices=LineKind.choices())
    description = models.CharField(max_length=400)
    element = models.CharField(max_length=60, blank=True)
    jurisdiction = models.CharField(max_length=10, choices=Jurisdiction.choices(), blank=True)
    local_tax = models.BooleanField(default=False)
    before_cents = models.BigIntegerField()
    after_cents = models.BigIntegerField()
    before_steps = models.JSONField()
    after_steps = models.JSONField()

    service = models.ForeignKey(Service, models.PROTECT, null=True, related_name="true_up_lines")
    service_month = models.DateField(null=True)
    basis = models.JSONField(null=True, help_text="The rate, or the tariff, that the charge has from now on.")

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.description

    @property
    def cents(self) -> int:
        return self.after_cents - self.before_cents
