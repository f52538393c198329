"""The links in the top bar."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from portal.people.roles import Right

register = template.Library()

# Each is a section, its route and its label.
_MAIN = (
    ("home", "home", "Home"),
    ("deadlines", "deadlines", "Deadlines"),
    ("invoices", "invoices", "Invoices"),
    ("bill-checks", "bill-checks", "Bill checks"),
    ("trends", "trends", "Trends"),
    ("usage", "usage", "Usage"),
    ("statements", "statements", "Statements"),
    ("factors", "factors", "Factors"),
    ("disputes", "disputes", "Disputes"),
    ("services", "services", "Services"),
    ("orders", "orders", "Orders"),
    ("rates", "rates-first", "Rates"),
)
_NOT_FOR_A_BUSINESS = ("bill-checks", "factors")
_MANAGING = (("people", "people", "People"), ("audit-log", "audit-log", "Audit log"))
_PERSONAL = (("reminders", "reminders", "Reminders and calendar"), ("tokens", "tokens", "API tokens"))
_SIGNING_IN = (("signing-in", "mfa_index", "Password and two-step sign-in"),)


@cache
def drawn_links(links: Iterable[tuple[str, str, str]], current: str) -> SafeString:
    """Kept, because reversing them all would be a good part of every page's time."""
    here = format_html(' aria-current="{}"', "page")
    rows = ((reverse(route), here if section == current else "", label) for section, route, label in links)
    return format_html_join("\n", '<a href="{}"{}>{}</a>', rows)


@register.simple_tag(takes_context=True)
def main_links(context: Any) -> SafeString:
    hidden = _NOT_FOR_A_BUSINESS if context["request"].only_retail else ()
    return drawn_links(tuple(link for link in _MAIN if link[0] not in hidden), context.get("section", ""))


@register.simple_tag(takes_context=True)
def settings_links(context: Any) -> SafeString:
    membership = getattr(context["request"], "membership", None)
    managing = _MANAGING if membership and Right.MANAGING in membership.rights else ()
    return drawn_links((*managing, *(_PERSONAL if membership else ()), *_SIGNING_IN), context.get("section", ""))
