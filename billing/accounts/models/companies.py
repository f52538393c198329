from datetime import date

from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models


class Company(models.Model):
    """A telephone company that issues bills."""

    name = models.CharField(max_length=120, unique=True)
    ocn = models.CharField(
        "OCN", max_length=4, blank=True, validators=[RegexValidator(r"^[A-Z0-9]{4}\Z", "Use 4 capitals or digits.")]
    )
    invoice_prefix = models.CharField(
        max_length=6,
        unique=True,
        validators=[RegexValidator(r"^[A-Z0-9]+\Z", "Use capitals and digits.")],
        help_text="Starts each invoice number. Every company counts its own invoices.",
    )
    remit_to = models.TextField("remit-to address", blank=True, max_length=400)
    billing_email = models.EmailField(blank=True, help_text="Printed on bills, and told of new disputes and orders.")
    billing_phone = models.CharField(max_length=30, blank=True)
    pvu_b = models.PositiveSmallIntegerField(
        "PVU-B",
        validators=[MaxValueValidator(100)],
        help_text=(
            "Whole percent of the company's own minutes that are in IP format. It stands until the first dated PVU-B."
        ),
    )
    approves_bills = models.BooleanField(
        "staff approve each bill",
        default=False,
        help_text=(
            "Each bill then waits until staff have seen it. Without this, bills are issued and mailed by themselves on "
            "the bill day, and an issued bill cannot be changed. Keep it ticked at least until the first bills are out."
        ),
    )
    first_reminder_days = models.PositiveSmallIntegerField(
        default=5, validators=[MinValueValidator(1)], help_text="How many days late a bill is at the first reminder."
    )
    reminders = models.PositiveSmallIntegerField(
        default=2, validators=[MinValueValidator(1)], help_text="How many go out before the suspension notice."
    )
    days_between_notices = models.PositiveSmallIntegerField(default=10, validators=[MinValueValidator(1)])

    class Meta:
        verbose_name_plural = "companies"
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name

    def pvu_b_on(self, day: date) -> int:
        dated = self.pvu_b_values.filter(start__lte=day).order_by("start").last()
        return dated.percent if dated else self.pvu_b


class CompanyPvu(models.Model):
    company = models.ForeignKey(Company, models.PROTECT, related_name="pvu_b_values")
    start = models.DateField("for bills dated from")
    percent = models.PositiveSmallIntegerField(validators=[MaxValueValidator(100)])
    basis = models.TextField(blank=True, max_length=2000)
    entered_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ("company", "-start")
        verbose_name = "dated PVU-B"
        constraints = (models.UniqueConstraint(fields=("company", "start"), name="one_pvu_b_a_day"),)

    def __str__(self) -> str:
        return f"PVU-B {self.percent}% of {self.company} from {self.start}"


class Carrier(models.Model):
    """The tenant: everything that a portal user sees belongs to one carrier."""

    name = models.CharField(max_length=120, unique=True)
    acna = models.CharField(
        "ACNA", max_length=3, blank=True, validators=[RegexValidator(r"^[A-Z]{3}\Z", "Use 3 capital letters.")]
    )
    address = models.TextField("billing address", blank=True, max_length=400)
    billing_email = models.EmailField(blank=True, help_text="Gets bills and notices, as the carrier's users do.")

    class Meta:
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name
