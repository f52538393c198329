from importlib import import_module
from typing import Any

from allauth.account.models import EmailAddress
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.http import HttpRequest

from portal.people.models import ApiToken, Membership, User


class MembershipInline(admin.TabularInline[Membership, User]):
    model = Membership
    verbose_name = "carrier"
    verbose_name_plural = "acts for these carriers"
    extra = 1


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin[User]):
    inlines = (MembershipInline,)
    ordering = ("email",)
    search_fields = ("email",)
    list_display = ("email", "carriers", "is_staff", "is_active", "last_login")
    list_filter = ("is_staff", "is_active")
    fieldsets = (
        (None, {"fields": ("email", "password", "is_active")}),
        ("Staff", {"fields": ("is_staff", "is_superuser", "groups")}),
    )
    add_fieldsets = ((None, {"fields": ("email", "usable_password", "password1", "password2")}),)

    def carriers(self, user: User) -> str:
        return ", ".join(membership.carrier.name for membership in user.memberships.select_related("carrier"))


@admin.register(ApiToken)
class ApiTokenAdmin(admin.ModelAdmin[ApiToken]):
    """Deleting a token revokes it."""

    list_display = fields = ("starts_with", "membership", "created_at")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


# Logins are by the user's one address, so allauth's list of them would only sit confusingly beside billing accounts.
import_module("allauth.account.admin")
admin.site.unregister(EmailAddress)
