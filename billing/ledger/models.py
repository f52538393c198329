from django.db import models

from billing.accounts.models import Account
from billing.common.append_only import AppendOnly
from billing.common.tenancy import TenantModel
from tariffs.rules.money import format_money
from tariffs.vocabulary import Term


class Book(Term):
    """The general-ledger accounts."""

    RECEIVABLE = "receivable"
    CUSTOMER_CREDIT = "customer_credit"
    CASH = "cash"
    INTERSTATE_REVENUE = "interstate_revenue"
    INTRASTATE_REVENUE = "intrastate_revenue"
    VOIP_REVENUE = "voip_revenue"
    ADJUSTMENTS = "adjustments"


CUSTOMER_BOOKS = (Book.RECEIVABLE, Book.CUSTOMER_CREDIT)
"""Together these are what a carrier owes."""


class EntryKind(Term):
    BILL = "bill"
    PAYMENT = "payment"
    PAYMENT_REVERSAL = "payment_reversal"
    APPLICATION = "application"
    APPLICATION_REVERSAL = "application_reversal"
    OVERPAYMENT = "overpayment"
    ADJUSTMENT = "adjustment"


class PaymentMethod(Term):
    CHECK = "check"
    ACH = "ach"
    WIRE = "wire"
    CASH = "cash"
    OTHER = "other"


class OpenItem(AppendOnly):
    """A bill, as the ledger knows it. What is still open on it is the sum of its entries."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="open_items")
    number = models.CharField(max_length=20, unique=True)
    month = models.DateField()
    date = models.DateField()
    due = models.DateField()
    cents = models.BigIntegerField()

    class Meta:
        ordering = ("month",)
        constraints = (models.UniqueConstraint(fields=("account", "month"), name="one_open_item_a_month"),)

    def __str__(self) -> str:
        return self.number


class Payment(AppendOnly, TenantModel):
    account = models.ForeignKey(Account, models.PROTECT, related_name="payments")
    cents = models.PositiveBigIntegerField()
    received = models.DateField()
    entered = models.DateField()
    method = models.CharField(max_length=10, choices=PaymentMethod.choices())
    reference = models.CharField(max_length=60, blank=True)
    named_bill = models.ForeignKey(OpenItem, models.PROTECT, null=True, blank=True, related_name="+")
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
    entered_by = models.CharField(max_length=254, blank=True)

    def __str__(self) -> str:
        return f"Reversal of {self.payment}"


class Entry(AppendOnly):
    """One amount, debited to one book and credited to another. An unbalanced entry cannot be written down."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="entries")
    day = models.DateField("date")
    kind = models.CharField(max_length=24, choices=EntryKind.choices())
    debit = models.CharField(max_length=24, choices=Book.choices())
    credit = models.CharField(max_length=24, choices=Book.choices())
    cents = models.BigIntegerField()
    memo = models.CharField(max_length=300)
    bill = models.ForeignKey(OpenItem, models.PROTECT, null=True, blank=True, related_name="entries")
    payment = models.ForeignKey(Payment, models.PROTECT, null=True, blank=True, related_name="entries")
    undoes = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="undone_by")

    class Meta:
        ordering = ("id",)
        verbose_name_plural = "entries"
        constraints = (
            models.CheckConstraint(condition=models.Q(cents__gt=0), name="entry_is_positive"),
            models.CheckConstraint(condition=~models.Q(debit=models.F("credit")), name="entry_has_two_books"),
            models.CheckConstraint(
                condition=models.Q(bill__isnull=False)
                | ~(models.Q(debit="receivable") | models.Q(credit="receivable")),
                name="receivable_names_its_bill",
            ),
        )

    def __str__(self) -> str:
        return self.memo

    @property
    def owed_change(self) -> int:
        return self.cents * ((self.debit in CUSTOMER_BOOKS) - (self.credit in CUSTOMER_BOOKS))


class Hold(models.Model):
    """An amount of a bill that is in open dispute. Payments that name no bill reach it last."""

    bill = models.ForeignKey(OpenItem, models.PROTECT, related_name="holds")
    cents = models.PositiveBigIntegerField()
    placed = models.DateField()
    released = models.DateField(null=True)

    def __str__(self) -> str:
        return f"Hold of {format_money(self.cents)} on {self.bill}"
