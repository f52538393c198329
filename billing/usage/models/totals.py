"""What the calls add up to, and what staff make of that."""

from django.db import models

from billing.accounts.models import Account, Office
from billing.usage.models.imports import CallBatch
from tariffs.rules.calendar import format_day
from tariffs.vocabulary import Route, Term, Traffic


class UsageLot(models.Model):
    """One batch's calls of one account and month. A bill takes whole lots, so no call is billed twice or in part."""

    batch = models.ForeignKey(CallBatch, models.PROTECT, related_name="lots")
    account = models.ForeignKey(Account, models.PROTECT, related_name="usage_lots")
    month = models.DateField()
    billed_in = models.DateField(null=True, help_text="The month of the bill that carries these calls.")
    purged = models.DateField(null=True, help_text="When the calls were removed from the files. Their totals stay.")

    class Meta:
        constraints = (models.UniqueConstraint(fields=("batch", "account", "month"), name="one_lot_a_month"),)
        indexes = (models.Index(fields=("account", "billed_in"), name="lots_of_a_bill"),)

    def __str__(self) -> str:
        return f"{self.account} {self.month:%Y-%m}, batch {self.batch_id}"


class DailyTotal(models.Model):
    # No constraints: PostgreSQL's check of each row took a third of an import's time. `verify` finds a stray total.
    lot = models.ForeignKey(UsageLot, models.PROTECT, related_name="totals", db_constraint=False)
    office = models.ForeignKey(Office, models.PROTECT, related_name="daily_totals", db_constraint=False)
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


class LineTotal(models.Model):
    """What a lot of retail calls adds up to. A bill prices the stored calls themselves."""

    lot = models.ForeignKey(UsageLot, models.PROTECT, related_name="line_totals")
    line = models.CharField(max_length=10)
    service = models.CharField(max_length=60)
    first_day = models.DateField()
    last_day = models.DateField()
    calls = models.BigIntegerField()
    duration_ms = models.BigIntegerField()

    def __str__(self) -> str:
        return f"{self.line} {self.service}"


class DailyUsage(DailyTotal):
    """Gives the page of minutes a place in the admin, and a permission."""

    class Meta:
        proxy = True
        verbose_name = verbose_name_plural = "minutes by day and office"
        default_permissions = ("view",)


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


class Anomaly(Term):
    MISSING = "no_calls"
    DROP = "sudden_drop"
    RISE = "sudden_rise"


class UsageFlag(models.Model):
    """Days in a row on which an office's minutes are far from its usual ones. It goes when they no longer are."""

    office = models.ForeignKey(Office, models.CASCADE, related_name="usage_flags")
    kind = models.CharField(max_length=12, choices=Anomaly.choices())
    first_day = models.DateField()
    last_day = models.DateField()
    minutes = models.BigIntegerField()
    usual_minutes = models.BigIntegerField()
    explanation = models.TextField(blank=True, help_text="Once it is explained, it leaves the queue.")
    explained_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("first_day", "office__clli")
        constraints = (models.UniqueConstraint(fields=("office", "first_day"), name="one_flag_from_a_day"),)

    def __str__(self) -> str:
        days = format_day(self.first_day)
        if self.last_day > self.first_day:
            days += f" to {format_day(self.last_day)}"
        return f"{Anomaly(self.kind).label} at {self.office}, {days}"
