"""A member's API tokens."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.middleware.csrf import get_token
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.html import format_html
from django.views.decorators.http import require_POST

from portal.pages.base import CarrierRequest, carried_out, carrier_page, for_this_carrier, needs, posted
from portal.pages.listing import Column, Kind, Listing, Search, actions, link_to
from portal.people.forms import TokenForm
from portal.people.models import ApiToken
from portal.people.roles import Right
from portal.people.selectors import revocable_tokens
from portal.people.tokens import request_token

_TO_SHOW_ONCE = "new_token"
_REVOKE = (
    '<form method="post" action="{}"><input type="hidden" name="csrfmiddlewaretoken" value="{}">'
    '<button class="button">Revoke<span class="unseen"> {}</span></button></form>'
)


@carrier_page
@needs(Right.PERSONAL)
def token_list(request: CarrierRequest) -> HttpResponseBase:
    form = TokenForm(posted(request))

    def make() -> str:
        for_this_carrier(request)
        return request_token(membership=request.membership, now=timezone.now(), **form.cleaned_data)[1]

    if secret := carried_out(form, make):
        request.session[_TO_SHOW_ONCE] = secret  # By a redirect, so that a reload or a double click makes no second.
        return redirect("tokens")
    revoke_at, csrf = link_to("token-revoke"), get_token(request)
    listed = Listing(
        request,
        ApiToken.objects.of(request.carrier).filter(membership=request.membership),
        title="API tokens",
        columns=[
            Column("Name", "name"),
            Column("Starts with", "starts_with", Kind.CODE),
            Column("Made", "created_at"),
            Column("Expires", "expires_at"),
            Column("Last used", "used_at"),
            actions(lambda token: format_html(_REVOKE, revoke_at(token), csrf, token)),
        ],
        filters=[Search(["name", "starts_with"], "Name")],
        empty=("No tokens yet", "Make one for each program that uses the API."),
    )
    if download := listed.download():
        return download
    context = {"section": "tokens", "list": listed, "form": form, "secret": request.session.pop(_TO_SHOW_ONCE, "")}
    return render(request, "people/tokens.html", context)


@carrier_page
@needs(Right.PERSONAL)
@require_POST
def revoke_token(request: CarrierRequest, token_id: int) -> HttpResponse:
    token = get_object_or_404(revocable_tokens(request.membership), pk=token_id)
    token.delete()
    messages.success(request, f"Token {token} is revoked.")
    return redirect("tokens") if token.membership == request.membership else redirect("member", token.membership_id)
