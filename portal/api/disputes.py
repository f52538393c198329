from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from billing.common.children import Children
from billing.invoices.models import Invoice
from disputes import escalations, services, settlements, timeline
from disputes.models import Attachment, Dispute, DisputeEvent, DisputeLine, DisputeReason
from disputes.next_steps import open_steps
from portal.api.base import (
    REFUSED,
    CentsAsDollars,
    DollarsInput,
    Download,
    Input,
    JsonPart,
    OwnRecord,
    TenantViewSet,
    carrier_of,
    files_input,
)
from portal.api.claim_uploads import ClaimFile as ClaimFile  # These four are also importable from here.
from portal.api.claim_uploads import ClaimResultSerializer as ClaimResultSerializer
from portal.api.claim_uploads import ClaimUploadSerializer as ClaimUploadSerializer
from portal.api.claim_uploads import ClaimUploadViewSet as ClaimUploadViewSet
from portal.api.filters import AttachmentFilters, DisputeFilters
from portal.api.rows import RowSerializer, narrowed
from portal.people.roles import Right


class DisputeLineSerializer(RowSerializer[DisputeLine]):
    line = serializers.IntegerField(source="line.number")
    amount = CentsAsDollars(source="cents")
    upheld = CentsAsDollars(source="upheld_cents")
    offered = CentsAsDollars(source="offered_cents")

    class Meta:
        model = DisputeLine
        fields = ("line", "amount", "upheld", "offered")


class AttachmentSerializer(RowSerializer[Attachment]):
    class Meta:
        model = Attachment
        fields = ("id", "name", "size")


class EventSerializer(RowSerializer[DisputeEvent]):
    date = serializers.DateField(source="day")
    attachments = AttachmentSerializer(many=True)

    class Meta:
        model = DisputeEvent
        fields = ("kind", "date", "by", "by_staff", "summary", "text", "attachments")


class RegulatorSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    contact = serializers.CharField()


class DisputeSerializer(RowSerializer[Dispute]):
    account = serializers.IntegerField(source="invoice.account_id")
    invoice_number = serializers.CharField(source="invoice.number")
    amount = CentsAsDollars(source="cents")
    upheld = CentsAsDollars(source="upheld_cents")
    withheld = CentsAsDollars(source="withheld_cents")
    offered = CentsAsDollars(source="offered_cents", allow_null=True, help_text="A settlement that awaits an answer.")
    lines = DisputeLineSerializer(many=True)

    class Meta:
        model = Dispute
        fields: tuple[str, ...] = (
            "id", "account", "invoice", "invoice_number", "claim_number", "reason", "explanation", "received",
            "filed_by", "amount", "lines", "status", "upheld", "decided", "decision", "withheld", "offered",
            "overdue_when_filed", "closes_bill",
        )  # fmt: skip


class DisputeDetailSerializer(DisputeSerializer):
    regulator = RegulatorSerializer(source="terms.appeal_to", allow_null=True)
    next_steps = serializers.SerializerMethodField(help_text="Which of this dispute's POST routes are open now.")
    timeline = serializers.SerializerMethodField()

    class Meta(DisputeSerializer.Meta):
        fields = (*DisputeSerializer.Meta.fields, "regulator", "next_steps", "timeline")

    def get_next_steps(self, dispute: Dispute) -> list[str]:
        return list(open_steps(dispute, dispute.account.today()))

    @extend_schema_field(EventSerializer(many=True))
    def get_timeline(self, dispute: Dispute) -> Any:
        events = DisputeEvent.objects.of(carrier_of(self.context["request"])).filter(dispute=dispute)
        return EventSerializer(events.prefetch_related("attachments"), many=True).data


class NewDisputeLine(Input):
    line = serializers.IntegerField(help_text="The line's number on the invoice.")
    amount = DollarsInput()


class NewDispute(Input):
    invoice = OwnRecord(Invoice)
    lines = NewDisputeLine(many=True, allow_empty=False)
    reason = serializers.ChoiceField(DisputeReason.choices())
    explanation = serializers.CharField(max_length=8000)
    claim_number = serializers.CharField(max_length=40, default="", allow_blank=True)
    withheld = DollarsInput(required=False)

    def validate_lines(self, lines: list[dict[str, Any]]) -> list[dict[str, Any]]:
        if len({claim["line"] for claim in lines}) != len(lines):
            raise serializers.ValidationError("Give each line once.")
        return lines


