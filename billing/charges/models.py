from datetime import date

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from billing.accounts.models import Account
from billing.common.append_only import AppendOnly
from billing.common.tenancy import TenantModel
from billing.ledger.models import PendingCharge
from tariffs.vocabulary import Term, format_number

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
    term_ends = models.DateField(
        null=True, blank=True, help_text="Ending the service sooner draws a termination charge."
    )
    minimum_waived = models.BooleanField("minimum period waived", default=False)
    comes_with = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="additives",
        help_text="The line that it starts and stops with.",
    )
    started_by = models.CharField(max_length=254, blank=True)
    stopped_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("account", "first_day", "id")
        verbose_name = "monthly service"

    def __str__(self) -> str:
        return f"{self.name} ({self.shown_label})" if self.label else self.name

    @property
    def shown_label(self) -> str:
        return format_number(self.telephone_number) or self.label

    @property
    def telephone_number(self) -> str:
        return self.label if len(self.label) == 10 and self.label.isdecimal() and self.account.retail else ""

    def with_additives(self) -> "models.QuerySet[Service]":
        return Service.objects.filter(models.Q(pk=self.pk) | models.Q(comes_with=self))

    @property
    def void(self) -> bool:
        return self.last_day is not None and self.last_day < self.first_day

    def ran_on(self, day: date) -> bool:
        return self.first_day <= day <= (self.last_day or date.max)

    def quantity_on(self, day: date) -> int:
        return self.quantity + sum(each.quantity for each in self.reductions.all() if each.last_day >= day)


def telephone_lines(services: models.QuerySet[Service]) -> models.QuerySet[Service]:
    """Those of a retail account that have a telephone number, and ran on some day."""
    return services.filter(Service.carrier_sees, label__regex=r"^[0-9]{10}$")


class Reduction(models.Model):
    """Units that stopped while the rest ran on. The service's own quantity no longer counts them."""

    service = models.ForeignKey(Service, models.PROTECT, related_name="reductions")
    quantity = models.PositiveIntegerField()
    last_day = models.DateField()
    minimum_waived = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"{self.quantity:,} of {self.service} stopped on {self.last_day}"


class MeteredKind(Term):
    LOCAL_MINUTES_RECEIVED = "local_minutes_received"
    LOCAL_MINUTES_SENT = "local_minutes_sent"
    BLOCKED_CALLS = "blocked_calls"


class MeteredUsage(AppendOnly):
    """A month's usage that no call file holds. A later row for the same month corrects an earlier one."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="metered_usage")
    kind = models.CharField(max_length=24, choices=MeteredKind.choices())
    month = models.DateField()
    quantity = models.PositiveBigIntegerField()
    charge = models.OneToOneField(PendingCharge, models.PROTECT, related_name="+")

    class Meta:
        ordering = ("-id",)
        verbose_name = verbose_name_plural = "local traffic and blocked calls"

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {self.account}, {self.month:%B %Y}"
