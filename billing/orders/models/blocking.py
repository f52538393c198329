from django.db import models

from billing.accounts.models import Account


class BlockingNotice(models.Model):
    """Tells a carrier that its trunks overflow, and that it must order more."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="blocking_notices")
    trunk_group = models.CharField(max_length=120)
    sent = models.DateField()
    order_by = models.DateField()
    section = models.CharField("tariff section", max_length=40)
    sent_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("-order_by", "-id")

    def __str__(self) -> str:
        return f"Blocking notice to {self.account}"
