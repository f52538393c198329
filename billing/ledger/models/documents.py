"""What happened to an account's money. Each of these has its entries."""

from django.db import models

from billing.accounts.models import Account
from billing.common.append_only import AppendOnly
from billing.common.tenancy import TenantModel
from tariffs.rules.money import format_money
from tariffs.vocabulary import Term


class PaymentMethod(Term):
    CHECK = "check"
    ACH = "ach"
    WIRE = "wire"
    CASH = "cash"
    CASHIERS_CHECK = "cashiers_check"
    MONEY_ORDER = "money_order"
    OTHER = "other"
    DEPOSIT = "deposit"
    PREPAID = "prepaid"

    @classmethod
    def outside_choices(cls) -> list[tuple[str, str]]:
        """The ways in which money comes and goes."""
        return [choice for choice in cls.choices() if choice[0] not in ALREADY_HELD]


ALREADY_HELD = (PaymentMethod.DEPOSIT, PaymentMethod.PREPAID)
"""A deposit, or an advance order's payment: money that the company had before it was put on the account."""


class AdjustmentCause(Term):
    DISPUTE = "dispute"
    BILLING_ERROR = "billing_error"
    GOODWILL = "goodwill"
    TRUE_UP = "true_up"


_ISSUED_HERE = models.Q(brought_forward=False)


class OpenItem(AppendOnly):
    """A bill, as the ledger knows it. What is still open on it is the sum of its entries."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="open_items")
    number = models.CharField(max_length=20, db_index=True)
    month = models.DateField()
    date = models.DateField()
    due = models.DateField()
    cents = models.BigIntegerField()
    brought_forward = models.BooleanField(default=False, help_text="From the old system, so it has no invoice here.")

    class Meta:
        ordering = ("month", "date", "id")
        constraints = (
            models.UniqueConstraint(fields=("account", "month"), condition=_ISSUED_HERE, name="one_open_item_a_month"),
            models.UniqueConstraint(fields=("number",), condition=_ISSUED_HERE, name="one_open_item_for_each_number"),
        )

    def __str__(self) -> str:
        return self.number


class Payment(AppendOnly, TenantModel):
    account = models.ForeignKey(Account, models.PROTECT, related_name="payments")
    cents = models.PositiveBigIntegerField()
    received = models.DateField()
    entered = models.DateField()
    method = models.CharField(max_length=16, choices=PaymentMethod.choices())
    reference = models.CharField(max_length=60, blank=True)
    named_bill = models.ForeignKey(OpenItem, models.PROTECT, null=True, blank=True, related_name="+")
    advance = models.BooleanField(default=False, help_text="Kept as credit for the next bill.")
    basis = models.CharField(max_length=300, blank=True, help_text="How an advance payment's limit was found.")
    entered_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("-received", "-id")

    def __str__(self) -> str:
        return f"Payment of {format_money(self.cents)} on {self.account}"

    @property
    def stands(self) -> bool:
        return not hasattr(self, "reversal")

    @property
    def description(self) -> str:
        return f"{PaymentMethod(self.method).label} {self.reference}".strip()


class PaymentReversal(AppendOnly):
    payment = models.OneToOneField(Payment, models.PROTECT, related_name="reversal")
    day = models.DateField()
    reason = models.CharField(max_length=200)
    returned = models.BooleanField(default=False, help_text="By the bank, as opposed to entered by mistake.")
    refunded_cents = models.PositiveBigIntegerField(default=0, help_text="Already paid back, and so billed again.")
    entered_by = models.CharField(max_length=254, blank=True)

    def __str__(self) -> str:
        return f"Reversal of {self.payment}"


class Adjustment(AppendOnly, TenantModel):
    """An amount taken off an issued bill."""

    carrier_path = "bill__account__carrier"

    bill = models.ForeignKey(OpenItem, models.PROTECT, related_name="adjustments")
    cents = models.PositiveBigIntegerField()
    day = models.DateField("date")
    cause = models.CharField(max_length=16, choices=AdjustmentCause.choices())
    reason = models.CharField(max_length=300)
    entered_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("id",)
        verbose_name = "invoice credit"

    def __str__(self) -> str:
        return f"Credit of {format_money(self.cents)} on {self.bill}"


class Refund(AppendOnly, TenantModel):
    account = models.ForeignKey(Account, models.PROTECT, related_name="refunds")
    cents = models.PositiveBigIntegerField()
    day = models.DateField("date")
    method = models.CharField(max_length=16, choices=PaymentMethod.choices())
    reference = models.CharField(max_length=60, blank=True)
    entered_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"Refund of {format_money(self.cents)} on {self.account}"
