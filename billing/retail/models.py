from datetime import date

from django.db import models

from billing.accounts.models import Account
from billing.charges.models import Service
from billing.common.tenancy import TenantModel
from billing.common.timeline import TimelineEvent
from billing.ledger.models import PendingCharge
from tariffs.rules.termination import term_ends
from tariffs.vocabulary import Term, format_number


class RetailKind(Term):
    ADD = "add"
    DISCONNECT = "disconnect"
    SUSPEND = "suspend"
    RESTORE = "restore"


class RetailStatus(Term):
    SUBMITTED = "submitted"
    CONFIRMED = "confirmed"
    COMPLETED = "completed"
    REJECTED = "rejected"
    CANCELLED = "cancelled"


OPEN = (RetailStatus.SUBMITTED, RetailStatus.CONFIRMED)


class RetailOrder(TenantModel):
    """A business customer's request for lines and features, or about those that it has."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="retail_orders")
    kind = models.CharField(max_length=12, choices=RetailKind.choices())
    status = models.CharField(max_length=12, choices=RetailStatus.choices(), default=RetailStatus.SUBMITTED.value)
    line = models.CharField(max_length=10, blank=True, help_text="The telephone number that it is about, if any.")
    ordered = models.DateField()
    ordered_by = models.CharField(max_length=254, blank=True)
    wanted = models.DateField("wanted on")
    confirmed_date = models.DateField(null=True, blank=True)
    done = models.DateField("done on", null=True, blank=True)
    remarks = models.TextField(blank=True, max_length=2000)
    started = models.ManyToManyField(Service, blank=True, related_name="retail_origins")
    charges = models.ManyToManyField(PendingCharge, blank=True, related_name="retail_orders")

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"Order R-{self.pk}"

    @property
    def is_open(self) -> bool:
        return self.status in OPEN

    @property
    def what(self) -> str:
        items = [str(item) for item in self.items.all()]
        listed = ", ".join(items[:3]) + (f" and {len(items) - 3} more" if len(items) > 3 else "")
        return f"{self.get_kind_display()} {listed}" + (f", on {format_number(self.line)}" if self.line else "")


class RetailItem(models.Model):
    order = models.ForeignKey(RetailOrder, models.PROTECT, related_name="items")
    element = models.CharField(max_length=60)
    name = models.CharField(max_length=120)
    quantity = models.PositiveIntegerField()
    service = models.ForeignKey(
        Service, models.PROTECT, null=True, related_name="retail_items", help_text="None for something new."
    )

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.name if self.quantity == 1 else f"{self.quantity:,} × {self.name}"


class RetailEvent(TimelineEvent):
    order = models.ForeignKey(RetailOrder, models.PROTECT, related_name="events")


class Construction(models.Model):
    """A written agreement that a customer who leaves early pays for what was built for it."""

    service = models.ForeignKey(Service, models.PROTECT, related_name="constructions")
    reference = models.CharField("agreement", max_length=60)
    cost_cents = models.PositiveBigIntegerField()
    salvage_cents = models.PositiveBigIntegerField()
    first_day = models.DateField("term starts")
    term_months = models.PositiveSmallIntegerField()
    entered_by = models.CharField(max_length=254, blank=True)
    settled = models.DateField(null=True, blank=True)
    charge = models.OneToOneField(PendingCharge, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ("-id",)
        verbose_name = "construction agreement"

    def __str__(self) -> str:
        return f"Construction agreement {self.reference}"

    @property
    def term_ends(self) -> date:
        return term_ends(self.first_day, self.term_months)
