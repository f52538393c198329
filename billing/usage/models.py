"""SQL holds the index and the totals. The calls themselves are in Parquet files: see store.py."""

from django.db import models

from billing.accounts.models import Account, Office
from tariffs.vocabulary import Route, Term, Traffic


class ImportStatus(Term):
    WAITING = "waiting"
    IMPORTED = "imported"
    REFUSED = "refused"


class HoldCause(Term):
    UNKNOWN_OFFICE = "unknown_office"
    NO_ACCOUNT = "no_account"
    INVALID_TARIFF = "invalid_tariff"
    BEFORE_FIRST_RATES = "before_first_rates"


class CallImport(models.Model):
    name = models.CharField("file", max_length=255)
    upload = models.FileField(upload_to="uploads/calls/%Y/%m", blank=True, max_length=400)
    sha256 = models.CharField("SHA-256", max_length=64, blank=True)
    status = models.CharField(max_length=10, choices=ImportStatus.choices(), default=ImportStatus.WAITING.value)
    message = models.TextField(blank=True)
    received_at = models.DateTimeField()
    imported_by = models.CharField(max_length=254, blank=True)
    read = models.PositiveBigIntegerField(default=0)
    accepted = models.PositiveBigIntegerField(default=0, help_text="Held calls count as accepted.")
    duplicate = models.PositiveBigIntegerField(default=0)
    rejected = models.PositiveBigIntegerField(default=0)
    reviewed = models.BooleanField(default=False, help_text="Staff have dealt with its rejected rows or its refusal.")

    class Meta:
        ordering = ("-id",)
        constraints = (
            models.CheckConstraint(
                condition=models.Q(read=models.F("accepted") + models.F("duplicate") + models.F("rejected")),
                name="every_row_is_accounted_for",
            ),
        )

    def __str__(self) -> str:
        return f"Import {self.pk} ({self.name})"

    @property
    def held(self) -> int:
        return HeldCalls.objects.filter(batch__call_import=self).aggregate(calls=models.Sum("calls"))["calls"] or 0


class CallBatch(models.Model):
    """One pass over an import's rows: the first, or a later one that releases held calls."""

    call_import = models.ForeignKey(CallImport, models.PROTECT, related_name="batches")

    def __str__(self) -> str:
        return f"Batch {self.pk} of {self.call_import}"


class PartKind(Term):
    PLACED = "placed"
    HELD = "held"
    SET_ASIDE = "set_aside"


class CallPart(models.Model):
    """A Parquet file. One that has no row here was never committed and counts for nothing."""

    batch = models.ForeignKey(CallBatch, models.PROTECT, related_name="parts")
    kind = models.CharField(max_length=10, choices=PartKind.choices())
    utc_day = models.DateField(null=True, db_index=True)
    path = models.CharField(max_length=200, unique=True)
    rows = models.PositiveBigIntegerField()

    def __str__(self) -> str:
        return self.path


class HeldCalls(models.Model):
    batch = models.ForeignKey(CallBatch, models.PROTECT, related_name="held_calls")
    cause = models.CharField(max_length=20, choices=HoldCause.choices())
    end_office = models.CharField(max_length=40)
    cic = models.CharField("CIC", max_length=4)
    first_day = models.DateField()
    last_day = models.DateField()
    calls = models.PositiveBigIntegerField()
    duration_ms = models.PositiveBigIntegerField()

    class Meta:
        verbose_name = "group of held calls"
        verbose_name_plural = "held calls"

    def __str__(self) -> str:
        return f"{self.calls:,} calls of CIC {self.cic} at {self.end_office}"


class UsageLot(models.Model):
    """One batch's calls of one account and month. A bill takes whole lots, so no call is billed twice or in part."""

    batch = models.ForeignKey(CallBatch, models.PROTECT, related_name="lots")
    account = models.ForeignKey(Account, models.PROTECT, related_name="usage_lots")
    month = models.DateField()
    billed_in = models.DateField(null=True, help_text="The month of the bill that carries these calls.")

    class Meta:
        constraints = (models.UniqueConstraint(fields=("batch", "account", "month"), name="one_lot_a_month"),)
        indexes = (models.Index(fields=("account", "billed_in"), name="lots_of_a_bill"),)

    def __str__(self) -> str:
        return f"{self.account} {self.month:%Y-%m}, batch {self.batch_id}"


class DailyTotal(models.Model):
    lot = models.ForeignKey(UsageLot, models.PROTECT, related_name="totals")
    office = models.ForeignKey(Office, models.PROTECT, related_name="daily_totals")
    day = models.DateField()
    traffic = models.CharField(max_length=12, choices=Traffic.choices())
    route = models.CharField(max_length=6, choices=Route.choices())
    calls = models.BigIntegerField()
    interstate_ms = models.BigIntegerField()
    intrastate_ms = models.BigIntegerField()
    unknown_ms = models.BigIntegerField()
    presumed_ms = models.BigIntegerField()

    def __str__(self) -> str:
        return f"{self.office} {self.day} {self.traffic} {self.route}"


class UsageEstimate(models.Model):
    """Stands in for one account's lost recordings at one office, within one month."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="usage_estimates")
    office = models.ForeignKey(Office, models.PROTECT, related_name="+")
    first_day = models.DateField()
    last_day = models.DateField()
    basis = models.TextField()
    totals = models.JSONField(help_text="Traffic, route, calls, and milliseconds by jurisdiction.")
    recorded_calls = models.BigIntegerField(help_text="Of those days, when the estimate was made.")
    entered_by = models.CharField(max_length=254, blank=True)
    billed_in = models.DateField(null=True, help_text="The month of the bill that carries it.")
    withdrawn = models.DateField(null=True)

    class Meta:
        ordering = ("-first_day", "-id")

    def __str__(self) -> str:
        return f"Estimate for {self.account} at {self.office}, {self.first_day} to {self.last_day}"


class ImportLock(models.Model):
    """Its one row is locked while calls are stored, so that two imports cannot both accept the same call."""

    def __str__(self) -> str:
        return "Import lock"
