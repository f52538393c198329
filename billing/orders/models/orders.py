from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from billing.accounts.models import Account, Office, validate_lata
from billing.charges.models import Reduction, Service
from billing.common.steps import counted
from billing.common.tenancy import TenantModel
from billing.common.timeline import TimelineEvent
from billing.ledger.models import PendingCharge
from billing.usage.models import HeldCalls
from tariffs.rules.money import format_money
from tariffs.schema.orders import OrderTerms
from tariffs.vocabulary import Interval, Route, Term

MOST_TRUNKS = 10_000
MOST_BHMC = 500_000
MOST_TERM_MONTHS = 120


class OrderStatus(Term):
    DRAFT = "draft"
    SUBMITTED = "submitted"
    CONFIRMED = "confirmed"
    READY = "ready"
    IN_SERVICE = "in_service"
    COMPLETED = "completed"
    REJECTED = "rejected"
    CANCELLED = "cancelled"


PENDING = (OrderStatus.SUBMITTED, OrderStatus.CONFIRMED, OrderStatus.READY)


class OrderKind(Term):
    NEW_SERVICE = "new_service"
    SPECIAL_CONSTRUCTION = "special_construction"
    CONSTRUCTIVE = "constructive"
    MOVE_WITHIN = "move_within"
    MOVE_AWAY = "move_away"
    CHANGE_OF_TYPE = "change_of_type"
    CHANGE_OF_FEATURES = "change_of_features"
    ADMINISTRATIVE_CHANGE = "administrative_change"
    DISCONNECTION = "disconnection"


