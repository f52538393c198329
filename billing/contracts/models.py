from decimal import Decimal

from django.db import models

from billing.accounts.models import Account
from billing.common.tenancy import TenantModel
from tariffs.rules.calendar import format_day
from tariffs.rules.special_rates import SpecialRate
from tariffs.vocabulary import Term


class RateKind(Term):
    CONTRACT = "contract"
    PROMOTION = "promotion"
    VOLUME_RATE = "volume_rate"


class ContractRate(TenantModel):
    """Replaces one of a tariff's rates, for one account and period."""

    carrier_sees = models.Q(last_day__gte=models.F("first_day"))

    account = models.ForeignKey(Account, models.PROTECT, related_name="contract_rates")
    kind = models.CharField(max_length=12, choices=RateKind.choices())
    reference = models.CharField(max_length=60)
    tariff_code = models.CharField("tariff", max_length=60)
    element = models.CharField(max_length=60)
    name = models.CharField("charge", max_length=120)
    rate = models.CharField(max_length=30)  # Text, because SQLite would store a float.
    first_day = models.DateField()
    last_day = models.DateField()
    section = models.CharField(max_length=40)
    entered_by = models.CharField(max_length=254, blank=True)
    ended_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("account", "-first_day", "-id")
        verbose_name = "special rate"

    def __str__(self) -> str:
        return f"{self.name} at ${self.rate} on {self.account}"

    @property
    def void(self) -> bool:
        return self.last_day < self.first_day

    @property
    def special(self) -> SpecialRate:
        source = f"under {self.get_kind_display().lower()} {self.reference}, in force from {format_day(self.first_day)}"
        return SpecialRate(
            self.tariff_code, self.element, Decimal(self.rate), self.first_day, self.last_day, source, self.section
        )


def special_rates(account: Account) -> tuple[SpecialRate, ...]:
    return tuple(each.special for each in account.contract_rates.all() if not each.void)
