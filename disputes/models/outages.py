from django.db import models

from billing.accounts.models import Account
from billing.charges.models import Service
from billing.common.tenancy import TenantModel
from billing.ledger.models import PendingCharge
from tariffs.rules.calendar import format_moment
from tariffs.rules.outages import Outage
from tariffs.vocabulary import Term


class OutageStatus(Term):
    SUBMITTED = "submitted"
    GRANTED = "granted"
    DENIED = "denied"


class OutageClaim(TenantModel):
    carrier_path = "service__account__carrier"

    service = models.ForeignKey(Service, models.PROTECT, related_name="outage_claims")
    start = models.DateTimeField()
    end = models.DateTimeField()
    ticket = models.CharField("trouble ticket", max_length=40, blank=True)
    description = models.TextField(max_length=4000, blank=True)
    received = models.DateField()
    filed_by = models.CharField(max_length=254, blank=True)

    status = models.CharField(max_length=12, choices=OutageStatus.choices(), default=OutageStatus.SUBMITTED.value)
    cents = models.BigIntegerField(help_text="The credit: an estimate until the claim is decided.")
    steps = models.JSONField(default=list, blank=True)
    credit = models.OneToOneField(PendingCharge, models.PROTECT, null=True, blank=True, related_name="+")
    decided = models.DateField(null=True, blank=True)
    decided_by = models.CharField(max_length=254, blank=True)
    decision = models.TextField(blank=True)

    class Meta:
        ordering = ("-received", "-id")

    def __str__(self) -> str:
        return f"Outage claim {self.pk}"

    @property
    def account(self) -> Account:
        return self.service.account

    @property
    def outage(self) -> Outage:
        return Outage(self.start, self.end)

    @property
    def period(self) -> str:
        return " to ".join(format_moment(moment, self.account.time_zone) for moment in (self.start, self.end))
