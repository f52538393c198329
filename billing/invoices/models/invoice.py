"""An issued invoice. It keeps its own copy of every name, rate and factor, so nothing later can alter it."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from django.db import models

from billing.accounts.models import Account, Company
from billing.charges.models import Service
from billing.common.append_only import AppendOnly
from billing.common.tenancy import TenantModel
from billing.factors.models import FactorReport
from billing.ledger.models import OpeningBalance, OpeningKind, OpenItem, PendingCharge, Priced
from tariffs.rules.calendar import ONE_DAY
from tariffs.rules.pricing import exact_dollars
from tariffs.rules.usage import CallTime, GroupKey
from tariffs.vocabulary import LataClass, LineKind, PiuSource, Route, ShareMethod, Term, Traffic


class ActivityKind(Term):
    PAYMENT = "payment"
    ADJUSTMENT = "adjustment"


class Invoice(AppendOnly, TenantModel):
    account = models.ForeignKey(Account, models.PROTECT, related_name="invoices")
    company = models.ForeignKey(Company, models.PROTECT, related_name="invoices")
    open_item = models.OneToOneField(OpenItem, models.PROTECT, related_name="invoice")
    sequence = models.PositiveBigIntegerField()
    number = models.CharField(max_length=20, unique=True)
    month = models.DateField()
    date = models.DateField()
    due = models.DateField()
    dispute_by = models.DateField()

    account_number = models.CharField("BAN", max_length=13)
    cic = models.CharField("CIC", max_length=4, blank=True)
    state = models.CharField(max_length=2)
    carrier_name = models.CharField(max_length=120)
    carrier_acna = models.CharField(max_length=3, blank=True)
    carrier_address = models.TextField(blank=True)
    company_name = models.CharField(max_length=120)
    company_ocn = models.CharField(max_length=4, blank=True)
    remit_to = models.TextField(blank=True)
    company_contact = models.CharField(max_length=300, blank=True)
    tariff_name = models.CharField(max_length=120)
    interstate_tariff_name = models.CharField(max_length=120)
    payment_section = models.CharField(max_length=40)
    dispute_section = models.CharField(max_length=40)
    illustrative = models.BooleanField("uses illustrative rates")

    previous_balance_cents = models.BigIntegerField()
    payments_cents = models.BigIntegerField()
    adjustments_cents = models.BigIntegerField()
    current_charges_cents = models.BigIntegerField()
    balance_due_cents = models.BigIntegerField()

    rating_basis = models.JSONField(null=True, help_text="The factors, offices and options that rated its usage.")
    call_rating = models.JSONField(null=True, help_text="The rates, lines and allowances that priced its retail calls.")
    last_entry_id = models.PositiveBigIntegerField(help_text="Ledger entries after this one go on the next invoice.")
    line_count = models.PositiveIntegerField()
    group_count = models.PositiveIntegerField()
    activity_count = models.PositiveIntegerField()

    class Meta:
        ordering = ("-date", "-id")
        indexes = (
            models.Index(fields=("-date", "-id"), name="newest_invoices"),
            models.Index(fields=("dispute_by", "account"), name="disputable_invoices"),
        )
        constraints = (
            models.UniqueConstraint(fields=("account", "month"), name="one_invoice_a_month"),
            models.UniqueConstraint(fields=("company", "sequence"), name="one_invoice_for_each_number"),
            models.CheckConstraint(
                condition=models.Q(
                    balance_due_cents=models.F("previous_balance_cents")
                    + models.F("payments_cents")
                    + models.F("adjustments_cents")
                    + models.F("current_charges_cents")
                ),
                name="face_page_adds_up",
            ),
        )

    def __str__(self) -> str:
        return self.number

    @property
    def balance_forward_cents(self) -> int:
        return self.balance_due_cents - self.current_charges_cents

    @cached_property
    def brought_forward(self) -> list[OpeningBalance]:
        """On an account's first bill, the old system's invoices and credit as they stood then."""
        earlier = Invoice.objects.filter(account=self.account_id, month__lt=self.month)
        stood = OpeningBalance.objects.filter(
            ~models.Exists(earlier), account=self.account_id, entry__lte=self.last_entry_id
        ).exclude(reversal__entry__lte=self.last_entry_id)
        return list(stood.exclude(kind=OpeningKind.DEPOSIT).select_related("entry"))


def _beyond(count: str) -> str:
    return f"NEW.number NOT BETWEEN 1 AND (SELECT {count} FROM invoices_invoice WHERE id = NEW.invoice_id)"


class InvoicePart(AppendOnly, TenantModel):
    """Numbered from 1 up to a count that the invoice fixes, so none can be added later."""

    carrier_path = "invoice__account__carrier"

    number = models.PositiveIntegerField()

    class Meta:
        abstract = True
        ordering = ("number",)
        constraints = (models.UniqueConstraint(fields=("invoice", "number"), name="%(class)s_numbered_once"),)


class InvoiceActivity(InvoicePart):
    """A payment or adjustment since the invoice before."""

    refuse_insert_when = _beyond("activity_count")

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="activity")
    kind = models.CharField(max_length=12, choices=ActivityKind.choices())
    day = models.DateField()
    description = models.CharField(max_length=300)
    cents = models.BigIntegerField()

    def __str__(self) -> str:
        return self.description


class UsageGroup(InvoicePart):
    """Calls of one period, end office, traffic and route, with every step from their seconds to billed minutes."""

    refuse_insert_when = _beyond("group_count")

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="groups")
    end_office = models.CharField(max_length=11)
    first_day = models.DateField()
    last_day = models.DateField()
    traffic = models.CharField(max_length=12, choices=Traffic.choices())
    route = models.CharField(max_length=6, choices=Route.choices())

    period = models.CharField(max_length=60, blank=True, help_text="Blank unless a rate differs by time period.")
    lata = models.CharField("LATA class", max_length=10, choices=LataClass.choices(), blank=True)

    estimate_basis = models.TextField(blank=True, help_text="Blank for recorded calls.")
    calls = models.BigIntegerField()
    interstate_ms = models.BigIntegerField()
    intrastate_ms = models.BigIntegerField()
    unknown_ms = models.BigIntegerField()
    presumed_ms = models.BigIntegerField()
    minutes = models.BigIntegerField()

    piu = models.PositiveSmallIntegerField()
    piu_source = models.CharField(max_length=20, choices=PiuSource.choices())
    piu_section = models.CharField(max_length=40)
    piu_report = models.ForeignKey(FactorReport, models.PROTECT, null=True, related_name="+")
    measured_interstate_ms = models.BigIntegerField(null=True)
    measured_intrastate_ms = models.BigIntegerField(null=True)

    share_method = models.CharField(max_length=14, choices=ShareMethod.choices())
    share_section = models.CharField(max_length=40)
    call_share_fraction = models.CharField(max_length=60)
    share_fraction = models.CharField(max_length=60)

    pvu_fraction = models.CharField(max_length=60, blank=True, help_text="Blank where no PVU applies.")
    pvu_section = models.CharField(max_length=40, blank=True)
    pvu_a = models.PositiveSmallIntegerField(null=True)
    pvu_b = models.PositiveSmallIntegerField(null=True)
    pvu_report = models.ForeignKey(FactorReport, models.PROTECT, null=True, related_name="+")

    interstate = models.BigIntegerField()
    intrastate = models.BigIntegerField()
    voip = models.BigIntegerField()
    interstate_queries = models.BigIntegerField()
    intrastate_queries = models.BigIntegerField()

    def __str__(self) -> str:
        return (
            f"{self.end_office}, {self.get_traffic_display().lower()}, "
            f"{self.route}{self.rate_class}{', estimated' if self.estimated else ''}"
        )

    @property
    def rate_class(self) -> str:
        return "".join(f", {each}" for each in (self.period, self.get_lata_display()) if each)

    @property
    def estimated(self) -> bool:
        return bool(self.estimate_basis)

    @property
    def key(self) -> GroupKey:
        end: date = self.last_day + ONE_DAY
        return GroupKey(
            self.end_office,
            self.first_day,
            end,
            Traffic(self.traffic),
            Route(self.route),
            self.estimated,
            self.period,
            self.lata,
        )

    @property
    def time(self) -> CallTime:
        return CallTime(self.calls, self.interstate_ms, self.intrastate_ms, self.unknown_ms, self.presumed_ms)

    @property
    def seconds(self) -> Decimal:
        return Decimal(self.time.total_ms).scaleb(-3)

    @property
    def share(self) -> Fraction:
        return Fraction(self.share_fraction)

    @property
    def pvu(self) -> Fraction | None:
        return Fraction(self.pvu_fraction) if self.pvu_fraction else None


class InvoiceLine(InvoicePart, Priced):
    refuse_insert_when = _beyond("line_count")

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="lines")

    group = models.ForeignKey(UsageGroup, models.PROTECT, null=True, related_name="lines")
    miles = models.PositiveIntegerField(null=True)
    miles_between = models.CharField(max_length=120, blank=True)
    billing_percent = models.CharField(max_length=6, blank=True)
    tandems = models.PositiveSmallIntegerField(null=True)
    rate_source = models.CharField(max_length=200, blank=True, help_text="Blank where the tariff sets the rate.")

    service = models.ForeignKey(Service, models.PROTECT, null=True, related_name="lines")
    service_month = models.DateField(null=True, help_text="None on the line that makes up a minimum period.")
    basis = models.JSONField(null=True, help_text="What a later correction of this line starts from.")
    pending = models.OneToOneField(PendingCharge, models.PROTECT, null=True, related_name="line")
    for_bill = models.ForeignKey(Invoice, models.PROTECT, null=True, related_name="later_lines")
    local_tax = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Line {self.number}: {self.description}"

    @property
    def telephone_number(self) -> str:
        """The retail line that it is for, if any."""
        if self.kind == LineKind.CALLS and self.basis:
            return str(self.basis["line"])
        return self.service.telephone_number if self.service else ""

    def usage_dollars(self) -> Fraction:
        """A usage line's amount before rounding, from the figures that it prints."""
        return exact_dollars(
            quantity=self.quantity or 0,
            rate=Decimal(self.rate),
            miles=self.miles,
            billing_percent=Decimal(self.billing_percent) if self.billing_percent else None,
            tandems=self.tandems,
        )
