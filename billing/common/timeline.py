"""A record of who did what, for the things that carriers and staff move along together."""

from django.db import models

from billing.common.append_only import AppendOnly


class TimelineEvent(AppendOnly):
    title = models.CharField(max_length=80)
    day = models.DateField("date")
    by = models.CharField(max_length=254, blank=True)
    by_staff = models.BooleanField()
    summary = models.TextField(blank=True, help_text="What the step did, in the product's words.")
    text = models.TextField(blank=True, help_text="What its author wrote.")

    class Meta:
        abstract = True
        ordering = ("id",)

    def __str__(self) -> str:
        return self.title
