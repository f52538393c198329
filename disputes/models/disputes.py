from django.db import models

from billing.accounts.models import Account, Carrier
from billing.common.tenancy import TenantModel
from billing.invoices.models import Invoice, InvoiceLine
from billing.ledger.models import Hold
from tariffs.schema.receivables import DisputeTerms
from tariffs.vocabulary import Term


class DisputeStatus(Term):
    OPEN = "open"
    IN_REVIEW = "in_review"
    APPEALED = "appealed"
    UPHELD = "upheld"
    PARTLY_UPHELD = "partly_upheld"
    DENIED = "denied"
    SETTLED = "settled"
    WITHDRAWN = "withdrawn"


UNDECIDED = (DisputeStatus.OPEN, DisputeStatus.IN_REVIEW, DisputeStatus.APPEALED)
"""While a dispute is in one of these, what is not yet upheld is held out of collections and late charges."""


class DisputeReason(Term):
    WRONG_MINUTES = "wrong_minutes"
    WRONG_FACTOR = "wrong_factor"
    WRONG_RATE = "wrong_rate"
    WRONG_MILEAGE = "wrong_mileage"
    NOT_OUR_TRAFFIC = "not_our_traffic"
    BILLED_TWICE = "billed_twice"
    SERVICE_NOT_IN_PLACE = "service_not_in_place"
    WRONG_LATE_CHARGE = "wrong_late_charge"
    WRONG_TAX = "wrong_tax"
    OTHER = "other"

    @classmethod
    def choices_for(cls, *, retail: bool) -> list[tuple[str, str]]:
        return [each for each in cls.choices() if not (retail and each[0] == cls.WRONG_FACTOR)]


class Dispute(TenantModel):
    carrier_path = "invoice__account__carrier"

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="disputes")
    claim_number = models.CharField(max_length=40, blank=True)
    reason = models.CharField(max_length=20, choices=DisputeReason.choices())
    explanation = models.TextField(max_length=8000)
    cents = models.PositiveBigIntegerField()
    withheld_cents = models.PositiveBigIntegerField(default=0, help_text="As the carrier stated it.")
    received = models.DateField()
    overdue_when_filed = models.BooleanField(default=False, help_text="Marked only where that is a ground to reject.")
    filed_by = models.CharField(max_length=254, blank=True)
    hold = models.OneToOneField(Hold, models.PROTECT, related_name="+")

    status = models.CharField(max_length=16, choices=DisputeStatus.choices(), default=DisputeStatus.OPEN.value)
    upheld_cents = models.PositiveBigIntegerField(default=0)
    decided = models.DateField(null=True, blank=True)
    decided_by = models.CharField(max_length=254, blank=True)
    decision = models.TextField(blank=True)
    offered_cents = models.PositiveBigIntegerField(null=True, blank=True, help_text="A settlement awaiting an answer.")
    reviewed = models.BooleanField(default=False)
    appealed = models.BooleanField(default=False)
    closes_bill = models.BooleanField(default=False)
    awaiting_reply = models.BooleanField(default=False, help_text="The carrier wrote last.")

    class Meta:
        ordering = ("-received", "-id")
        indexes = (models.Index(fields=("-received", "-id"), name="newest_disputes"),)

    def __str__(self) -> str:
        return f"Dispute {self.pk}"

    @property
    def account(self) -> Account:
        return self.invoice.account

    @property
    def terms(self) -> DisputeTerms:
        return self.account.tariff.disputes.on(self.invoice.date)

    @property
    def undecided(self) -> bool:
        return self.status in UNDECIDED

    @property
    def not_upheld_cents(self) -> int:
        return self.cents - self.upheld_cents


class DisputeLine(models.Model):
    dispute = models.ForeignKey(Dispute, models.PROTECT, related_name="lines")
    line = models.ForeignKey(InvoiceLine, models.PROTECT, related_name="claims")
    cents = models.PositiveBigIntegerField()
    upheld_cents = models.PositiveBigIntegerField(default=0)
    offered_cents = models.PositiveBigIntegerField(default=0)

    class Meta:
        ordering = ("line__number",)
        constraints = (
            models.UniqueConstraint(fields=("dispute", "line"), name="one_claim_on_each_line"),
            models.CheckConstraint(condition=models.Q(upheld_cents__lte=models.F("cents")), name="upheld_within_claim"),
        )

    def __str__(self) -> str:
        return f"Claim on {self.line}"

    @property
    def not_upheld_cents(self) -> int:
        return self.cents - self.upheld_cents


class ClaimUpload(TenantModel):
    """A spreadsheet of claims, and what became of each row."""

    carrier_path = "carrier"

    carrier = models.ForeignKey(Carrier, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    uploaded_at = models.DateTimeField()
    uploaded_by = models.CharField(max_length=254, blank=True)
    rows = models.JSONField()
    ignored_columns = models.JSONField(default=list)

    class Meta:
        ordering = ("-id",)
        verbose_name = "spreadsheet of claims"
        verbose_name_plural = "spreadsheets of claims"

    def __str__(self) -> str:
        return self.name

    @property
    def filed(self) -> int:
        return sum(row["dispute"] is not None for row in self.rows)

    @property
    def refused(self) -> int:
        return len(self.rows) - self.filed
