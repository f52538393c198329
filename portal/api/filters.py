from django import forms
from django_filters import filters
from django_filters.rest_framework.filterset import FilterSet
from drf_spectacular.utils import extend_schema_field


@extend_schema_field(int)
class IdFilter(filters.Filter):
    """A plain number. A choice of records would tell which of another carrier's ids exist."""

    field_class = forms.IntegerField  # type: ignore[assignment]

    def __init__(self, field_name: str | None = None) -> None:
        super().__init__(field_name, min_value=1, max_value=2**63 - 1)  # type: ignore[no-untyped-call]


class ByAccount(FilterSet):
    account = IdFilter()


class ByAccountAndStatus(ByAccount):
    status = filters.CharFilter()


class DisputeFilters(ByAccountAndStatus):
    account = IdFilter("invoice__account")
    invoice = IdFilter()


class OutageFilters(ByAccountAndStatus):
    account = IdFilter("service__account")
    service = IdFilter()


class FlagFilters(FilterSet):
    account = IdFilter("value__report__account")


class TrueUpFilters(FilterSet):
    account = IdFilter("invoice__account")
    invoice = IdFilter()
