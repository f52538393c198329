"""The bill run's own bookkeeping."""

from django.db import models

from billing.accounts.models import Account, Company
from billing.common.append_only import AppendOnly
from billing.invoices.models.invoice import Invoice


class BillCycle(AppendOnly):
    """An account's month has been run, whether or not that yielded a bill."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="cycles")
    month = models.DateField()
    ran = models.DateField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=("account", "month"), name="one_cycle_a_month"),)

    def __str__(self) -> str:
        return f"{self.account} {self.month:%Y-%m}"


class ScheduledAccount(Account):
    """An account as the bill run sees it, for the admin."""

    class Meta:
        proxy = True
        verbose_name = "upcoming bill"


class BillFailure(models.Model):
    """Why an account's last run failed. Gone once a run succeeds."""

    account = models.OneToOneField(Account, models.CASCADE, related_name="bill_failure")
    cause = models.TextField()
    first_failed = models.DateField()
    last_failed = models.DateField()

    class Meta:
        verbose_name = "failed bill"
        ordering = ("first_failed",)

    def __str__(self) -> str:
        return f"Failed bill of {self.account}"


class InvoiceCounter(models.Model):
    """Locked until the invoice commits. A database sequence would leave a gap at each rollback."""

    company = models.OneToOneField(Company, models.PROTECT, related_name="+")
    last = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return f"Invoice counter of {self.company}"


class InvoicePdf(models.Model):
    invoice = models.OneToOneField(Invoice, models.PROTECT, related_name="pdf")
    file = models.FileField(upload_to="invoices", max_length=200)

    def __str__(self) -> str:
        return f"PDF of {self.invoice}"
