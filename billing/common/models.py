from django.db import models

from billing.common.append_only import AppendOnly


class TariffFile(AppendOnly):
    """One version of a tariff file or a dated revision. The last row of each name is the one in force."""

    name = models.CharField(max_length=400, help_text="As it would be within the tariff folder.")
    text = models.TextField(blank=True, help_text="Empty when the file is withdrawn.")
    sha256 = models.CharField(max_length=64, help_text="Of the bytes that it was read from.")

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.name
