from django.db import models

from billing.accounts.models import Account
from billing.common.append_only import AppendOnly
from billing.common.tenancy import TenantModel
from billing.ledger.models import Payment
from tariffs.rules.money import format_money
from tariffs.vocabulary import Term


class MoveKind(Term):
    RECEIVED = "received"
    INTEREST = "interest"
    APPLIED = "applied"
    REFUNDED = "refunded"
    REVERSED = "reversed"


class DepositMove(AppendOnly, TenantModel):
    """The deposit that an account has with the company is the sum of these."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="deposit_moves")
    kind = models.CharField(max_length=10, choices=MoveKind.choices())
    day = models.DateField("date")
    cents = models.BigIntegerField()
    reference = models.CharField(max_length=60, blank=True)
    working = models.TextField(blank=True)
    payment = models.OneToOneField(Payment, models.PROTECT, null=True, blank=True, related_name="+")
    undoes = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="undone_by")
    entered_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("-id",)
        verbose_name = "deposit"

    def __str__(self) -> str:
        return f"Deposit on {self.account}: {format_money(abs(self.cents))} {self.kind} on {self.day}"


class AccountBalance(Account):
    """An account as receivables see it, for the admin."""

    class Meta:
        proxy = True
        verbose_name = "balance"
