"""What every API resource shares: the tenant, pages, money and strict input."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from datetime import date
from typing import Any, ClassVar

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiResponse, extend_schema, extend_schema_field
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.fields import empty
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import BaseRenderer, JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils import json

from billing.accounts.edge import acting
from billing.accounts.models import Account, Carrier
from billing.common.call_detail import attached_file_download
from billing.common.children import Children
from billing.common.tenancy import TenantModel
from billing.common.uploads import MOST_FILES_AT_ONCE
from portal.api.lists import page_from_memory
from portal.api.rows import PlannedSerializer
from portal.memory.carriers import memory_for
from portal.people.roles import Right
from tariffs.rules.money import as_dollars

REFUSED = OpenApiResponse(OpenApiTypes.OBJECT, "Refused, with the reasons by field. Nothing changed.")
CSV_FILE = {(200, "text/csv"): OpenApiTypes.STR}


class Download(DefaultContentNegotiation):
    """A file is sent whatever the client says it accepts; an error is JSON."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        return JSONRenderer(), JSONRenderer.media_type


def carrier_of(request: Request | None) -> Carrier | None:
    return getattr(getattr(request, "auth", None), "carrier", None)


@extend_schema_field({"type": "string", "format": "decimal", "example": "1250.00"})
class CentsAsDollars(serializers.ReadOnlyField):
    def to_representation(self, value: int) -> str:
        return str(as_dollars(value))


class DollarsInput(serializers.DecimalField):
    def __init__(self, **options: Any) -> None:
        super().__init__(max_digits=12, decimal_places=2, **options)


@extend_schema_field(OpenApiTypes.INT)
class OwnRecord(serializers.PrimaryKeyRelatedField[Any]):
    """An id in a request's body. Another carrier's gets the same answer as one that does not exist."""

    def __init__(self, model: type[TenantModel], **options: Any) -> None:
        self.model = model
        super().__init__(pk_field=serializers.IntegerField(min_value=1, max_value=2**63 - 1), **options)

    def get_queryset(self) -> QuerySet[Any]:
        return self.model.objects.of(carrier_of(self.context.get("request")))


class Input(serializers.Serializer[Any]):
    """Refuses a field that it does not know, since a misspelt factor or date would otherwise be dropped unseen."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [key for key in data if key not in self.fields]):
            known = ", ".join(self.fields)
            raise serializers.ValidationError({ascii(key)[1:-1]: [f"Not a field. Use: {known}."] for key in unknown})
        return super().to_internal_value(data)


class JsonPart(Input):
    """A body that is sent beside files, as one part of a multipart request."""

    def get_value(self, dictionary: Mapping[Any, Any]) -> Any:
        return dictionary.get(self.field_name, empty)

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, UploadedFile):
            data = data.read(settings.DATA_UPLOAD_MAX_MEMORY_SIZE)
        try:
            parsed = json.loads(data)
        except ValueError as error:
            raise serializers.ValidationError({"non_field_errors": [f"Send this part as JSON: {error}."]}) from None
        return super().to_internal_value(parsed)


class StepSerializer(PlannedSerializer[Any]):
    name = serializers.CharField()
    working = serializers.CharField()
    result = serializers.CharField()
    section = serializers.CharField()
    factor_report = serializers.IntegerField(source="report_id", allow_null=True)


class TimelineEventSerializer(PlannedSerializer[Any]):
    title = serializers.CharField()
    date = serializers.DateField(source="day")
    by = serializers.CharField()
    by_staff = serializers.BooleanField()
    summary = serializers.CharField()
    text = serializers.CharField()


class KeptFileSerializer(PlannedSerializer[Any]):
    id = serializers.IntegerField()
    name = serializers.CharField()
    size = serializers.IntegerField()


def files_input(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.FileField(max_length=200), max_length=MOST_FILES_AT_ONCE, **options)


@extend_schema_field({"type": "string", "example": "2026-09"})
class MonthInput(serializers.DateField):
    def __init__(self, **options: Any) -> None:
        super().__init__(format="%Y-%m", input_formats=["%Y-%m"], **options)


class DayInput(serializers.DateField):
    def __init__(self, **options: Any) -> None:
        super().__init__(
            validators=[MinValueValidator(date(1984, 1, 1)), MaxValueValidator(date(2199, 12, 31))], **options
        )


class TenantViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet[Any]):
    model: ClassVar[type[TenantModel]]
    lookup_value_regex = "[0-9]{1,18}"
    right_to_read = Right.PERSONAL
    right_to_change = Right.MANAGING
    children: ClassVar[Sequence[Children]] = ()
    differs_by_member = False
    """The list's `prepared` reads the request, and so runs every time."""
    remembers_rows = False
    """For a list whose rows take long to work out, and are the same for every member."""

    def get_queryset(self) -> QuerySet[Any]:
        return self.prepared(self.model.objects.of(carrier_of(self.request)))

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        """The list is `Precompiled` from this, on a view that has no request."""
        return rows

    def reading(self, page: Sequence[Any]) -> AbstractContextManager[object]:
        """Held while a page of the list is written out, to read at once what all of its rows need."""
        return nullcontext()

    def get_serializer(self, *args: Any, **kwargs: Any) -> Any:
        for each in self.children if args else ():
            each.attach(args[0] if kwargs.get("many") else args[:1])
        return super().get_serializer(*args, **kwargs)

    def written(self, page: Sequence[Any]) -> Any:
        with self.reading(page):
            return self.get_serializer(page, many=True).data

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        carrier, own_queryset = carrier_of(request), type(self).get_queryset is not TenantViewSet.get_queryset
        if carrier and self.paginator and not (self.differs_by_member or own_queryset):
            return self.get_paginated_response(page_from_memory(self, memory_for(request, carrier)))
        rows = self.filter_queryset(self.get_queryset())
        if (page := self.paginate_queryset(rows)) is None:
            return Response(self.written(list(rows)))
        return self.get_paginated_response(self.written(page))

    def entered(self, input_class: type[Input], data: Any = None) -> dict[str, Any]:
        serializer = input_class(
            data=self.request.data if data is None else data, context=self.get_serializer_context()
        )
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def acting_on(self, account: Account) -> dict[str, Any]:
        return acting(self.request, account)

    def answer(self, record: TenantModel, status: int = 201) -> Response:
        return Response(self.get_serializer(self.get_queryset().get(pk=record.pk)).data, status=status)


class KeptFileViewSet(TenantViewSet):
    serializer_class = KeptFileSerializer

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=Download)
    def file(self, request: Request, pk: str) -> FileResponse:
        """Downloads the file."""
        kept = self.get_object()
        return attached_file_download(kept)
