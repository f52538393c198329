from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils import timezone

from billing.common.catalog import catalog
from billing.common.refusals import RefusedError
from billing.common.tenancy import TenantModel
from tariffs.errors import TariffError
from tariffs.rules.calendar import Moment, day_in
from tariffs.rules.interest import deposit_percent
from tariffs.rules.mileage import Point
from tariffs.schema import AccessTariff, InterstateTariff, RetailTariff, StateTariff, Tariff
from tariffs.vocabulary import Jurisdiction

DEFAULT_INTERSTATE_TARIFF = "example-interstate"

validate_state = RegexValidator(r"^[A-Z]{2}\Z", "Use two capitals, as in PA.")
validate_lata = RegexValidator(r"^[0-9]{3}([0-9]{2})?\Z", "Use 3 or 5 digits.")


class Company(models.Model):
    """A telephone company that issues bills."""

    name = models.CharField(max_length=120, unique=True)
    ocn = models.CharField(
        "OCN", max_length=4, blank=True, validators=[RegexValidator(r"^[A-Z0-9]{4}\Z", "Use 4 capitals or digits.")]
    )
    invoice_prefix = models.CharField(
        max_length=6,
        unique=True,
        validators=[RegexValidator(r"^[A-Z0-9]+\Z", "Use capitals and digits.")],
        help_text="Starts each invoice number. Every company counts its own invoices.",
    )
    remit_to = models.TextField("remit-to address", blank=True, max_length=400)
    billing_email = models.EmailField(blank=True, help_text="Printed on bills, and told of new disputes and orders.")
    billing_phone = models.CharField(max_length=30, blank=True)
    pvu_b = models.PositiveSmallIntegerField(
        "PVU-B",
        validators=[MaxValueValidator(100)],
        help_text=(
            "Whole percent of the company's own minutes that are in IP format. It stands until the first dated PVU-B."
        ),
    )
    first_reminder_days = models.PositiveSmallIntegerField(
        default=5, validators=[MinValueValidator(1)], help_text="How many days late a bill is at the first reminder."
    )
    reminders = models.PositiveSmallIntegerField(
        default=2, validators=[MinValueValidator(1)], help_text="How many go out before the suspension notice."
    )
    days_between_notices = models.PositiveSmallIntegerField(default=10, validators=[MinValueValidator(1)])

    class Meta:
        verbose_name_plural = "companies"
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name

    def pvu_b_on(self, day: date) -> int:
        dated = self.pvu_b_values.filter(start__lte=day).order_by("start").last()
        return dated.percent if dated else self.pvu_b


class CompanyPvu(models.Model):
    company = models.ForeignKey(Company, models.PROTECT, related_name="pvu_b_values")
    start = models.DateField("for bills dated from")
    percent = models.PositiveSmallIntegerField(validators=[MaxValueValidator(100)])
    basis = models.TextField(blank=True, max_length=2000)
    entered_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("company", "-start")
        verbose_name = "dated PVU-B"
        constraints = (models.UniqueConstraint(fields=("company", "start"), name="one_pvu_b_a_day"),)

    def __str__(self) -> str:
        return f"PVU-B {self.percent}% of {self.company} from {self.start}"


class Carrier(models.Model):
    """The tenant: everything that a portal user sees belongs to one carrier."""

    name = models.CharField(max_length=120, unique=True)
    acna = models.CharField(
        "ACNA", max_length=3, blank=True, validators=[RegexValidator(r"^[A-Z]{3}\Z", "Use 3 capital letters.")]
    )
    address = models.TextField("billing address", blank=True, max_length=400)
    billing_email = models.EmailField(blank=True, help_text="Gets bills and notices, as the carrier's users do.")

    class Meta:
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name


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


class OtherKindOfAccountError(RefusedError):
    pass


_ACCESS_FIELDS = ("cic", "supplement_code", "serving_wire_center", "options", "facility_piu")
_RETAIL_FIELDS = ("territory", "exchange", "rate_group")


