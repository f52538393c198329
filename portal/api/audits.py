from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from billing.accounts.models import Account
from billing.audits import services
from billing.audits.models import Audit, AuditEvent, AuditFile, FactorFlag, Subject
from billing.common.children import Children
from billing.invoices.models import TrueUp, TrueUpLine
from portal.api.base import (
    REFUSED,
    CentsAsDollars,
    Input,
    KeptFileSerializer,
    KeptFileViewSet,
    MonthInput,
    OwnRecord,
    StepSerializer,
    TenantViewSet,
    TimelineEventSerializer,
    files_input,
)
from portal.api.filters import AuditFileFilters, AuditFilters, FlagFilters, TrueUpFilters
from portal.api.rows import RowSerializer
from portal.people.roles import Right


class AuditEventSerializer(TimelineEventSerializer):
    attachments = KeptFileSerializer(many=True)


class AuditSerializer(RowSerializer[Audit]):
    first_month = MonthInput()
    last_month = MonthInput()
    timeline = AuditEventSerializer(source="events", many=True)

    class Meta:
        model = Audit
        fields = (
            "id", "account", "subject", "asked_by_carrier", "first_month", "last_month", "contested", "section",
            "opened", "records_due", "records_received", "status", "closed", "finding", "true_ups", "timeline",
        )  # fmt: skip


class NewAudit(Input):
    account = OwnRecord(Account)
    first_month = MonthInput()
    last_month = MonthInput()
    reason = serializers.CharField(max_length=4000)


class AuditMessage(Input):
    text = serializers.CharField(max_length=4000, default="", allow_blank=True)
    attachments = files_input(required=False)
    records = serializers.BooleanField(default=False, help_text="The files are the records that were asked for.")


class AuditViewSet(TenantViewSet):
    """Audits of the PIU and the PVU. A carrier can ask for one of the PVU."""

    model = Audit
    right_to_change = Right.BILLING
    serializer_class = AuditSerializer
    filterset_class = AuditFilters
    children = (
        Children(Audit, "events", Children(AuditEvent, "attachments")),
        Children(Audit, "true_ups", shape=lambda rows: rows.only("pk")),
    )

    @extend_schema(request=NewAudit, responses={201: AuditSerializer, 400: REFUSED})
    def create(self, request: Request) -> Response:
        """Asks for an audit of the PVU."""
        entered = self.entered(NewAudit)
        return self.answer(
            services.open_audit(subject=Subject.PVU, by_carrier=True, **entered, **self.acting_on(entered["account"]))
        )

    @extend_schema(request=AuditMessage, responses={200: AuditSerializer, 400: REFUSED})
    @action(detail=True, methods=["post"], parser_classes=(JSONParser, MultiPartParser))
    def messages(self, request: Request, pk: str) -> Response:
        """Writes to the billing office, or sends the records."""
        audit = self.get_object()
        return self.answer(
            services.write_on_audit(audit=audit, **self.acting_on(audit.account), **self.entered(AuditMessage)),
            status=200,
        )


class AuditFileViewSet(KeptFileViewSet):
    """The files on audits."""

    model = AuditFile
    filterset_class = AuditFileFilters


class FactorFlagSerializer(RowSerializer[FactorFlag]):
    report = serializers.IntegerField(source="value.report_id")
    factor = serializers.CharField(source="value.factor")
    waiting = serializers.BooleanField(help_text="Staff have neither dismissed it nor opened an audit.")

    class Meta:
        model = FactorFlag
        fields = ("id", "report", "factor", "kind", "raised", "explanation", "audit", "waiting")


class FactorFlagViewSet(TenantViewSet):
    """Reported PIUs that jumped, or are far from what the calls show."""

    model = FactorFlag
    serializer_class = FactorFlagSerializer
    filterset_class = FlagFilters

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows.select_related("value")


class TrueUpLineSerializer(RowSerializer[TrueUpLine]):
    before = CentsAsDollars(source="before_cents")
    after = CentsAsDollars(source="after_cents")
    derivation_before = StepSerializer(source="before_steps", many=True)
    derivation_after = StepSerializer(source="after_steps", many=True)

    class Meta:
        model = TrueUpLine
        fields = ("kind", "description", "jurisdiction", "before", "after", "derivation_before", "derivation_after")


class TrueUpSerializer(RowSerializer[TrueUp]):
    date = serializers.DateField(source="day")
    difference = CentsAsDollars(source="cents")
    already_credited = CentsAsDollars(source="already_credited_cents")
    lines = TrueUpLineSerializer(many=True)

    class Meta:
        model = TrueUp
        fields = ("id", "invoice", "date", "reason", "billing_error", "difference", "already_credited", "lines")


class TrueUpViewSet(TenantViewSet):
    """Invoices that were worked out again, with both calculations of each charge that changed."""

    model = TrueUp
    serializer_class = TrueUpSerializer
    filterset_class = TrueUpFilters
    children = (Children(TrueUp, "lines"),)
