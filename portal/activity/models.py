from django.db import models

from billing.accounts.models import Carrier
from billing.common.append_only import AppendOnly
from billing.common.tenancy import TenantModel


class LogKind(models.TextChoices):
    SIGN_IN = "sign_in", "Sign-in"
    FAILED_SIGN_IN = "failed_sign_in", "Failed sign-in"
    SIGN_OUT = "sign_out", "Sign-out"
    ACCESS = "access", "People and access"
    CALL_DETAIL = "call_detail", "Call detail"
    CHANGE = "change", "Change"


class Channel(models.TextChoices):
    PORTAL = "portal"
    API = "api", "API"
    ADMIN = "admin", "Billing office"
    SYSTEM = "system", "Job or command"


class LogEntry(AppendOnly, TenantModel):
    """Who did what. An entry without a carrier is for staff alone."""

    carrier_path = "carrier"

    at = models.DateTimeField("when")
    # The log outlives a carrier that was entered by mistake and deleted.
    carrier = models.ForeignKey(Carrier, models.DO_NOTHING, null=True, db_constraint=False, db_index=False)
    kind = models.CharField(max_length=16, choices=LogKind)
    who = models.CharField(max_length=270)
    channel = models.CharField("through", max_length=8, choices=Channel)
    address = models.CharField("IP address", max_length=45, blank=True)
    what = models.TextField()
    details = models.TextField(blank=True, help_text="Old and new values, which only staff see.")

    class Meta:
        ordering = ("-id",)
        verbose_name_plural = "audit log"
        indexes = (models.Index(fields=("carrier", "-id"), name="audit_log_of_carrier"),)

    def __str__(self) -> str:
        return self.what

    @property
    def address_for_carrier(self) -> str:
        return "" if self.channel == Channel.ADMIN else self.address
