"""A carrier's own call records, sent to check a bill or to work out a PIU, and what came of them."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import ClassVar
from uuid import uuid4

from django.db import models

from billing.accounts.models import Account
from billing.common.tenancy import TenantModel
from billing.factors.models import FactorReport
from billing.invoices.models import Invoice, InvoiceLine
from tariffs.rules.calendar import ONE_DAY, add_months
from tariffs.rules.money import round_half_away
from tariffs.rules.usage import MS_PER_MINUTE
from tariffs.vocabulary import Factor, Term, Traffic


class JobStatus(Term):
    WORKING = "working"
    DONE = "done"
    REFUSED = "refused"


class FindingKind(Term):
    ONLY_OURS = "only_ours"
    ONLY_THEIRS = "only_theirs"
    DIFFERENT_LENGTH = "different_length"
    DIFFERENT_JURISDICTION = "different_jurisdiction"
    UNPLACED = "unplaced"
    UNREADABLE = "unreadable"
    DUPLICATE = "duplicate"
    OUTSIDE = "outside"
    ZERO_LENGTH = "zero_length"

    @property
    def label(self) -> str:
        return _LABELS.get(self.value, super().label)


_LABELS = {
    "only_ours": "Only on the bill",
    "only_theirs": "Only in the file",
    "unplaced": "Cannot be placed",
    "outside": "Another period or account",
}
DIFFERENCES = tuple(FindingKind)[:4]
SET_ASIDE = (FindingKind.UNREADABLE, FindingKind.DUPLICATE, FindingKind.OUTSIDE, FindingKind.ZERO_LENGTH)


def upload_path(_record: models.Model, _name: str) -> str:
    return f"crosscheck/uploads/{uuid4().hex}"


class RecordsJob(TenantModel):
    kinds: ClassVar[tuple[FindingKind, ...]]

    name = models.CharField("file", max_length=200)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField("SHA-256", max_length=64)
    upload = models.FileField(upload_to=upload_path)
    time_zone = models.CharField(max_length=60, help_text="Of the starts that name none.")
    uploaded_at = models.DateTimeField()
    uploaded_by = models.CharField(max_length=254, blank=True)

    status = models.CharField(max_length=10, choices=JobStatus.choices(), default=JobStatus.WORKING.value)
    stage = models.CharField(max_length=60, default="Waiting to start")
    percent_done = models.PositiveSmallIntegerField(default=0)
    attempts = models.PositiveSmallIntegerField(default=0)
    active_at = models.DateTimeField(null=True)
    refusal = models.TextField(blank=True)

    counts = models.JSONField(default=dict)
    warnings = models.JSONField(default=list, help_text="Reasons to doubt the result.")
    notes = models.JSONField(default=list)
    findings_path = models.CharField(max_length=100, blank=True)

    class Meta:
        abstract = True

    @property
    def done(self) -> bool:
        return self.status == JobStatus.DONE

    @property
    def working(self) -> bool:
        return self.status == JobStatus.WORKING

    @property
    def carrier_id(self) -> int:
        raise NotImplementedError


class BillCheck(RecordsJob):
    carrier_path = "invoice__account__carrier"
    kinds = (*DIFFERENCES, *SET_ASIDE)

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="bill_checks")
    start_tolerance = models.PositiveSmallIntegerField(help_text="In seconds.")
    duration_tolerance = models.PositiveSmallIntegerField(help_text="In seconds.")

    overbilled_cents = models.PositiveBigIntegerField(null=True)
    underbilled_cents = models.PositiveBigIntegerField(null=True)
    true_ups_seen = models.PositiveIntegerField(default=0, help_text="How many the invoice had when it was priced.")
    # Not a foreign key, since the books do not know that disputes exist.
    dispute_id = models.PositiveBigIntegerField("dispute", null=True, unique=True)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"Bill check {self.pk}"

    @property
    def carrier_id(self) -> int:
        return self.invoice.account.carrier_id

    @property
    def net_cents(self) -> int | None:
        """Above zero when the bill is too high."""
        return None if self.overbilled_cents is None else self.overbilled_cents - (self.underbilled_cents or 0)


class CheckedLine(models.Model):
    """One charge as it is billed, and as the carrier's records would have it."""

    bill_check = models.ForeignKey(BillCheck, models.PROTECT, related_name="lines")
    line = models.ForeignKey(
        InvoiceLine, models.PROTECT, null=True, related_name="+", help_text="None for a charge that the bill lacks."
    )
    description = models.CharField(max_length=300)
    about = models.CharField(max_length=300, blank=True)
    unit = models.CharField(max_length=20, blank=True)
    billed_quantity = models.BigIntegerField(null=True)
    their_quantity = models.BigIntegerField(null=True)
    billed_cents = models.BigIntegerField()
    their_cents = models.BigIntegerField()

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.description

    @property
    def number(self) -> int | None:
        return self.line.number if self.line else None

    @property
    def calls(self) -> str:
        """Its group of calls: `about` without the jurisdiction. Blank for a tax."""
        return self.about.partition(" · ")[2]

    @property
    def difference_cents(self) -> int:
        """Above zero when the bill is too high."""
        return self.billed_cents - self.their_cents


def minutes_of(ms: int) -> Decimal:
    return Decimal(round_half_away(Fraction(100 * ms, MS_PER_MINUTE))).scaleb(-2)


@dataclass(frozen=True)
class Measure:
    """The time behind one PIU."""

    factor: Factor
    calls: int = 0
    interstate_ms: int = 0
    intrastate_ms: int = 0
    unknown_ms: int = 0

    @property
    def percent(self) -> int | None:
        known = self.interstate_ms + self.intrastate_ms
        return round_half_away(Fraction(100 * self.interstate_ms, known)) if known else None

    @property
    def minutes(self) -> dict[str, Decimal]:
        return {name: minutes_of(getattr(self, f"{name}_ms")) for name in ("interstate", "intrastate", "unknown")}


class PiuStudy(RecordsJob):
    kinds = (FindingKind.UNPLACED, *SET_ASIDE)

    account = models.ForeignKey(Account, models.PROTECT, related_name="piu_studies")
    quarter = models.DateField(help_text="Its first day.")

    totals = models.JSONField(default=dict, help_text="By traffic: calls, and milliseconds by jurisdiction.")
    undirected_ms = models.PositiveBigIntegerField(default=0, help_text="Of the calls whose direction is not known.")
    report = models.OneToOneField(FactorReport, models.PROTECT, null=True, related_name="piu_study")

    class Meta:
        ordering = ("-id",)
        verbose_name = "PIU study"
        verbose_name_plural = "PIU studies"

    def __str__(self) -> str:
        return f"PIU study {self.pk}"

    @property
    def carrier_id(self) -> int:
        return self.account.carrier_id

    @property
    def last_day(self) -> date:
        return add_months(self.quarter, 3) - ONE_DAY

    @property
    def quarter_name(self) -> str:
        return quarter_name(self.quarter)

    @property
    def measures(self) -> list[Measure]:
        return [Measure(Factor.piu_for(each), **self.totals.get(each, {})) for each in Traffic if self.done]

    @property
    def percents(self) -> dict[Factor, int]:
        return {each.factor: each.percent for each in self.measures if each.percent is not None}

    @property
    def undirected_minutes(self) -> Decimal:
        return minutes_of(self.undirected_ms)


def quarter_name(quarter: date) -> str:
    return f"{quarter.year}-Q{(quarter.month + 2) // 3}"
