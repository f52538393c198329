from django.db import models

from billing.accounts.models import Account
from billing.common.append_only import AppendOnly
from billing.common.tenancy import TenantModel
from billing.ledger.models import PendingCharge


class LineCount(TenantModel):
    """Multi-line business lines presubscribed to the carrier. It stands until a later month has a count."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="line_counts")
    month = models.DateField()
    lines = models.PositiveIntegerField()
    entered = models.DateField()
    entered_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("-month", "account")
        constraints = (models.UniqueConstraint(fields=("account", "month"), name="one_line_count_a_month"),)

    def __str__(self) -> str:
        return f"{self.lines:,} lines of {self.account}, {self.month:%B %Y}"


class PicChange(AppendOnly, TenantModel):
    account = models.ForeignKey(Account, models.PROTECT, related_name="pic_changes")
    day = models.DateField("date")
    telephone_number = models.CharField(max_length=10)
    first_selection = models.BooleanField()
    carrier_pays = models.BooleanField()
    charge = models.ForeignKey(PendingCharge, models.PROTECT, null=True, related_name="pic_changes")

    class Meta:
        ordering = ("-day", "-id")
        verbose_name = "PIC change"
        constraints = (
            models.UniqueConstraint(fields=("account", "day", "telephone_number"), name="each_pic_change_once"),
        )

    def __str__(self) -> str:
        return f"PIC change of {self.day} on {self.account}"


class NameRequest(TenantModel):
    """A request for the billing name and address (BNA) behind telephone numbers."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="name_requests")
    numbers = models.JSONField()
    recipient = models.CharField("authorized recipient", max_length=200)
    mechanized = models.BooleanField()
    received = models.DateField()
    requested_by = models.CharField(max_length=254, blank=True)
    due = models.DateField()
    section = models.CharField("tariff section", max_length=40)
    answered = models.DateField(null=True)
    answered_by = models.CharField(max_length=254, blank=True)
    answers = models.JSONField(default=dict, help_text="Name and address, by number.")

    class Meta:
        ordering = ("-id",)
        verbose_name = "billing name request"

    def __str__(self) -> str:
        return f"Billing name request {self.pk}"

    @property
    def results(self) -> list[dict[str, str]]:
        """A number that is not on the company's records has a blank name."""
        return [
            {"telephone_number": number, "name": "", "address": ""} | self.answers.get(number, {})
            for number in self.numbers
        ]
