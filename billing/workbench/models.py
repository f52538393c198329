from django.db import models

from tariffs.vocabulary import Term


class FilingStatus(Term):
    DRAFT = "draft"
    PUBLISHED = "published"
    DISCARDED = "discarded"


class Filing(models.Model):
    """An uploaded tariff file or dated revision. It bills nothing until it is published."""

    name = models.CharField("file", max_length=200)
    code = models.CharField("tariff", max_length=60)
    is_revision = models.BooleanField("dated revision")
    text = models.TextField()
    status = models.CharField(max_length=10, choices=FilingStatus.choices(), default=FilingStatus.DRAFT.value)
    uploaded_at = models.DateTimeField()
    uploaded_by = models.CharField(max_length=254, blank=True)
    published_at = models.DateTimeField(null=True, blank=True)
    published_by = models.CharField(max_length=254, blank=True)
    replaced_text = models.TextField(blank=True, help_text="The operator's file that this one took the place of.")
    changes = models.JSONField(default=list, blank=True, help_text="What publishing it changed.")

    class Meta:
        ordering = ("-id",)
        verbose_name_plural = "tariffs and filings"

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"

    @property
    def is_draft(self) -> bool:
        return self.status == FilingStatus.DRAFT
