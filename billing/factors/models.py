from datetime import date

from django.db import models

from billing.accounts.models import Account, Office
from billing.common.append_only import AppendOnly
from billing.common.tenancy import TenantModel
from billing.common.uploads import KeptFile
from tariffs.vocabulary import Factor, Term


class ReportSource(Term):
    REPORT = "report"
    SERVICE_ORDER = "service_order"
    AUDIT = "audit"


class FactorReport(AppendOnly, TenantModel):
    account = models.ForeignKey(Account, models.PROTECT, related_name="factor_reports")
    received = models.DateField()
    source = models.CharField(max_length=20, choices=ReportSource.choices(), default=ReportSource.REPORT.value)
    basis = models.TextField(blank=True, help_text="The study or records that the values come from.")
    submitted_by = models.CharField(max_length=254, blank=True)
    lata = models.CharField("LATA", max_length=5, blank=True)
    office = models.ForeignKey(Office, models.PROTECT, null=True, blank=True, related_name="+")
    sent_with = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="further_rows",
        help_text="The first of the account's reports in the same form or file.",
    )
    replaces_narrowed = models.BooleanField(
        default=False, help_text="Also at offices or LATAs with values of their own."
    )

    class Meta:
        ordering = ("-received", "-id")

    def __str__(self) -> str:
        return f"Factor report {self.pk} of {self.account}"

    @property
    def scope(self) -> str:
        """Blank for the whole account."""
        return f"end office {self.office}" if self.office_id else f"LATA {self.lata}" if self.lata else ""


class Study(KeptFile, TenantModel):
    carrier_path = "report__account__carrier"

    report = models.ForeignKey(FactorReport, models.PROTECT, related_name="studies")

    class Meta(KeptFile.Meta):
        verbose_name_plural = "studies"


class PiuHold(models.Model):
    """Bills dated in this period pass over the PIUs of a contested report, and of those after it."""

    report = models.ForeignKey(FactorReport, models.PROTECT, related_name="holds")
    first_day = models.DateField()
    last_day = models.DateField(null=True)

    def __str__(self) -> str:
        return f"Hold on {self.report}"


class FactorValue(AppendOnly, TenantModel):
    carrier_path = "report__account__carrier"

    report = models.ForeignKey(FactorReport, models.PROTECT, related_name="values")
    factor = models.CharField(max_length=20, choices=Factor.choices())
    percent = models.PositiveSmallIntegerField()
    late = models.BooleanField()
    scheduled_from = models.DateField(help_text="When the tariff puts the value in force.")

    class Meta:
        ordering = ("id",)
        constraints = (
            models.UniqueConstraint(fields=("report", "factor"), name="one_value_for_each_factor"),
            models.CheckConstraint(condition=models.Q(percent__lte=100), name="factor_is_a_percent"),
        )

    def __str__(self) -> str:
        return f"{Factor(self.factor).label} {self.percent}% of {self.report.account}"

    @property
    def ruling(self) -> "FactorRuling | None":
        return max(self.rulings.all(), key=lambda ruling: ruling.pk, default=None)

    @property
    def in_force_from(self) -> date | None:
        """None when staff have set the value aside."""
        ruling = self.ruling
        return ruling.in_force_from if ruling else self.scheduled_from


class FactorRuling(AppendOnly):
    """Staff put a late value in force early, or set a value aside."""

    value = models.ForeignKey(FactorValue, models.PROTECT, related_name="rulings")
    made = models.DateField()
    in_force_from = models.DateField(null=True)
    reason = models.TextField()
    made_by = models.CharField(max_length=254, blank=True)

    def __str__(self) -> str:
        return f"Ruling on {self.value}"


class MethodologyReport(AppendOnly, TenantModel):
    """The yearly account of how a carrier arrives at its PIU, where the tariff asks for one."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="methodology_reports")
    received = models.DateField()
    description = models.TextField()
    submitted_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("-received", "-id")

    def __str__(self) -> str:
        return f"{self.received.year} methodology of {self.account}"


class MethodologyNotice(AppendOnly, TenantModel):
    account = models.ForeignKey(Account, models.PROTECT, related_name="methodology_notices")
    year = models.PositiveSmallIntegerField()
    sent = models.DateField()

    class Meta:
        ordering = ("-sent", "-id")
        constraints = (models.UniqueConstraint(fields=("account", "year"), name="one_methodology_notice_a_year"),)

    def __str__(self) -> str:
        return f"{self.year} methodology notice to {self.account}"
