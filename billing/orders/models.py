from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models

from billing.accounts.models import Account, Office
from billing.common.tenancy import TenantModel
from tariffs.vocabulary import Interval, Route, Term

MOST_TRUNKS = 10_000


class OrderStatus(Term):
    SUBMITTED = "submitted"
    CONFIRMED = "confirmed"
    REJECTED = "rejected"


class OrderedService(Term):
    FEATURE_GROUP_D = "feature_group_d"
    TOLL_FREE_DATABASE = "toll_free_database"


class Direction(Term):
    TWO_WAY = "two_way"
    ORIGINATING = "originating"
    TERMINATING = "terminating"


class ServiceOrder(TenantModel):
    """An access service request (ASR)."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="orders")
    pon = models.CharField("PON", max_length=16, help_text="Your own purchase order number, up to 16 characters.")
    service = models.CharField(
        max_length=24, choices=OrderedService.choices(), default=OrderedService.FEATURE_GROUP_D.value
    )
    lata = models.CharField(
        "LATA", max_length=5, blank=True, validators=[RegexValidator(r"^[0-9]{3}([0-9]{2})?\Z", "Use 3 or 5 digits.")]
    )
    direction = models.CharField(max_length=12, choices=Direction.choices(), default=Direction.TWO_WAY.value)
    route = models.CharField("routing", max_length=6, choices=Route.choices(), default=Route.DIRECT.value)
    office = models.ForeignKey(Office, models.PROTECT, null=True, blank=True, related_name="+")
    trunks = models.PositiveIntegerField(validators=[MinValueValidator(1), MaxValueValidator(MOST_TRUNKS)])
    traffic_estimate = models.PositiveIntegerField(
        null=True, blank=True, help_text="Minutes a month. Needed for tandem routing."
    )
    ss7 = models.BooleanField("SS7 signaling", default=False)
    point_codes = models.CharField(max_length=120, blank=True)
    piu = models.PositiveSmallIntegerField(
        "PIU",
        null=True,
        blank=True,
        validators=[MaxValueValidator(100)],
        help_text="Expected percent interstate use. It stands for any factor that you have never reported.",
    )
    wanted = models.DateField(
        "desired due date", null=True, blank=True, help_text="Leave blank to take the standard date."
    )
    contact_name = models.CharField(max_length=120, blank=True)
    contact_phone = models.CharField(max_length=30, blank=True)
    remarks = models.TextField("options and remarks", blank=True, max_length=4000)

    ordered = models.DateField()
    ordered_by = models.CharField(max_length=254, blank=True)
    interval = models.CharField(max_length=12, choices=Interval.choices())
    standard_date = models.DateField(null=True, blank=True)
    section = models.CharField("tariff section", max_length=40)

    status = models.CharField(max_length=12, choices=OrderStatus.choices(), default=OrderStatus.SUBMITTED.value)
    confirmed_date = models.DateField("confirmed date (FOC)", null=True, blank=True)
    answered = models.DateField(null=True, blank=True)
    answered_by = models.CharField(max_length=254, blank=True)
    answer = models.TextField(blank=True)

    class Meta:
        ordering = ("-ordered", "-id")
        constraints = (models.UniqueConstraint(fields=("account", "pon"), name="one_order_for_each_pon"),)

    def __str__(self) -> str:
        return f"Order {self.pon}"