class DisputePart(JsonPart, NewDispute):
    pass


class DisputeWithAttachments(Input):
    dispute = DisputePart(help_text="JSON, as for `POST disputes/`.")
    attachments = files_input()


class Remark(Input):
    text = serializers.CharField(max_length=8000, default="", allow_blank=True)


class Message(Remark):
    attachments = serializers.ListField(
        child=serializers.FileField(max_length=200), default=list, help_text="Needs multipart/form-data."
    )


class Acceptance(Remark):
    amount = DollarsInput(help_text="What is offered, or what a decision upheld.")


def _step(entered: type[Input]) -> Callable[[Callable[..., Response]], Any]:
    def decorate(view: Callable[..., Response]) -> Any:
        routed = action(detail=True, methods=["post"], parser_classes=[JSONParser, MultiPartParser])(view)
        return extend_schema(request=entered, responses={200: DisputeDetailSerializer, 400: REFUSED})(routed)

    return decorate


class DisputeViewSet(TenantViewSet):
    """Claims against an invoice's lines, until its `dispute_by` date."""

    model = Dispute
    right_to_change = Right.BILLING
    filterset_class = DisputeFilters
    children = (Children(Dispute, "lines", shape=lambda lines: narrowed(lines.select_related("line"), "line__number")),)

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        rows = rows.select_related("invoice")
        return narrowed(rows, "invoice__number", "invoice__account") if self.action == "list" else rows

    def get_serializer_class(self) -> type[DisputeSerializer]:
        return DisputeSerializer if self.action == "list" else DisputeDetailSerializer

    @extend_schema(request=NewDispute, responses={201: DisputeDetailSerializer, 400: REFUSED})
    def create(self, request: Request) -> Response:
        """Files a dispute."""
        return self._file(self.entered(NewDispute))

    @extend_schema(request=DisputeWithAttachments, responses={201: DisputeDetailSerializer})
    @action(detail=False, methods=["post"], url_path="with-attachments", parser_classes=(MultiPartParser,))
    def with_attachments(self, request: Request) -> Response:
        """Files a dispute and its evidence together."""
        entered = self.entered(DisputeWithAttachments)
        return self._file({**entered["dispute"], "attachments": entered["attachments"]})

    def _file(self, entered: dict[str, Any]) -> Response:
        amounts = {claim["line"]: claim["amount"] for claim in entered.pop("lines")}
        acting = self.acting_on(entered["invoice"].account)
        return self.answer(services.file_dispute(amounts=amounts, **entered, **acting))

    def _take(self, service: Callable[..., object], entered: type[Input]) -> Response:
        dispute = self.get_object()
        service(dispute=dispute, **self.entered(entered), **self.acting_on(dispute.account))
        return self.answer(dispute, status=200)

    @_step(Message)
    def messages(self, request: Request, pk: str) -> Response:
        """Writes to the billing office, or attaches files."""
        return self._take(timeline.post_message, Message)

    @_step(Remark)
    def withdraw(self, request: Request, pk: str) -> Response:
        """Withdraws a dispute that is not yet decided."""
        return self._take(services.withdraw_dispute, Remark)

    @_step(Acceptance)
    def accept(self, request: Request, pk: str) -> Response:
        """Accepts an offer, or a partial decision, as final. Some tariffs then close the bill to further claims."""
        return self._take(settlements.accept_settlement, Acceptance)

    @_step(Remark)
    def decline(self, request: Request, pk: str) -> Response:
        """Declines an offer of settlement."""
        return self._take(settlements.decline_settlement, Remark)

    @_step(Message)
    def review(self, request: Request, pk: str) -> Response:
        """Asks for an in-depth review of what was denied."""
        return self._take(escalations.request_review, Message)

    @_step(Message)
    def appeal(self, request: Request, pk: str) -> Response:
        """Records that the carrier has appealed to the regulator."""
        return self._take(escalations.record_appeal, Message)


class AttachmentViewSet(TenantViewSet):
    """The files on the carrier's disputes."""

    model = Attachment
    serializer_class = AttachmentSerializer
    filterset_class = AttachmentFilters

    @extend_schema(responses={(200, "application/octet-stream"): bytes})
    @action(detail=True, content_negotiation_class=Download)
    def file(self, request: Request, pk: str) -> FileResponse:
        """Downloads the file."""
        return timeline.attachment_download(self.get_object())
