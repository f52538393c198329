"""For a company whose staff approve each bill before it is issued."""

from django.db import models

from billing.accounts.models import Account
from billing.common.append_only import AppendOnly
from billing.invoices.models.invoice import Invoice


class HeldBill(models.Model):
    """An account's cycle is due and waits for staff. Its figures are for the list: approval works them out afresh."""

    account = models.OneToOneField(Account, models.CASCADE, related_name="held_bill")
    month = models.DateField()
    since = models.DateField("due since")
    as_of = models.DateField("figures of")
    current_charges_cents = models.BigIntegerField(null=True, help_text="None where there would be no bill.")
    balance_due_cents = models.BigIntegerField(null=True)
    announced = models.BooleanField(default=False)

    class Meta:
        ordering = ("since", "account__number")
        verbose_name = "bill to approve"
        verbose_name_plural = "bills to approve"

    def __str__(self) -> str:
        return f"Bill of {self.month:%B %Y} for {self.account}"


class BillApproval(AppendOnly):
    account = models.ForeignKey(Account, models.PROTECT, related_name="bill_approvals")
    month = models.DateField()
    invoice = models.OneToOneField(
        Invoice, models.PROTECT, null=True, related_name="approval", help_text="None where there was nothing to bill."
    )
    day = models.DateField("date")
    approved_by = models.CharField(max_length=254)
    fingerprint = models.CharField(max_length=64, help_text="Of the bill that was shown, and issued.")

    class Meta:
        ordering = ("-id",)
        constraints = (models.UniqueConstraint(fields=("account", "month"), name="one_approval_a_month"),)

    def __str__(self) -> str:
        return f"Approval of {self.month:%B %Y} for {self.account}"
