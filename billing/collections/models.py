from django.db import models

from billing.accounts.models import Account
from billing.common.append_only import AppendOnly
from billing.common.tenancy import TenantModel
from tariffs.rules.calendar import format_moment
from tariffs.vocabulary import Term


class Stage(Term):
    REMINDING = "reminding"
    ON_NOTICE = "on_notice"
    SUSPENDED = "suspended"
    CLOSED = "closed"


class StepKind(Term):
    REMINDER = "reminder"
    SUSPENSION_NOTICE = "suspension_notice"
    SUSPENDED = "suspended"
    RESTORED = "restored"
    PAUSED = "paused"
    TERMINATED = "terminated"


class CollectionCase(TenantModel):
    """From an account's first reminder until nothing is overdue and service is on."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="collection_cases")
    opened = models.DateField()
    stage = models.CharField(max_length=12, choices=Stage.choices(), default=Stage.REMINDING.value)
    reminders_sent = models.PositiveSmallIntegerField(default=0)
    next_mail = models.DateField("next reminder or notice", null=True, blank=True)
    notice_ends = models.DateTimeField(null=True, blank=True)
    noticed = models.JSONField(
        default=dict, help_text="By invoice in the notice: the cents open on it that were not demanded."
    )
    toll_only = models.BooleanField("only toll service is suspended", default=False)
    counts_disputed = models.BooleanField(default=False)
    closed = models.DateField(null=True, blank=True)

    class Meta:
        ordering = ("-id",)
        constraints = (
            models.UniqueConstraint(fields=("account",), condition=models.Q(closed=None), name="one_open_case"),
        )

    def __str__(self) -> str:
        return f"Collection on {self.account}"

    @property
    def notice_ends_in_words(self) -> str:
        return format_moment(self.notice_ends, self.account.time_zone) if self.notice_ends else ""


class CollectionStep(AppendOnly):
    case = models.ForeignKey(CollectionCase, models.PROTECT, related_name="steps")
    kind = models.CharField(max_length=20, choices=StepKind.choices())
    day = models.DateField("date")
    cents = models.BigIntegerField()
    note = models.CharField(max_length=500, blank=True)
    by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.get_kind_display()
