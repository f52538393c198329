from django.db import models

from billing.common.append_only import AppendOnly
from billing.orders.models.orders import ServiceOrder
from tariffs.rules.money import format_money
from tariffs.vocabulary import Term


class AdvanceKind(Term):
    RECEIVED = "received"
    REVERSED = "reversed"
    CREDITED = "credited"
    FORFEITED = "forfeited"


class AdvanceMove(AppendOnly):
    """What the company holds for an advance order is the sum of these. It is no part of the account's balance."""

    order = models.ForeignKey(ServiceOrder, models.PROTECT, related_name="advance_moves")
    kind = models.CharField(max_length=10, choices=AdvanceKind.choices())
    day = models.DateField("date")
    cents = models.BigIntegerField()
    reference = models.CharField(max_length=60, blank=True)
    entered_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return f"{format_money(abs(self.cents))} {self.kind} on {self.day}"
