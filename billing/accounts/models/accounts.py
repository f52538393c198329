from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from difflib import get_close_matches
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils import timezone

from billing.accounts.models.companies import Carrier, Company
from billing.accounts.models.offices import Office
from billing.common.catalog import catalog
from billing.common.refusals import RefusedError
from billing.common.tenancy import TenantModel
from tariffs.errors import TariffError
from tariffs.rules.calendar import Moment, day_in
from tariffs.rules.interest import deposit_percent
from tariffs.schema import AccessTariff, InterstateTariff, RetailTariff, StateTariff, Tariff
from tariffs.vocabulary import Jurisdiction

DEFAULT_INTERSTATE_TARIFF = "example-interstate"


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

    def _moves_back_over_old_invoices(self) -> bool:
        if not self.pk or not self.opened:
            return False
        standing = self.opening_balances.filter(kind="invoice", reversal=None)
        return standing.filter(account__opened__gt=self.opened, date__gt=self.opened).exists()

    def _problems(self) -> Iterator[tuple[str, str]]:
        if self._moves_back_over_old_invoices():
            yield "opened", "The old system has billed this account since then, so a month would be billed twice."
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
            near = get_close_matches(self.exchange.title(), area.exchanges) or area.exchanges
            yield "exchange", f"{area.name} has no such exchange. It has: {', '.join(near)}."
            return
        self.exchange = exchanges.get(self.exchange.lower(), "")
        groups = area.groups_of(self.exchange) or list(area.rate_groups)
        if self.exchange and len(groups) == 1:
            self.rate_group = self.rate_group or groups[0]
        if (self.exchange or self.rate_group) and groups and self.rate_group not in groups:
            yield "rate_group", f"Say which rate group of {self.exchange or area.name}: {', '.join(groups)}."
        elif self.pk and (lost := set(area.charges) - set(self.tariff.charges)):
            for service in self.services.filter(element__in=lost)[:1]:
                yield "rate_group", f"The account has {service}, which this rate group does not offer."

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
