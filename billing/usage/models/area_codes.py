from django.db import models


class AreaCode(models.Model):
    """A row of NANPA's report. It goes before the table that Meetpoint ships with."""

    code = models.CharField(max_length=3, unique=True)
    region = models.CharField(
        max_length=2, blank=True, help_text="A state or territory; -- for another country; blank for no place."
    )
    report_date = models.DateField()

    class Meta:
        ordering = ("code",)

    def __str__(self) -> str:
        return self.code


class Exchange(models.Model):
    prefix = models.CharField("NPA-NXX", max_length=6, unique=True)
    lata = models.CharField("LATA", max_length=5)

    class Meta:
        ordering = ("prefix",)
        verbose_name = verbose_name_plural = "LATAs by prefix"

    def __str__(self) -> str:
        return self.prefix
