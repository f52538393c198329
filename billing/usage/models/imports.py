"""SQL holds the index and the totals. The calls themselves are in Parquet files: see store.py."""

from django.db import models

from billing.common.steps import counted
from billing.usage.models.sources import CallSource, TrunkField
from tariffs.vocabulary import Term


class ImportStatus(Term):
    WAITING = "waiting"
    IMPORTED = "imported"
    REFUSED = "refused"
    WITHDRAWN = "withdrawn"


class HoldCause(Term):
    UNKNOWN_TRUNK = "unknown_trunk"
    UNKNOWN_OFFICE = "unknown_office"
    UNKNOWN_LINE = "unknown_line"
    UNPRICED_SERVICE = "unpriced_service"
    NO_ACCOUNT = "no_account"
    INVALID_TARIFF = "invalid_tariff"
    BEFORE_FIRST_RATES = "before_first_rates"


class CallImport(models.Model):
    name = models.CharField("file", max_length=255)
    upload = models.FileField(upload_to="uploads/calls/%Y/%m", blank=True, max_length=400)
    source = models.ForeignKey(CallSource, models.PROTECT, null=True, blank=True, related_name="imports")
    retail = models.BooleanField("retail calls", default=False)
    sha256 = models.CharField("SHA-256", max_length=64, blank=True)
    status = models.CharField(max_length=10, choices=ImportStatus.choices(), default=ImportStatus.WAITING.value)
    message = models.TextField(blank=True)
    received_at = models.DateTimeField()
    imported_by = models.CharField(max_length=254, blank=True)
    read = models.PositiveBigIntegerField(default=0)
    accepted = models.PositiveBigIntegerField(default=0, help_text="Held calls count as accepted.")
    duplicate = models.PositiveBigIntegerField(default=0)
    rejected = models.PositiveBigIntegerField(default=0)
    not_access = models.PositiveBigIntegerField(
        "not access traffic", default=0, help_text="Of the rejected rows, those that the source's trunks leave out."
    )
    percent_read = models.PositiveSmallIntegerField(default=0)
    active_at = models.DateTimeField(null=True, blank=True, help_text="When a running import last made progress.")
    attempts = models.PositiveSmallIntegerField(default=0)
    reviewed = models.BooleanField(default=False, help_text="Staff have dealt with its rejected rows or its refusal.")
    purged = models.DateField(
        null=True, blank=True, help_text="When its original file and its duplicate and rejected rows were removed."
    )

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
    def outcome(self) -> str:
        return (
            f"{self.read} read, {self.accepted} accepted ({self.held} held), {self.duplicate} duplicate, "
            f"{self.rejected} rejected"
        )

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
    service = models.CharField(
        max_length=60, blank=True, help_text="Of retail calls, whose line stands in for the office."
    )
    trunk = models.JSONField(
        default=dict, blank=True, help_text="What the rows say, where no trunk of the source fits."
    )
    first_day = models.DateField()
    last_day = models.DateField()
    calls = models.PositiveBigIntegerField()
    duration_ms = models.PositiveBigIntegerField()

    class Meta:
        verbose_name = "group of held calls"
        verbose_name_plural = "held calls"

    def __str__(self) -> str:
        if self.service:
            return f"{counted(self.calls, f'{self.service} call')} on line {self.end_office}"
        if self.cause == HoldCause.UNKNOWN_TRUNK:
            told = [f"{field.label.lower()} {value}" for field in TrunkField if (value := self.trunk.get(field))]
            return f"{counted(self.calls, 'call')} with {', '.join(told) or 'no trunk, context or account code'}"
        return f"{counted(self.calls, 'call')} of CIC {self.cic} at {self.end_office}"


class ImportLock(models.Model):
    """Its one row is locked while calls are stored, so that two imports cannot both accept the same call."""

    def __str__(self) -> str:
        return "Import lock"
