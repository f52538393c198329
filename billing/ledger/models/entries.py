from django.db import models

from billing.accounts.models import Account
from billing.common.append_only import AppendOnly
from billing.common.tenancy import TenantModel
from billing.ledger.models.documents import OpenItem, Payment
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
    OUTAGE_CREDITS = "outage_credits"
    FEES = "fees"
    LATE_CHARGES = "late_charges"
    INTEREST_PAID = "interest_paid"
    TAXES_PAYABLE = "taxes_payable"
    DEPOSITS_HELD = "deposits_held"
    ORDER_ADVANCES = "order_advances"
    FORFEITS = "forfeits"
    OPENING_BALANCES = "opening_balances"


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
    REFUND = "refund"
    DEPOSIT = "deposit"
    ORDER_ADVANCE = "order_advance"
    TRUE_UP = "true_up"
    OPENING_BALANCE = "opening_balance"


class Entry(AppendOnly, TenantModel):
    """One amount, debited to one book and credited to another. An unbalanced entry cannot be written down."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="entries")
    day = models.DateField("counts from")
    posted = models.DateField(db_index=True, help_text="Never back-dated, so a past period's journal stays as it was.")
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
    denied_cents = models.PositiveBigIntegerField(
        default=0, help_text="Denied on its release, and not in dispute again."
    )

    def __str__(self) -> str:
        return f"Hold of {format_money(self.cents)} on {self.bill}"
