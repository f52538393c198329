from datetime import date

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from billing.accounts.models import Account
from billing.common.tenancy import TenantModel

MOST_UNITS = 1_000_000


class Service(TenantModel):
    """Something that an account pays for by the month."""

    carrier_sees = models.Q(last_day=None) | models.Q(last_day__gte=models.F("first_day"))

    account = models.ForeignKey(Account, models.PROTECT, related_name="services")
    element = models.CharField(max_length=60)
    name = models.CharField(max_length=120)
    label = models.CharField("circuit or label", max_length=60, blank=True)
    quantity = models.PositiveIntegerField(validators=[MinValueValidator(1), MaxValueValidator(MOST_UNITS)])
    contract_rate = models.CharField(max_length=30, blank=True, help_text="Blank where the tariff sets the rate.")
    piu = models.PositiveSmallIntegerField(
        "PIU", null=True, blank=True, validators=[MaxValueValidator(100)], help_text="Only a trunk charge has one."
    )
    first_day = models.DateField()
    last_day = models.DateField(null=True, blank=True)
    minimum_waived = models.BooleanField("minimum period waived", default=False)
    started_by = models.CharField(max_length=254, blank=True)
    stopped_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("account", "first_day", "id")
        verbose_name = "monthly service"

    def __str__(self) -> str:
        return f"{self.name} ({self.label})" if self.label else self.name

    @property
    def void(self) -> bool:
        return self.last_day is not None and self.last_day < self.first_day

    def ran_on(self, day: date) -> bool:
        return self.first_day <= day <= (self.last_day or date.max)
