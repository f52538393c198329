from django import forms
from django_filters import filters
from django_filters.rest_framework.filterset import FilterSet


class IdFilter(filters.NumberFilter):
    """A plain number. A choice of records would tell which of another carrier's ids exist."""

    field_class = forms.IntegerField  # type: ignore[assignment]


class ByAccount(FilterSet):
    account = IdFilter()


class ByAccountAndStatus(ByAccount):
    status = filters.CharFilter()


class DisputeFilters(ByAccountAndStatus):
    account = IdFilter("invoice__account")
    invoice = IdFilter()