NEW_KINDS = (OrderKind.NEW_SERVICE, OrderKind.SPECIAL_CONSTRUCTION)
CHANGE_KINDS = tuple(kind for kind in OrderKind if kind not in (*NEW_KINDS, OrderKind.CONSTRUCTIVE))
"""Each is about a service that the carrier already has."""
DESK_KINDS = (OrderKind.ADMINISTRATIVE_CHANGE, OrderKind.DISCONNECTION)
"""Nothing is installed, so they are never ready and end as completed."""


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
    kind = models.CharField(max_length=24, choices=OrderKind.choices(), default=OrderKind.NEW_SERVICE.value)
    existing = models.ForeignKey(
        Service, models.PROTECT, null=True, blank=True, related_name="orders", verbose_name="existing service"
    )
    follows = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="followed_by",
        help_text="It adds to that order, or reissues it.",
    )
    pon = models.CharField("PON", max_length=16, help_text="Your own purchase order number, up to 16 characters.")
    service = models.CharField(
        max_length=24, choices=OrderedService.choices(), default=OrderedService.FEATURE_GROUP_D.value
    )
    lata = models.CharField("LATA", max_length=5, blank=True, validators=[validate_lata])
    direction = models.CharField(max_length=12, choices=Direction.choices(), default=Direction.TWO_WAY.value)
    route = models.CharField("routing", max_length=6, choices=Route.choices(), default=Route.DIRECT.value)
    office = models.ForeignKey(Office, models.PROTECT, null=True, blank=True, related_name="+")
    trunks = models.PositiveIntegerField(validators=[MinValueValidator(1), MaxValueValidator(MOST_TRUNKS)])
    bhmc = models.PositiveIntegerField("busy-hour minutes (BHMC)", null=True, blank=True)
    blocking_percent = models.CharField(max_length=6, blank=True, help_text="At which the BHMC became trunks.")
    options = models.JSONField(default=list, blank=True)
    term_months = models.PositiveSmallIntegerField(
        null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(MOST_TERM_MONTHS)]
    )
    location = models.CharField("premises", max_length=200, blank=True)
    label = models.CharField("circuit id", max_length=60, blank=True)
    for_cause = models.BooleanField(default=False, help_text="The company ended the service.")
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
    )
    wanted = models.DateField("desired due date", null=True, blank=True)
    contact_name = models.CharField(max_length=120, blank=True)
    contact_phone = models.CharField(max_length=30, blank=True)
    remarks = models.TextField("options and remarks", blank=True, max_length=4000)

    ordered = models.DateField()
    ordered_by = models.CharField(max_length=254, blank=True)
    interval = models.CharField(max_length=12, choices=Interval.choices())
    standard_date = models.DateField(null=True, blank=True)
    section = models.CharField("tariff section", max_length=40)
    first_service_by = models.DateField(null=True, blank=True, help_text="The tariff's longest interval in this LATA.")
    expedited_from = models.DateField(null=True, blank=True, help_text="Days gained on this date are charged.")

    status = models.CharField(max_length=12, choices=OrderStatus.choices(), default=OrderStatus.SUBMITTED.value)
    confirmed_date = models.DateField("confirmed date (FOC)", null=True, blank=True)
    answered = models.DateField(null=True, blank=True)
    answered_by = models.CharField(max_length=254, blank=True)
    answer = models.TextField(blank=True)
    original_date = models.DateField("first confirmed date", null=True, blank=True)
    ready = models.DateField("ready notice", null=True, blank=True)
    billed_from = models.DateField(null=True, blank=True)
    ended = models.DateField(null=True, blank=True)
    deadline = models.DateField(null=True, blank=True, help_text="Of the step that is next.")

    advance_cents = models.PositiveBigIntegerField(default=0)
    advance_trunks = models.PositiveIntegerField(default=0, help_text="What the advance payment was for.")
    advance_due = models.DateField(null=True, blank=True, help_text="Blank once it is paid.")

    started = models.ManyToManyField(Service, related_name="started_by_orders", blank=True)
    charges = models.ManyToManyField(PendingCharge, related_name="orders", blank=True)
    reduction = models.OneToOneField(Reduction, models.SET_NULL, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ("-ordered", "-id")
        constraints = (models.UniqueConstraint(fields=("account", "pon"), name="one_order_for_each_pon"),)

    def __str__(self) -> str:
        return f"Order {self.pon}"

    @property
    def terms(self) -> OrderTerms:
        return self.account.access_tariff.ordering.on(self.ordered)

    @property
    def pending(self) -> bool:
        return self.status in PENDING

    @property
    def what(self) -> str:
        if self.existing:
            return f"{self.get_kind_display()}: {self.trunks:,} × {self.existing}"
        if self.kind != OrderKind.NEW_SERVICE:
            return "Constructive order" if self.kind == OrderKind.CONSTRUCTIVE else self.get_kind_display()
        return counted(self.trunks, f"{self.get_service_display()} trunk")

    @property
    def quote(self) -> "Quote | None":
        return self.quotes.last() if self.pk else None


class Quote(models.Model):
    """The price of special construction. A later one replaces it, and no work starts until it is accepted."""

    order = models.ForeignKey(ServiceOrder, models.PROTECT, related_name="quotes")
    description = models.CharField(max_length=200)
    one_time_cents = models.PositiveBigIntegerField()
    monthly_cents = models.PositiveBigIntegerField()
    term_months = models.PositiveSmallIntegerField(null=True)
    open_until = models.DateField()
    accepted = models.DateField(null=True)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        monthly = f" and {format_money(self.monthly_cents)} a month" if self.monthly_cents else ""
        term = f" for at least {counted(self.term_months, 'month')}" if self.term_months and monthly else ""
        return f"{self.description}: {format_money(self.one_time_cents)} once{monthly}{term}"


class OrderEvent(TimelineEvent):
    order = models.ForeignKey(ServiceOrder, models.PROTECT, related_name="events")


class ServiceChange(ServiceOrder):
    """An order about an existing service, for the admin."""

    class Meta:
        proxy = True
        verbose_name = "move, change or disconnection"
        verbose_name_plural = "moves, changes and disconnections"


class ConstructiveOrder(HeldCalls):
    """Calls of a carrier that has no account, for the admin."""

    class Meta:
        proxy = True
        verbose_name = "constructive order"
