"""The OpenAPI schema, and the page that shows it. Both are public, and hold no carrier's data."""

from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.views import SpectacularAPIView


@cache
def _schema() -> Any:
    return SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]


class _MadeOnce(SchemaGenerator):
    """Making it takes about a second, and anyone may ask for it."""

    def get_schema(self, request: Any = None, public: bool = False) -> Any:
        return _schema()


class SchemaView(SpectacularAPIView):
    generator_class = _MadeOnce


@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api/reference.html")
