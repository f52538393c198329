"""The percents that the operator sets, and no tariff does."""

from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from billing.accounts.models.accounts import Account
from billing.accounts.models.companies import Company
from billing.accounts.models.offices import validate_state


def _percent_field(**options: Any) -> "models.DecimalField[Decimal, Decimal]":
    limits = [MinValueValidator(0), MaxValueValidator(100)]
    return models.DecimalField(max_digits=7, decimal_places=4, validators=limits, **options)


class Tax(models.Model):
    """A change applies from the next bill."""

    account = models.ForeignKey(Account, models.CASCADE, related_name="taxes")
    name = models.CharField(max_length=80)
    percent = _percent_field()
    local = models.BooleanField(default=False, help_text="Some tariffs put no late charge on local taxes.")

    class Meta:
        ordering = ("id",)
        verbose_name_plural = "taxes"
        constraints = (models.UniqueConstraint(fields=("account", "name"), name="each_tax_once"),)

    def __str__(self) -> str:
        return self.name


class DepositRate(models.Model):
    company = models.ForeignKey(Company, models.CASCADE, related_name="deposit_rates")
    state = models.CharField(max_length=2, validators=[validate_state])
    start = models.DateField("from")
    percent = _percent_field(
        verbose_name="percent a year", help_text="The company's rate or the state's index, as the tariff has it."
    )

    class Meta:
        ordering = ("state", "start")
        constraints = (models.UniqueConstraint(fields=("company", "state", "start"), name="one_deposit_rate_a_day"),)

    def __str__(self) -> str:
        return f"{self.state} from {self.start}"
