"""The kinds of filter that lists are given. Each describes itself in the schema."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.db.models import F, Q, QuerySet
from django_filters import filters
from django_filters.rest_framework.backends import DjangoFilterBackend
from drf_spectacular.drainage import set_override
from drf_spectacular.utils import extend_schema_field
from rest_framework.request import Request

from tariffs.vocabulary import Term

MOST_SEARCH_CHARACTERS = 200


class ListFilters(DjangoFilterBackend):
    def filter_queryset(self, request: Request, queryset: QuerySet[Any], view: Any) -> Any:
        # Under one record, `date` or `status` is that route's own parameter. And an empty form takes time to build.
        if getattr(view, "detail", False) or not request.query_params.keys() - {"page", "page_size"}:
            return queryset
        return super().filter_queryset(request, queryset, view)  # type: ignore[no-untyped-call]


@extend_schema_field(int)
class IdFilter(filters.Filter):
    """A plain number. A choice of records would tell which of another carrier's ids exist."""

    field_class = forms.IntegerField  # type: ignore[assignment]

    def __init__(self, field_name: str | None = None) -> None:
        super().__init__(field_name, min_value=1, max_value=2**63 - 1)  # type: ignore[no-untyped-call]


def _described(chosen: filters.Filter, schema: dict[str, Any]) -> filters.Filter:
    set_override(chosen, "field", schema)
    return chosen


def exactly(field: str | None = None) -> filters.Filter:
    return filters.CharFilter(field, "iexact", help_text="The whole of it, in either case.")


def one_of(terms: Iterable[str], field: str | None = None, **options: Any) -> filters.Filter:
    values = [str(term) for term in terms]
    chosen = filters.ChoiceFilter(field, choices=[(value, value) for value in values], **options)
    return _described(chosen, {"type": "string", "enum": values})


def status_in(terms: type[Term]) -> filters.CharFilter:
    """Free text, as it was released: a status that does not exist matches nothing."""
    return filters.CharFilter(help_text=f"One of {', '.join(f'`{term.value}`' for term in terms)}.")


def yes_or_no(field: str | None = None, **options: Any) -> filters.Filter:
    choices = [(text, text) for text in ("true", "false")]
    chosen: filters.Filter = filters.BooleanFilter(field, **options)
    # Django's own field reads a misspelt value as no filter at all.
    chosen.field_class = forms.TypedChoiceField  # type: ignore[assignment]
    chosen.extra |= {"choices": choices, "coerce": "true".__eq__, "widget": forms.TextInput}
    return _described(chosen, {"type": "boolean", "description": options.get("help_text", "")})


def is_set(field: str, help_text: str) -> filters.Filter:
    return yes_or_no(field, lookup_expr="isnull", exclude=True, help_text=help_text)


def days(field: str) -> tuple[filters.Filter, filters.Filter]:
    return (
        filters.DateFilter(field, "gte", input_formats=["%Y-%m-%d"], help_text="On or after this day."),
        filters.DateFilter(field, "lte", input_formats=["%Y-%m-%d"], help_text="On or before this day."),
    )


def month(field: str = "month") -> filters.Filter:
    chosen = filters.DateFilter(field, input_formats=["%Y-%m"])
    return _described(chosen, {"type": "string", "description": "As in 2026-09."})


def search(what: str, *fields: str) -> filters.Filter:
    def matching(rows: QuerySet[Any], _name: str, text: str) -> QuerySet[Any]:
        for word in text.split():
            rows = rows.filter(Q(*((f"{field}__icontains", word) for field in fields), _connector=Q.OR))
        return rows

    return filters.CharFilter(
        method=matching, max_length=MOST_SEARCH_CHARACTERS, help_text=f"Words that are all in the {what}."
    )


def ordering(*names: str, **renamed: str) -> filters.Filter:
    fields = {name: name for name in ("id", *names)} | renamed
    choices = [f"{sign}{name}" for name in fields for sign in ("", "-")]

    def ordered(rows: QuerySet[Any], _name: str, choice: str) -> QuerySet[Any]:
        # The id settles ties, so that no row is on two pages. The databases differ on where nulls go.
        field = F(fields[choice.removeprefix("-")])
        if choice.startswith("-"):
            return rows.order_by(field.desc(nulls_first=True), "-pk")
        return rows.order_by(field.asc(nulls_last=True), "pk")

    chosen = filters.ChoiceFilter(method=ordered, choices=[(choice, choice) for choice in choices])
    schema = {"type": "string", "enum": choices, "description": "A leading minus sign puts the greatest first."}
    return _described(chosen, schema)
