from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.models import PermissionsMixin
from django.db import models

from billing.accounts.models import Carrier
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
    is_staff = models.BooleanField("staff", default=False, help_text="Staff see every carrier's data in the admin.")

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


class Membership(models.Model):
    """Lets a user act for a carrier."""

    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    carrier = models.ForeignKey(Carrier, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=16, choices=Role, default=Role.ADMINISTRATOR)

    only_retail: bool
    """Set by `memberships_of`: the tenant is a business customer."""

    class Meta:
        ordering = ("id",)
        constraints = (models.UniqueConstraint(fields=("user", "carrier"), name="one_membership_of_each_carrier"),)

    def __str__(self) -> str:
        return f"{self.user} for {self.carrier}"

    @property
    def rights(self) -> frozenset[Right]:
        return RIGHTS[Role(self.role)]


class ApiToken(models.Model):
    """Only the hash is kept. A token is 256 random bits, so a fast hash is safe."""

    membership = models.ForeignKey(Membership, models.CASCADE, related_name="tokens")
    sha256 = models.CharField(max_length=64, unique=True)
    starts_with = models.CharField(max_length=8)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        verbose_name = "API token"

    def __str__(self) -> str:
        return f"{self.starts_with}…"
