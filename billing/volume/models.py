from django.db import models

from billing.accounts.models import Account
from billing.contracts.models import ContractRate


class VolumeReview(models.Model):
    """Whether a year's payments earned an account the tariff's volume rate for the year after."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="volume_reviews")
    year = models.PositiveSmallIntegerField("payments of")
    element = models.CharField(max_length=60)
    judged = models.DateField()
    paid_cents = models.BigIntegerField()
    late_bills = models.TextField("bills not paid in full on time", blank=True)
    rate = models.OneToOneField(ContractRate, models.PROTECT, null=True, related_name="+", verbose_name="rate earned")

    class Meta:
        ordering = ("-year", "account")
        constraints = (models.UniqueConstraint(fields=("account", "year", "element"), name="one_volume_review_a_year"),)

    def __str__(self) -> str:
        return f"{self.year} volume review of {self.account}"
