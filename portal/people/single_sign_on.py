import logging
from collections.abc import Callable
from functools import wraps
from typing import Any

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialLogin
from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from requests import RequestException

from portal.people.models import User

logger = logging.getLogger(__name__)


class InvitedOnlyAdapter(DefaultSocialAccountAdapter):
    """The identity provider signs in people who already have a login, by an address that it has verified."""

    def list_apps(self, request: HttpRequest, provider: str | None = None, client_id: str | None = None) -> Any:
        # allauth would also look in the database, at each showing of the login page.
        return super().list_apps(request, provider, client_id) if settings.SOCIALACCOUNT_PROVIDERS else []

    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        addresses = [each.email.lower() for each in sociallogin.email_addresses if each.verified]
        trusted = [each for each in addresses if _in_trusted_domain(each)]
        user = User.objects.filter(email__in=trusted, is_active=True).first()
        if user is None or not _same_person(user, sociallogin) or sociallogin.state.get("process") == "connect":
            messages.error(request, "No login here belongs to that account. Ask your administrator for an invitation.")
            raise ImmediateHttpResponse(redirect("account_login"))
        if not sociallogin.is_existing:
            sociallogin.connect(request, user)


def _in_trusted_domain(address: str) -> bool:
    return not settings.OIDC_DOMAINS or address.rpartition("@")[2] in settings.OIDC_DOMAINS


def _same_person(user: User, sociallogin: SocialLogin) -> bool:
    """An address that the provider has given to somebody new does not inherit the login."""
    return bool(sociallogin.user == user) if sociallogin.is_existing else not user.socialaccount_set.exists()


def if_configured(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def guarded(request: HttpRequest, **arguments: str) -> HttpResponse:
        if not settings.SOCIALACCOUNT_PROVIDERS:
            raise Http404
        try:
            return view(request, **arguments)
        except RequestException as error:
            logger.error("The identity provider did not answer: %s", type(error).__name__)
            messages.error(request, "Single sign-on is not answering. Try again later, or use your password.")
            return redirect("account_login")

    return guarded
