from django.db import models

from billing.accounts.models import Company
from billing.ledger.models import Payment, PaymentMethod
from tariffs.rules.money import format_money
from tariffs.vocabulary import Term


class RowStatus(Term):
    POSTED = "posted"
    WAITING = "waiting"
    DISMISSED = "dismissed"
    DEBIT = "debit"
    DUPLICATE = "duplicate"


class BankFile(models.Model):
    company = models.ForeignKey(Company, models.PROTECT, related_name="bank_files")
    name = models.CharField(max_length=200)
    imported = models.DateField()
    imported_by = models.CharField(max_length=254, blank=True)
    warnings = models.TextField(blank=True)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return self.name


class BankRow(models.Model):
    """Every transaction of every file, whatever became of it."""

    file = models.ForeignKey(BankFile, models.PROTECT, related_name="rows")
    line = models.PositiveIntegerField()
    fingerprint = models.CharField(max_length=64, db_index=True)
    received = models.DateField(null=True)
    cents = models.BigIntegerField(null=True)
    method = models.CharField(max_length=16, choices=PaymentMethod.choices())
    reference = models.CharField(max_length=60, blank=True)
    text = models.TextField(blank=True)
    postable = models.BooleanField(help_text="A readable credit in US dollars.")

    status = models.CharField(max_length=10, choices=RowStatus.choices())
    reason = models.TextField(blank=True)
    payments = models.ManyToManyField(Payment, related_name="bank_rows")
    handled_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("-file_id", "line")
        verbose_name = "bank transaction"
        constraints = (
            models.UniqueConstraint(
                fields=("fingerprint",), condition=~models.Q(status="duplicate"), name="each_transaction_once"
            ),
        )

    def __str__(self) -> str:
        amount = "" if self.cents is None else f"{format_money(self.cents)}, "
        return f"{amount}line {self.line} of {self.file}"

    @property
    def unposted_cents(self) -> int:
        """A payment that was reversed as a mistake frees its part. One that the bank returned does not."""
        posted = self.payments.exclude(reversal__returned=False)
        return (self.cents or 0) - sum(payment.cents for payment in posted) if self.postable else 0
