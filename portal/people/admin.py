from importlib import import_module
from typing import Any

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount, SocialApp, SocialToken
from django import forms
from django.contrib import admin, messages
from django.contrib.auth import admin as auth_admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from billing.accounts.models import Carrier
from billing.common.refusals import RefusedError
from billing.common.staff import ServiceAdmin, button
from portal.people import invitations
from portal.people.forms import InvitationForm
from portal.people.members import administrators_of
from portal.people.models import ApiToken, Invitation, Membership, User
from portal.people.sessions import end_sessions
from portal.people.two_factor import reset_two_factor


class MembershipForm(forms.ModelForm[Membership]):
    def clean_carrier(self) -> Carrier:
        carrier: Carrier = self.cleaned_data["carrier"]
        if self.instance.pk and carrier.pk != self.instance.carrier_id:  # Its tokens and feed would move with it.
            raise forms.ValidationError("Delete this row, and add one for the other carrier.")
        return carrier


class MembershipInline(admin.TabularInline[Membership, User]):
    model = Membership
    form = MembershipForm
    verbose_name = "carrier"
    verbose_name_plural = "acts for these carriers"
    extra = 1

    def formfield_for_choice_field(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        return super().formfield_for_choice_field(db_field, request, required=False, **options)  # It has a default.


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin[User]):
    inlines = (MembershipInline,)
    ordering = ("email",)
    search_fields = ("email",)
    list_display = ("email", "carriers", "is_staff", "is_active", "last_login")
    list_filter = ("is_staff", "is_active", "groups")
    actions = ("sign_out", "turn_off_two_step", "unlink_single_sign_on")
    fieldsets = (
        (None, {"fields": ("email", "password", "is_active")}),
        ("Staff", {"fields": ("is_staff", "is_superuser", "groups")}),
    )
    add_fieldsets = ((None, {"fields": ("email", "usable_password", "password1", "password2")}),)

    def carriers(self, user: User) -> str:
        return ", ".join(membership.carrier.name for membership in user.memberships.select_related("carrier"))

    def get_deleted_objects(self, users: Any, request: HttpRequest) -> Any:
        """What is the user's own goes with them, though its pages offer no deleting."""
        deleted, counts, _permissions_lacking, protected = super().get_deleted_objects(users, request)
        return deleted, counts, set(), protected

    @admin.action(description="End their sessions", permissions=["change"])
    def sign_out(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            end_sessions(user_id=user.pk)
        messages.success(request, "They are signed out everywhere.")

    @admin.action(description="Reset their two-step sign-in", permissions=["change"])
    def turn_off_two_step(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            reset_two_factor(user=user)
        messages.success(request, "They can sign in with a password, and set up codes again.")

    @admin.action(description="Unlink their single sign-on account", permissions=["change"])
    def unlink_single_sign_on(self, request: HttpRequest, users: QuerySet[User]) -> None:
        SocialAccount.objects.filter(user__in=users).delete()
        messages.success(request, "The next account that signs in with the address is linked instead.")


class StaffInvitationForm(InvitationForm):
    carrier = forms.ModelChoiceField(Carrier.objects.all())
    field_order = ("carrier", "email", "role")


@admin.register(Invitation)
class InvitationAdmin(ServiceAdmin[Invitation]):
    list_display = fields = readonly_fields = ("email", "carrier", "role", "sent_by", "expires_at")
    search_fields = ("email", "carrier__name")
    add_form, add_title = StaffInvitationForm, "Invite somebody to a carrier's portal"

    def add(self, request: HttpRequest, form: StaffInvitationForm) -> Invitation:
        if administrators_of(form.cleaned_data["carrier"]).exists() and not request.user.has_perm("people.change_user"):
            raise RefusedError("This carrier has an administrator, who invites its other people.", field="carrier")
        return invitations.invite(by=str(request.user), now=timezone.now(), **form.cleaned_data)

    @button("Withdraw", form=forms.Form, explanation="Its link stops working.")
    def withdraw(self, request: HttpRequest, invitation: Invitation, form: forms.Form) -> str:
        Invitation.objects.filter(pk=invitation.pk).delete()
        return "The invitation is withdrawn."


@admin.register(Membership)
class MembershipAdmin(ServiceAdmin[Membership]):
    """To look up who acts for a carrier. A superuser changes it on the user's page."""

    list_display = fields = readonly_fields = ("user", "carrier", "role")
    list_filter = ("role", "carrier")
    search_fields = ("user__email", "carrier__name")

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("people.delete_membership")  # Deleting a user or a carrier asks this.


@admin.register(ApiToken)
class ApiTokenAdmin(admin.ModelAdmin[ApiToken]):
    """Deleting a token revokes it."""

    list_display = fields = ("starts_with", "name", "membership", "created_at", "expires_at", "used_at")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


# allauth's own pages would show secrets, and let staff add an identity provider.
for _app in ("account", "mfa", "socialaccount"):
    import_module(f"allauth.{_app}.admin")
admin.site.unregister([EmailAddress, Authenticator, SocialAccount, SocialApp, SocialToken])
