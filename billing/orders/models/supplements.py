from django.db import models

from billing.common.tenancy import TenantModel
from billing.orders.models.orders import ServiceOrder
from tariffs.vocabulary import Term


class SupplementKind(Term):
    DATE_CHANGE = "date_change"
    EXPEDITE = "expedite"
    DESIGN_CHANGE = "design_change"
    MORE_TRUNKS = "more_trunks"
    FEWER_TRUNKS = "fewer_trunks"
    CANCELLATION = "cancellation"


class SupplementStatus(Term):
    WAITING = "waiting"
    AWAITING_WRITING = "awaiting_writing"
    COST_TO_FOLLOW = "cost_to_follow"
    DONE = "done"
    DECLINED = "declined"
    LAPSED = "lapsed"


class Supplement(TenantModel):
    carrier_path = "order__account__carrier"

    order = models.ForeignKey(ServiceOrder, models.PROTECT, related_name="supplements")
    number = models.PositiveSmallIntegerField()
    kind = models.CharField(max_length=14, choices=SupplementKind.choices())
    status = models.CharField(max_length=16, choices=SupplementStatus.choices())
    received = models.DateField()
    wanted = models.DateField("desired due date", null=True)
    trunks_before = models.PositiveIntegerField()
    trunks = models.PositiveIntegerField(help_text="What the order would then have.")
    bhmc = models.PositiveIntegerField("BHMC", null=True)
    design = models.JSONField(default=dict)
    text = models.TextField(blank=True)
    deadline = models.DateField()

    class Meta:
        ordering = ("id",)
        constraints = (models.UniqueConstraint(fields=("order", "number"), name="supplements_numbered_once"),)

    def __str__(self) -> str:
        return f"Supplement {self.number} to order {self.order.pon}"
