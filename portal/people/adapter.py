from typing import Any
from urllib.parse import urlsplit

from allauth.account.adapter import DefaultAccountAdapter
from django.conf import settings
from django.http import HttpRequest

from portal.notices.tasks import send_notices
from portal.people.two_factor import is_enrolled


class ClosedSignupAdapter(DefaultAccountAdapter):
    """People come in by invitation."""

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        """Through the outbox, so that a mail server that is down neither fails the request nor loses the link."""
        context = {"email": email, "current_site": {"domain": urlsplit(settings.SITE_URL).netloc}, **context}
        message = self.render_mail(template_prefix, email, context)
        written = {"subject": message.subject, "body": message.body}
        send_notices("about_signing_in", written, recipients=[email], private=True)

    # allauth builds these two from the Host header, whose port the sender chooses.

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        return str(credentials.get("email", credentials.get("username", ""))).lower()

    def get_reset_password_from_key_url(self, key: str) -> str:
        return settings.SITE_URL + urlsplit(super().get_reset_password_from_key_url(key)).path

    def is_reauthentication_required(self, **options: Any) -> bool:
        """Somebody who has only single sign-on has nothing to confirm with, and must still be able to enrol."""
        user = self.request.user
        return (user.has_usable_password() or is_enrolled(user)) and super().is_reauthentication_required(**options)
