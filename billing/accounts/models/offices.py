from decimal import Decimal
from zoneinfo import available_timezones

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models

from billing.accounts.models.companies import Company
from billing.common.catalog import catalog
from tariffs.rules.mileage import Point

validate_state = RegexValidator(r"^[A-Z]{2}\Z", "Use two capitals, as in PA.")
validate_lata = RegexValidator(r"^[0-9]{3}([0-9]{2})?\Z", "Use 3 or 5 digits.")


def validate_time_zone(name: str) -> None:
    if name not in available_timezones():
        raise ValidationError("Use a time zone's full name, such as America/Chicago.")


def validate_prefixes(prefixes: object) -> None:
    if not isinstance(prefixes, list) or not all(
        isinstance(prefix, str) and len(prefix) == 6 and prefix.isascii() and prefix.isdigit() for prefix in prefixes
    ):
        raise ValidationError("Each prefix is six digits, such as 215555.")


class Office(models.Model):
    """A switch or wire center."""

    company = models.ForeignKey(Company, models.PROTECT, related_name="offices")
    clli = models.CharField(
        "CLLI",
        max_length=11,
        unique=True,
        validators=[RegexValidator(r"^[A-Z0-9][A-Z0-9 _-]+[A-Z0-9]\Z", "Use capitals and digits, as in PHLAPAXADS0.")],
    )
    state = models.CharField(max_length=2, validators=[validate_state])
    lata = models.CharField("LATA", max_length=5, blank=True, validators=[validate_lata])
    v = models.PositiveIntegerField("V coordinate", validators=[MaxValueValidator(99_999)])
    h = models.PositiveIntegerField("H coordinate", validators=[MaxValueValidator(99_999)])
    tandem = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")
    tandem_count = models.PositiveSmallIntegerField(
        "tandems on the route", default=1, validators=[MinValueValidator(1), MaxValueValidator(9)]
    )
    host = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="+", help_text="Only for a remote switch."
    )
    territory = models.CharField(max_length=60, blank=True, help_text="Where the state's tariff prices by territory.")
    billing_percent = models.DecimalField(
        max_digits=5,
        decimal_places=2,
        default=Decimal(100),
        validators=[MinValueValidator(0), MaxValueValidator(100)],
        help_text="The company's meet-point share of the transport miles.",
    )
    intermediate = models.BooleanField(
        "another company's end office",
        default=False,
        help_text=(
            "The company only carries its calls, as an intermediate carrier, and bills no end office or termination."
        ),
    )
    time_zone = models.CharField(
        max_length=60,
        blank=True,
        validators=[validate_time_zone],
        help_text="Of the switch's clock. Leave blank for the time zone of the state's tariff.",
    )
    prefixes = models.JSONField("NPA-NXX prefixes", default=list, blank=True, validators=[validate_prefixes])

    class Meta:
        ordering = ("clli",)

    def __str__(self) -> str:
        return self.clli

    def clean(self) -> None:
        if self.pk and self.host_id == self.pk:
            raise ValidationError({"host": "An office cannot be its own host."})
        known = sorted({name for tariff in catalog().access_tariffs(self.state) for name in tariff.territories})
        if self.territory and known and self.territory not in known:
            raise ValidationError({"territory": f"The territories in {self.state} are: {', '.join(known)}."})

    @property
    def point(self) -> Point:
        return Point(self.clli, self.v, self.h)
