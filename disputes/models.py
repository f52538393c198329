from django.db import models

from billing.common.tenancy import TenantModel
from billing.invoices.models import Invoice, InvoiceLine
from billing.ledger.models import Hold
from tariffs.vocabulary import Term


class DisputeStatus(Term):
    OPEN = "open"
    UPHELD = "upheld"
    PARTLY_UPHELD = "partly_upheld"
    DENIED = "denied"


class DisputeReason(Term):
    WRONG_MINUTES = "wrong_minutes"
    WRONG_FACTOR = "wrong_factor"
    WRONG_RATE = "wrong_rate"
    WRONG_MILEAGE = "wrong_mileage"
    NOT_OUR_TRAFFIC = "not_our_traffic"
    BILLED_TWICE = "billed_twice"
    OTHER = "other"


class Dispute(TenantModel):
    carrier_path = "invoice__account__carrier"

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="disputes")
    claim_number = models.CharField(max_length=40, blank=True, help_text="Your own reference for this claim.")
    reason = models.CharField(max_length=20, choices=DisputeReason.choices())
    explanation = models.TextField(max_length=8000)
    cents = models.PositiveBigIntegerField()
    received = models.DateField()
    filed_by = models.CharField(max_length=254, blank=True)
    hold = models.OneToOneField(Hold, models.PROTECT, related_name="+")

    status = models.CharField(max_length=16, choices=DisputeStatus.choices(), default=DisputeStatus.OPEN.value)
    upheld_cents = models.PositiveBigIntegerField(default=0)
    decided = models.DateField(null=True, blank=True)
    decided_by = models.CharField(max_length=254, blank=True)
    decision = models.TextField(blank=True)

    class Meta:
        ordering = ("-received", "-id")

    def __str__(self) -> str:
        return f"Dispute {self.pk}"


class DisputeLine(models.Model):
    dispute = models.ForeignKey(Dispute, models.PROTECT, related_name="lines")
    line = models.ForeignKey(InvoiceLine, models.PROTECT, related_name="claims")
    cents = models.PositiveBigIntegerField()
    upheld_cents = models.PositiveBigIntegerField(default=0)

    class Meta:
        ordering = ("line__number",)
        constraints = (
            models.UniqueConstraint(fields=("dispute", "line"), name="one_claim_on_each_line"),
            models.CheckConstraint(condition=models.Q(upheld_cents__lte=models.F("cents")), name="upheld_within_claim"),
        )

    def __str__(self) -> str:
        return f"Claim on {self.line}"
