"""What an account brought with it from the system that billed it before."""

from django.db import models

from billing.accounts.models import Account
from billing.common.append_only import AppendOnly
from billing.common.tenancy import TenantModel
from billing.ledger.models.entries import Entry
from tariffs.rules.money import format_money
from tariffs.vocabulary import Term


class OpeningKind(Term):
    INVOICE = "invoice"
    CREDIT = "credit"
    DEPOSIT = "deposit"


_NOUNS: dict[str, str] = {
    OpeningKind.INVOICE: "Unpaid invoice",
    OpeningKind.CREDIT: "Credit balance",
    OpeningKind.DEPOSIT: "Deposit",
}


class OpeningBalance(AppendOnly, TenantModel):
    account = models.ForeignKey(Account, models.PROTECT, related_name="opening_balances")
    kind = models.CharField(max_length=8, choices=OpeningKind.choices())
    number = models.CharField(max_length=20, blank=True, help_text="In the old system.")
    date = models.DateField()
    due = models.DateField(null=True, blank=True)
    cents = models.PositiveBigIntegerField()
    late_charged_through = models.DateField(
        null=True, blank=True, help_text="Late charges accrue for the days after this. Without it there are none."
    )
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="opening")
    source = models.CharField("from the file", max_length=200, blank=True)
    entered_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("date", "id")

    def __str__(self) -> str:
        return f"{self.description} of {format_money(self.cents)} on {self.account}"

    @property
    def description(self) -> str:
        return f"{_NOUNS[self.kind]} {self.number}".strip()

    @property
    def stands(self) -> bool:
        return not hasattr(self, "reversal")


class OpeningReversal(AppendOnly):
    opening = models.OneToOneField(OpeningBalance, models.PROTECT, related_name="reversal")
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="+")
    reason = models.CharField(max_length=200)
    entered_by = models.CharField(max_length=254, blank=True)

    def __str__(self) -> str:
        return f"Reversal of opening balance: {self.opening}"
