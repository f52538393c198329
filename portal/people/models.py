from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.models import PermissionsMixin
from django.db import models

from billing.accounts.models import Carrier
from billing.common.tenancy import TenantModel
from portal.people.roles import RIGHTS, Right, Role


class UserManager(BaseUserManager["User"]):
    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=email, **fields)
        user.set_password(password)
        user.save()
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        return self.create_user(email, password, is_staff=True, is_superuser=True, **fields)

    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=(username or "").lower())


class User(AbstractBaseUser, PermissionsMixin):
    email = models.EmailField(unique=True)
    is_active = models.BooleanField("active", default=True, help_text="Clear this to end the login and its tokens.")
    is_staff = models.BooleanField("staff", default=False, help_text="Staff use the admin, as their groups allow.")
    sessions_ended = models.PositiveIntegerField(default=0, editable=False)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"

    class Meta:
        ordering = ("email",)

    def __str__(self) -> str:
        return self.email

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.clean()
        super().save(*args, **kwargs)

    def clean(self) -> None:
        self.email = self.email.lower()

    def _get_session_auth_hash(self, secret: str | None = None) -> str:
        """Django ends a session whose hash no longer matches."""
        return f"{super()._get_session_auth_hash(secret)}{self.sessions_ended or ''}"  # type: ignore[misc]


class Membership(TenantModel):
    """Lets a user act for a carrier."""

    carrier_path = "carrier"

    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    carrier = models.ForeignKey(Carrier, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=16, choices=Role, default=Role.ADMINISTRATOR)

    token: "ApiToken | None" = None
    """The one that a request to the API came with."""

    class Meta:
        ordering = ("id",)
        constraints = (models.UniqueConstraint(fields=("user", "carrier"), name="one_membership_of_each_carrier"),)

    def __str__(self) -> str:
        return f"{self.user} for {self.carrier} ({self.get_role_display().lower()})"

    @property
    def rights(self) -> frozenset[Right]:
        return RIGHTS[Role(self.role)]


class CarrierSecurity(TenantModel):
    carrier_path = "carrier"

    carrier = models.OneToOneField(Carrier, models.CASCADE, related_name="security")
    requires_two_factor = models.BooleanField("two-step sign-in for all", default=False)

    class Meta:
        verbose_name = "security setting"

    def __str__(self) -> str:
        return f"two-step sign-in {'required' if self.requires_two_factor else 'optional'}"


def requires_two_factor(carrier: Carrier) -> bool:
    return hasattr(carrier, "security") and carrier.security.requires_two_factor


class Invitation(TenantModel):
    """It is deleted when it is accepted or withdrawn. The audit log keeps its history."""

    carrier_path = "carrier"

    carrier = models.ForeignKey(Carrier, models.CASCADE, related_name="invitations")
    email = models.EmailField()
    role = models.CharField(max_length=16, choices=Role)
    sha256 = models.CharField(max_length=64, unique=True)
    sent_by = models.CharField(max_length=254)
    inviter = models.ForeignKey(Membership, models.CASCADE, null=True, blank=True, related_name="invitations_sent")
    expires_at = models.DateTimeField("expires")

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"Invitation of {self.email} ({self.get_role_display().lower()})"


class ApiToken(TenantModel):
    carrier_path = "membership__carrier"

    membership = models.ForeignKey(Membership, models.CASCADE, related_name="tokens")
    sha256 = models.CharField(max_length=64, unique=True)
    starts_with = models.CharField(max_length=8)
    name = models.CharField(max_length=80, blank=True)
    made_by = models.ForeignKey("self", models.CASCADE, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField(null=True, blank=True)
    used_at = models.DateTimeField("last used", null=True, blank=True, help_text="To the hour.")

    class Meta:
        ordering = ("-id",)
        verbose_name = "API token"

    def __str__(self) -> str:
        return f"{self.starts_with}…"
