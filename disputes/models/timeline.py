from uuid import uuid4

from django.db import models

from billing.common.append_only import AppendOnly
from billing.common.tenancy import TenantModel
from disputes.models.disputes import Dispute
from tariffs.vocabulary import Term


class EventKind(Term):
    FILED = "filed"
    MESSAGE = "message"
    STAFF_NOTE = "staff_note"
    WITHDRAWN = "withdrawn"
    DECIDED = "decided"
    SETTLEMENT_OFFERED = "settlement_offered"
    SETTLEMENT_DECLINED = "settlement_declined"
    SETTLEMENT_ACCEPTED = "settlement_accepted"
    REVIEW_REQUESTED = "review_requested"
    APPEALED = "appealed"


class DisputeEvent(AppendOnly, TenantModel):
    carrier_path = "dispute__invoice__account__carrier"
    carrier_sees = ~models.Q(kind=EventKind.STAFF_NOTE.value)

    dispute = models.ForeignKey(Dispute, models.PROTECT, related_name="events")
    kind = models.CharField(max_length=24, choices=EventKind.choices())
    day = models.DateField("date")
    by = models.CharField(max_length=254, blank=True)
    by_staff = models.BooleanField()
    summary = models.CharField(max_length=500, blank=True, help_text="What the step did, in the product's words.")
    text = models.TextField(blank=True, help_text="What its author wrote.")

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return f"{self.dispute}: {self.get_kind_display().lower()}"


def _unguessable_path(_attachment: models.Model, _name: str) -> str:
    return f"attachments/{uuid4().hex}"


class Attachment(AppendOnly, TenantModel):
    carrier_path = "event__dispute__invoice__account__carrier"
    carrier_sees = ~models.Q(event__kind=EventKind.STAFF_NOTE.value)

    event = models.ForeignKey(DisputeEvent, models.PROTECT, related_name="attachments")
    name = models.CharField(max_length=200)
    size = models.PositiveBigIntegerField()
    file = models.FileField(upload_to=_unguessable_path)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.name
