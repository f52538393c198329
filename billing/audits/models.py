from datetime import date

from django.db import models

from billing.accounts.models import Account
from billing.common.tenancy import TenantModel
from billing.common.timeline import TimelineEvent
from billing.common.uploads import KeptFile
from billing.factors.models import FactorReport, FactorValue, PiuHold
from billing.invoices.models import TrueUp
from tariffs.schema.factors import Audits
from tariffs.vocabulary import Factor, Term


class Subject(Term):
    PIU = "piu"
    PVU = "pvu"

    @property
    def label(self) -> str:
        return self.name


def audit_terms(account: Account, subject: str, day: date) -> Audits | None:
    terms = account.access_tariff.report_terms(Factor.PVU_A if subject == Subject.PVU else Factor.PIU_ORIGINATING, day)
    return terms.audits if terms else None


class AuditStatus(Term):
    OPEN = "open"
    RECORDS_IN = "records_in"
    CLOSED = "closed"


class Audit(TenantModel):
    account = models.ForeignKey(Account, models.PROTECT, related_name="audits")
    subject = models.CharField(max_length=3, choices=Subject.choices())
    asked_by_carrier = models.BooleanField("asked for by the carrier", help_text="Then the company gives the records.")
    first_month = models.DateField("from the bill of")
    last_month = models.DateField("to the bill of")
    contested = models.ForeignKey(
        FactorReport, models.PROTECT, null=True, related_name="+", verbose_name="contested report"
    )
    section = models.CharField("tariff section", max_length=40)
    opened = models.DateField()
    records_due = models.DateField(null=True)
    records_received = models.DateField(null=True)
    hold = models.OneToOneField(PiuHold, models.PROTECT, null=True, related_name="+")
    status = models.CharField(max_length=10, choices=AuditStatus.choices(), default=AuditStatus.OPEN.value)
    overdue_notice = models.DateField(null=True)
    closed = models.DateField(null=True)
    finding = models.TextField(blank=True)
    true_ups = models.ManyToManyField(TrueUp, related_name="audits")

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"{Subject(self.subject).label} audit {self.pk}"

    @property
    def terms(self) -> Audits | None:
        return audit_terms(self.account, self.subject, self.opened)

    def overdue(self, today: date) -> bool:
        return self.status == AuditStatus.OPEN and self.records_due is not None and today > self.records_due


class AuditEvent(TimelineEvent):
    audit = models.ForeignKey(Audit, models.PROTECT, related_name="events")


class AuditFile(KeptFile, TenantModel):
    carrier_path = "event__audit__account__carrier"

    event = models.ForeignKey(AuditEvent, models.PROTECT, related_name="attachments")


class FlagKind(Term):
    JUMP = "jump"
    GAP = "gap"


class FactorFlag(TenantModel):
    """A reported PIU that deserves a look."""

    carrier_path = "value__report__account__carrier"

    value = models.ForeignKey(FactorValue, models.PROTECT, related_name="flags")
    kind = models.CharField(max_length=4, choices=FlagKind.choices())
    raised = models.DateField()
    explanation = models.CharField(max_length=300)
    audit = models.ForeignKey(Audit, models.PROTECT, null=True, related_name="flags")
    dismissed_because = models.CharField(max_length=500, blank=True)

    class Meta:
        ordering = ("raised", "id")
        verbose_name = "flagged factor"
        constraints = (models.UniqueConstraint(fields=("value", "kind"), name="each_flag_once"),)

    def __str__(self) -> str:
        return f"{self.get_kind_display()} in {self.value}"

    @property
    def waiting(self) -> bool:
        return self.audit_id is None and not self.dismissed_because
