"""Charges and credits that wait for the next bill."""

from typing import Any, Self

from django.db import models

from billing.accounts.models import Account
from billing.common.tenancy import TenantModel
from tariffs.rules.money import format_money
from tariffs.schema import Tariff
from tariffs.vocabulary import Jurisdiction, LineKind


class Priced(models.Model):
    """What a pending charge and an invoice line have in common."""

    kind = models.CharField(max_length=16, choices=LineKind.choices())
    description = models.CharField(max_length=300)
    element = models.CharField(max_length=60, blank=True)
    jurisdiction = models.CharField(max_length=10, choices=Jurisdiction.choices(), blank=True)
    tariff_code = models.CharField(max_length=60, blank=True)
    tariff_name = models.CharField(max_length=120, blank=True)
    section = models.CharField(max_length=40, blank=True)
    illustrative = models.BooleanField(default=False)
    quantity = models.BigIntegerField(null=True)
    unit = models.CharField(max_length=12, blank=True)
    rate = models.CharField(max_length=30, blank=True, help_text="Text, because SQLite would store a float.")
    share = models.JSONField(null=True, blank=True, help_text="A trunk charge's interstate share, source and section.")
    cents = models.BigIntegerField()
    steps = models.JSONField(default=list, blank=True, help_text="The working. A usage line's comes from its group.")

    class Meta:
        abstract = True

    def citing(self, tariff: Tariff, section: str) -> Self:
        self.tariff_code, self.tariff_name, self.illustrative = tariff.code, tariff.name, tariff.illustrative
        self.section = section
        return self

    def priced_fields(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in Priced._meta.fields}


class PendingCharge(Priced, TenantModel):
    carrier_sees = models.Q(cancelled=None)

    account = models.ForeignKey(Account, models.PROTECT, related_name="pending_charges")
    day = models.DateField("date")
    entered_by = models.CharField(max_length=254, blank=True)
    part = models.CharField(max_length=40, blank=True, help_text="The fraction of the element's price, if not all.")
    local_tax = models.BooleanField(default=False)
    fixed = models.BooleanField(default=False, help_text="It follows from another record, and cannot be cancelled.")
    billed_month = models.DateField(null=True, blank=True)
    cancelled = models.DateField(null=True, blank=True)
    cancelled_because = models.CharField(max_length=500, blank=True)

    class Meta:
        ordering = ("id",)
        verbose_name = "one-time charge or credit"
        verbose_name_plural = "one-time charges and credits"

    def __str__(self) -> str:
        return f"{self.description}: {format_money(self.cents)}"

    @property
    def waiting(self) -> bool:
        return self.billed_month is None and self.cancelled is None
