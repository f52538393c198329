"""Where call files come from, and what must be known to read them."""

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models

from billing.accounts.models import Office, validate_time_zone
from tariffs.vocabulary import Route, Term


class CallFormat(models.TextChoices):
    MEETPOINT = "meetpoint", "Meetpoint's own columns"
    EMI = "emi", "EMI category 11"
    ASTERISK = "asterisk", "Asterisk Master.csv"
    FREESWITCH = "freeswitch", "FreeSWITCH Master.csv"
    MAPPED = "mapped", "Another table, by a mapping"


class Measured(models.TextChoices):
    ANSWERED = "answered", "From the answer"
    TOTAL = "total", "The whole call, ringing too"


class DurationUnit(Term):
    SECONDS = "seconds"
    TENTHS = "tenths_of_a_second"
    MILLISECONDS = "milliseconds"
    MINUTES = "minutes"
    MINUTES_AND_SECONDS = "minutes_and_seconds"


class TrunkField(Term):
    TRUNK = "trunk"
    OUTGOING_TRUNK = "outgoing_trunk"
    CONTEXT = "context"
    ACCOUNT_CODE = "account_code"


def _codes(default: str) -> "models.CharField[str, str]":
    return models.CharField(max_length=100, blank=True, default=default)


def _measured() -> "models.CharField[str, str]":
    return models.CharField(max_length=10, choices=Measured.choices, default=Measured.ANSWERED.value)


class CallSource(models.Model):
    name = models.SlugField(unique=True, help_text="Letters, digits and hyphens. Also its folder in the inbox.")
    format = models.CharField(max_length=12, choices=CallFormat.choices)
    time_zone = models.CharField(
        max_length=60,
        blank=True,
        validators=[validate_time_zone],
        help_text="Of the times in its files, such as UTC or America/Chicago. Leave blank for each office's own.",
    )
    day_first = models.BooleanField("dates have the day first", default=False, help_text="03/08/2026 is August 3.")
    originating_seconds = _measured()
    terminating_seconds = _measured()
    originating_codes = _codes("1")
    terminating_codes = _codes("2")
    direct_codes = _codes("0")
    tandem_codes = _codes("1")
    has_header = models.BooleanField("the file has a header row", default=True)
    duration_unit = models.CharField(max_length=20, choices=DurationUnit.choices(), default=DurationUnit.SECONDS.value)
    mapping = models.JSONField(
        default=dict, blank=True, help_text="For each of Meetpoint's columns, the file's heading or its number from 1."
    )
    sample = models.TextField(blank=True, help_text="The first lines of a file, to try the settings on.")

    class Meta:
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        for one, other in (("originating_codes", "terminating_codes"), ("direct_codes", "tandem_codes")):
            if both := set(codes_in(getattr(self, one))) & set(codes_in(getattr(self, other))):
                raise ValidationError({other: f"{min(both)} cannot mean both."})


def codes_in(text: str) -> list[str]:
    return [code.strip().upper() for code in text.split(",") if code.strip()]


class Trunk(models.Model):
    """Fills in what a source's rows leave blank. The first one that fits a row counts."""

    source = models.ForeignKey(CallSource, models.CASCADE, related_name="trunks")
    position = models.PositiveSmallIntegerField("order", default=1)
    field = models.CharField("where the", max_length=20, choices=TrunkField.choices(), default=TrunkField.TRUNK.value)
    pattern = models.CharField("is", max_length=100, help_text="In any case. * stands for any characters.")
    cic = models.CharField("CIC", max_length=4, blank=True, validators=[RegexValidator(r"^[0-9]{4}\Z", "Four digits.")])
    office = models.ForeignKey(
        Office, models.PROTECT, null=True, blank=True, related_name="+", help_text="Blank: by the offices' prefixes."
    )
    direction = models.CharField(max_length=1, blank=True, choices=[("O", "Originating"), ("T", "Terminating")])
    route = models.CharField(max_length=6, blank=True, choices=Route.choices())
    not_access = models.BooleanField("not access traffic", default=False, help_text="Local or internal calls.")

    class Meta:
        ordering = ("position", "id")

    def __str__(self) -> str:
        return f"{TrunkField(self.field).label} {self.pattern}"

    def clean(self) -> None:
        if self.not_access and (self.cic or self.direction):
            raise ValidationError("Calls that are not access traffic have no CIC or direction.")
