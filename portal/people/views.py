"""Accepting an invitation, which is done before there is a carrier to act for."""

from allauth.account.utils import perform_login
from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache

from portal.pages.base import CARRIER_SESSION_KEY, carried_out, posted
from portal.people import invitations
from portal.people.forms import NewPasswordForm
from portal.people.models import User
from portal.people.roles import ABILITIES, Role


@never_cache
def accept_invitation(request: HttpRequest, secret: str) -> HttpResponse:
    invitation = invitations.open_invitation(secret, timezone.now())
    if invitation is None:
        return render(request, "people/invitation_gone.html", status=404)
    user = request.user if isinstance(request.user, User) else None
    is_new = not User.objects.filter(email=invitation.email).exists()
    form = (NewPasswordForm if is_new else forms.Form)(posted(request))
    if membership := carried_out(
        form, lambda: invitations.accept(invitation=invitation, user=user, password=form.cleaned_data.get("password"))
    ):
        response: HttpResponse = redirect("home") if user else perform_login(request, membership.user)
        request.session[CARRIER_SESSION_KEY] = membership.carrier_id
        messages.success(request, f"Welcome. You now act for {membership.carrier}.")
        return response
    context = {
        "invitation": invitation,
        "abilities": ABILITIES[Role(invitation.role)],
        "form": form,
        "is_new": is_new,
        "is_another": user and user.email != invitation.email,
    }
    return render(request, "people/invitation.html", context)
