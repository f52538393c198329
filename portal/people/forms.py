from typing import Any

from django import forms
from django.contrib.auth import password_validation

from portal.people.roles import ABILITIES, Role

_ROLES = [(role, f"{role.label}: {ABILITIES[role]}") for role in Role]


class RoleForm(forms.Form):
    role = forms.ChoiceField(choices=_ROLES, initial=Role.READ_ONLY, widget=forms.RadioSelect)


class InvitationForm(RoleForm):
    email = forms.EmailField(max_length=254, help_text="They get a link that works once, for seven days.")
    field_order: tuple[str, ...] = ("email", "role")


class SecurityForm(forms.Form):
    required = forms.BooleanField(label="Require two-step sign-in of every member", required=False)


class TokenForm(forms.Form):
    name = forms.CharField(max_length=80, help_text="What will use it, so that you know which to revoke.")
    days = forms.TypedChoiceField(
        label="Expires",
        choices=[(30, "In 30 days"), (90, "In 90 days"), (365, "In a year"), (0, "Never")],
        coerce=int,
        initial=365,
    )


def _password_field(label: str, help_text: str = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(label=label, strip=False, max_length=200, widget=widget, help_text=help_text)


class NewPasswordForm(forms.Form):
    password = _password_field("Choose a password", "At least 10 characters, not all digits, and not a common one.")
    again = _password_field("The same again")

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        password_validation.validate_password(password)
        return password

    def clean(self) -> dict[str, Any]:
        entered = self.cleaned_data
        if {"password", "again"} <= entered.keys() and entered["password"] != entered["again"]:
            self.add_error("again", "The two passwords differ.")
        return entered
