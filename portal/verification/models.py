from django.db import models


class Verification(models.Model):
    day = models.DateField("date", unique=True)
    faults = models.TextField(blank=True)

    class Meta:
        ordering = ("-day",)
        verbose_name = "nightly check of the books"
        verbose_name_plural = "nightly checks of the books"

    def __str__(self) -> str:
        return f"Check of {self.day}"
