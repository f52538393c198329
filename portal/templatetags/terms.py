"""Explains the trade's terms where a page uses them."""

from django import template
from django.utils.html import format_html

from portal.pages.terms import Meaning, spelled_out, used_in

register = template.Library()


@register.simple_tag
def abbr(term: str) -> str:
    return format_html('<abbr title="{}">{}</abbr>', spelled_out(term), term)


@register.inclusion_tag("parts/terms.html")
def terms_in(*texts: object) -> dict[str, list[Meaning]]:
    """A panel with the meaning of each term that the texts use."""
    return {"meanings": used_in(texts)}