class Account(TenantModel):
    """One carrier under a state tariff and an interstate tariff, or one business under a retail tariff."""

    carrier_path = "carrier"

    company = models.ForeignKey(Company, models.PROTECT, related_name="accounts")
    carrier = models.ForeignKey(Carrier, models.PROTECT, related_name="accounts")
    number = models.CharField(
        "BAN",
        max_length=13,
        unique=True,
        validators=[RegexValidator(r"^[A-Za-z0-9][A-Za-z0-9 ._-]*\Z", "Use letters, digits and dashes.")],
    )
    cic = models.CharField(
        "CIC",
        max_length=4,
        blank=True,
        validators=[RegexValidator(r"^[0-9]{4}\Z", "Use 4 digits, with any leading zero.")],
        help_text="Calls with this code at the company's offices in the tariff's state are billed here.",
    )
    tariff_code = models.CharField("state tariff", max_length=60)
    interstate_tariff_code = models.CharField("interstate tariff", max_length=60, default=DEFAULT_INTERSTATE_TARIFF)
    supplement_code = models.CharField("supplement", max_length=60, blank=True)
    state = models.CharField(max_length=2, editable=False)
    retail = models.BooleanField(default=False, editable=False)
    territory = models.CharField(max_length=60, blank=True)
    exchange = models.CharField(
        max_length=120, blank=True, help_text="Where it has extended area service, each new line draws that."
    )
    rate_group = models.CharField(
        max_length=60, blank=True, help_text="Needed only if the exchange does not settle it."
    )
    cash_only_lifted = models.DateField(null=True, editable=False)
    opened = models.DateField(validators=[MinValueValidator(date(1984, 1, 1)), MaxValueValidator(date(2199, 1, 1))])
    bill_day = models.PositiveSmallIntegerField(validators=[MinValueValidator(1), MaxValueValidator(28)])
    serving_wire_center = models.ForeignKey(
        Office,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="Transport miles run from each end office to here; without one, to the office's tandem.",
    )
    options = models.JSONField(default=list, blank=True)
    options_from = models.JSONField(
        default=dict, editable=False, help_text="The first day of each option that came by order."
    )
    state_government = models.BooleanField(default=False, help_text="Some tariffs charge such accounts no late fees.")
    facility_piu = models.PositiveSmallIntegerField(
        "facility PIU",
        null=True,
        blank=True,
        validators=[MaxValueValidator(100)],
        help_text="Where the tariff takes a separate PIU for trunk charges. Applies to months not yet billed.",
    )
    closed = models.DateField(null=True, editable=False)

    class Meta:
        ordering = ("number",)
        constraints = (
            models.UniqueConstraint(
                fields=("company", "state", "cic"), condition=~models.Q(cic=""), name="one_account_for_each_call"
            ),
            models.CheckConstraint(condition=models.Q(bill_day__range=(1, 28)), name="bill_day_in_every_month"),
        )

    def __str__(self) -> str:
        return self.number

    def clean(self) -> None:
        if problems := dict(self._problems()):
            raise ValidationError(problems)

    def _problems(self) -> Iterator[tuple[str, str]]:
        try:
            filed = catalog().get(self.tariff_code)
        except TariffError as error:
            yield "tariff_code", str(error)
            return
        if not isinstance(filed, StateTariff):
            yield "tariff_code", f"{self.tariff_code} is not a state access tariff, nor a retail one."
            return
        self.state, self.retail = filed.state, isinstance(filed, RetailTariff)
        for name in _ACCESS_FIELDS if self.retail else _RETAIL_FIELDS:
            if getattr(self, name) not in (None, "", []):
                yield name, f"An account under {filed.code} has none."
        yield from self._place_problems(filed) if isinstance(filed, RetailTariff) else self._access_problems()

    def _place_problems(self, tariff: RetailTariff) -> Iterator[tuple[str, str]]:
        if (area := tariff.areas.get(self.territory)) is None:
            yield "territory", f"The territories of {tariff.code} are: {', '.join(tariff.areas)}."
            return
        exchanges = {name.lower(): name for name in area.exchanges}
        if self.exchange and self.exchange.lower() not in exchanges:
            yield "exchange", f"The exchanges in {area.name} are: {', '.join(area.exchanges)}."
            return
        self.exchange = exchanges.get(self.exchange.lower(), "")
        groups = area.groups_of(self.exchange) or list(area.rate_groups)
        if self.exchange and len(groups) == 1:
            self.rate_group = self.rate_group or groups[0]
        if (self.exchange or self.rate_group) and groups and self.rate_group not in groups:
            yield "rate_group", f"Say which rate group of {self.exchange or area.name}: {', '.join(groups)}."

    def _access_problems(self) -> Iterator[tuple[str, str]]:
        try:
            interstate_options = self.interstate_tariff.options
        except TariffError as error:
            interstate_options = set()
            yield "interstate_tariff_code", str(error)
        try:
            _ = self.tariff
        except TariffError as error:
            yield "supplement_code", str(error)
            return
        if unknown := set(self.options) - self.tariff.options - interstate_options:
            yield "options", f"This account's tariffs have no option {', '.join(sorted(unknown))}."
        if self.facility_piu is not None and not self.access_tariff.jurisdiction.on(self.today()).separate_facility_piu:
            yield "facility_piu", "This account's tariff takes no separate PIU for facilities."
        same_calls = Account.objects.filter(company=self.company_id, state=self.state, cic=self.cic).exclude(pk=self.pk)
        if self.cic and (other := same_calls.first()):
            yield "cic", f"Account {other} already takes this CIC's calls in {self.state}."

    @property
    def tariff(self) -> StateTariff:
        """With the account's supplement, or for its territory and rate group."""
        place = {"territory": self.territory, "rate_group": self.rate_group}
        return catalog().for_account(self.tariff_code, supplement=self.supplement_code, **place)

    @property
    def access_tariff(self) -> AccessTariff:
        if not isinstance(tariff := self.tariff, AccessTariff):
            raise OtherKindOfAccountError(f"That is only for carriers' access accounts, and {self} is not one.")
        return tariff

    @property
    def retail_tariff(self) -> RetailTariff:
        if not isinstance(tariff := self.tariff, RetailTariff):
            raise OtherKindOfAccountError(f"That is only for retail accounts, and {self} is not one.")
        return tariff

    @property
    def tariffs(self) -> dict[Jurisdiction, Tariff]:
        interstate: dict[Jurisdiction, Tariff] = (
            {} if self.retail else {Jurisdiction.INTERSTATE: self.interstate_tariff}
        )
        return interstate | {Jurisdiction.INTRASTATE: self.tariff}

    @property
    def interstate_tariff(self) -> InterstateTariff:
        return catalog().interstate(self.interstate_tariff_code)

    @property
    def time_zone(self) -> ZoneInfo:
        return self.tariff.time_zone

    def offices(self) -> models.QuerySet[Office]:
        """The offices whose calls, and orders, belong on this account."""
        return self.company.offices.filter(state=self.state)

    def deposit_percents(self, today: date) -> list[tuple[date, Decimal]]:
        """The yearly rate on deposits and the day from which each holds, oldest first."""
        terms = self.tariff.deposit.on(today)
        rates = self.company.deposit_rates.filter(state=self.state, start__lte=today) if terms.interest else ()
        return [(rate.start, deposit_percent(terms, rate.percent)) for rate in rates]

    def day_of(self, moment: Moment) -> date:
        return day_in(self.time_zone, moment)

    def today(self) -> date:
        """For views, tasks and commands, which read the clock once and hand the date to a service."""
        return self.day_of(timezone.now())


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
