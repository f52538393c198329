"""Writes notices, and sends them at least once."""

import hashlib
import logging
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from email.utils import parseaddr
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.db.models import F, QuerySet
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.encoding import punycode

from billing.common.breaker import Breaker
from billing.common.refusals import RefusedError
from billing.invoices.models import Invoice
from billing.invoices.pdf import stored_pdf
from portal.notices.models import Notice

logger = logging.getLogger(__name__)

FIRST_WAIT = timedelta(minutes=5)
LONGEST_WAIT = timedelta(hours=6)

_server = Breaker("mail server")


def write_notices(
    template: str,
    context: Mapping[str, Any],
    *,
    recipients: Sequence[str],
    reply_to: str = "",
    attach: Invoice | None = None,
    private: bool = False,
) -> list[Notice]:
    """One for each recipient, so that a bad address delays nobody else. The template's first line is the subject."""
    text = render_to_string(f"notices/{template}.txt", {**context, "site": settings.SITE_URL})
    subject, _, body = text.strip().partition("\n")
    return [
        Notice.objects.create(
            recipient=recipient,
            reply_to=reply_to,
            subject=" ".join(subject.split())[:250],
            body=body.strip() + "\n",
            private=private,
            attached_invoice=attach,
            next_try_at=timezone.now() if recipient else None,
            problem="" if recipient else "The carrier has no billing email and no active user who takes this mail.",
        )
        for recipient in recipients
    ]


def undelivered() -> QuerySet[Notice]:
    return Notice.objects.filter(sent_at=None).exclude(problem="")


def readdress(*, notice: Notice, recipient: str) -> None:
    if notice.private:
        raise RefusedError("This notice holds a secret link, and goes only to the address that it was written to.")
    Notice.objects.filter(pk=notice.pk, sent_at=None).update(recipient=recipient, next_try_at=timezone.now())


def deliver(*, notice: Notice, now: datetime) -> None:
    if _server.tripped:
        return  # It stays due. Waiting out a silent server for each notice would keep the workers from the bills.
    # Moving the next try forward claims the notice without holding a lock while the mail server answers.
    wait = min(FIRST_WAIT * 2 ** min(notice.tries, 10), LONGEST_WAIT)
    this = Notice.objects.filter(pk=notice.pk)
    if not this.filter(next_try_at__lte=now).update(next_try_at=now + wait, tries=F("tries") + 1):
        return
    try:
        _message(notice).send()
    except Exception as error:
        logger.warning("Notice %s was not sent: %s", notice.pk, type(error).__name__)
        this.filter(sent_at=None).update(problem=f"{type(error).__name__}: {error}")
        if isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError):
            _server.trip(error)
    else:
        this.update(sent_at=now, next_try_at=None, problem="", body="" if notice.private else F("body"))


def message_id(notice: Notice) -> str:
    """The same at every try, so that the reader's mail server can drop a second copy."""
    # The time tells it from a notice with the same number in another installation, or from before a restore.
    digest = hashlib.sha256(f"{notice.pk} {notice.created_at.timestamp()}".encode()).hexdigest()
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    return f"<{digest[:32]}@{punycode(domain) or 'localhost'}>"


def _message(notice: Notice) -> EmailMessage:
    reply_to = [notice.reply_to] if notice.reply_to else []
    headers = {"Message-ID": message_id(notice)}
    message = EmailMessage(notice.subject, notice.body, to=[notice.recipient], reply_to=reply_to, headers=headers)
    if invoice := notice.attached_invoice:
        with stored_pdf(invoice).file.open("rb") as pdf:
            message.attach(f"{invoice.number}.pdf", pdf.read(), "application/pdf")
    return message
