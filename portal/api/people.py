from typing import Any, cast

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from portal.activity.models import LogEntry
from portal.api.base import REFUSED, Input, TenantViewSet
from portal.api.people_filters import AuditLogFilters, InvitationFilters, MemberFilters, TokenFilters
from portal.people import invitations, members
from portal.people.models import ApiToken, Invitation, Membership, requires_two_factor
from portal.people.roles import Right, Role
from portal.people.selectors import revocable_tokens, with_two_factor
from portal.people.tokens import request_token


def _caller(request: Request) -> Membership:
    return cast(Membership, request.auth)


class MemberSerializer(serializers.ModelSerializer[Membership]):
    email = serializers.EmailField(source="user.email")
    active = serializers.BooleanField(source="user.is_active")
    two_factor = serializers.BooleanField(help_text="Whether they sign in with a code as well.")
    last_sign_in = serializers.DateTimeField(source="user.last_login", allow_null=True)

    class Meta:
        model = Membership
        fields = ("id", "email", "role", "active", "two_factor", "last_sign_in")


class NewRole(Input):
    role = serializers.ChoiceField(Role.choices, help_text="Only a signed-in administrator can make another.")

    def validate_role(self, role: str) -> str:
        # Or a stolen token could become a login that lifts two-step sign-in.
        if role == Role.ADMINISTRATOR:
            raise serializers.ValidationError("A token cannot make an administrator. Sign in to the portal.")
        return role


class MemberViewSet(TenantViewSet):
    """The people who act for the carrier. For administrators."""

    model = Membership
    right_to_read = Right.MANAGING
    serializer_class = MemberSerializer
    filterset_class = MemberFilters

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return with_two_factor(rows)

    @extend_schema(request=NewRole, responses={200: MemberSerializer, 400: REFUSED})
    def update(self, request: Request, pk: str) -> Response:
        """Changes the role. The last administrator keeps theirs."""
        member = self.get_object()
        members.change_role(membership=member, **self.entered(NewRole))
        return self.answer(member, status=200)

    @extend_schema(responses={204: None, 400: REFUSED})
    def destroy(self, request: Request, pk: str) -> Response:
        """Removes the member, and ends their sessions, tokens and calendar feed."""
        members.remove_member(membership=self.get_object())
        return Response(status=204)


class InvitationSerializer(serializers.ModelSerializer[Invitation]):
    class Meta:
        model = Invitation
        fields = ("id", "email", "role", "sent_by", "expires_at")


class NewInvitation(NewRole):
    email = serializers.EmailField(max_length=254)


class InvitationViewSet(mixins.DestroyModelMixin, TenantViewSet):
    """Invitations that have not been accepted. For administrators."""

    model = Invitation
    right_to_read = Right.MANAGING
    serializer_class = InvitationSerializer
    filterset_class = InvitationFilters

    @extend_schema(request=NewInvitation, responses={201: InvitationSerializer, 400: REFUSED})
    def create(self, request: Request) -> Response:
        """Mails a link that works once, for seven days."""
        caller = _caller(request)
        sender: dict[str, Any] = {"by": caller.user.email, "inviter": caller, "now": timezone.now()}
        return self.answer(invitations.invite(carrier=caller.carrier, **sender, **self.entered(NewInvitation)))


class TokenSerializer(serializers.ModelSerializer[ApiToken]):
    owner = serializers.EmailField(source="membership.user.email")

    class Meta:
        model = ApiToken
        fields: tuple[str, ...] = ("id", "name", "owner", "starts_with", "created_at", "expires_at", "used_at")


class IssuedTokenSerializer(TokenSerializer):
    token = serializers.CharField(help_text="Shown this once.")

    class Meta(TokenSerializer.Meta):
        fields = (*TokenSerializer.Meta.fields, "token")


class NewToken(Input):
    name = serializers.CharField(max_length=80)
    days = serializers.IntegerField(min_value=1, max_value=3650, default=365, help_text="Until it expires.")


class TokenViewSet(mixins.DestroyModelMixin, TenantViewSet):
    """Your API tokens. An administrator sees, and can revoke, all of the carrier's."""

    model = ApiToken
    differs_by_member = True
    right_to_change = Right.PERSONAL
    serializer_class = TokenSerializer
    filterset_class = TokenFilters

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return revocable_tokens(self.request.auth) if isinstance(self.request.auth, Membership) else rows

    @extend_schema(request=NewToken, responses={201: IssuedTokenSerializer, 400: REFUSED})
    def create(self, request: Request) -> Response:
        """The new token ends, at the latest, when the one that asks for it expires or is revoked."""
        token, secret = request_token(membership=_caller(request), now=timezone.now(), **self.entered(NewToken))
        return Response({**TokenSerializer(token).data, "token": secret}, status=201)


class LogEntrySerializer(serializers.ModelSerializer[LogEntry]):
    address = serializers.CharField(source="address_for_carrier", help_text="Blank for staff and jobs.")

    class Meta:
        model = LogEntry
        fields = ("id", "at", "kind", "who", "channel", "address", "what")


class AuditLogViewSet(TenantViewSet):
    """Sign-ins, readings of call detail and changes, newest first. For administrators."""

    model = LogEntry
    right_to_read = Right.MANAGING
    serializer_class = LogEntrySerializer
    filterset_class = AuditLogFilters


class CallerSerializer(serializers.Serializer[Any]):
    email = serializers.EmailField(source="user.email")
    carrier = serializers.CharField(source="carrier.name")
    role = serializers.ChoiceField(Role.choices)
    two_factor_required = serializers.SerializerMethodField()

    def get_two_factor_required(self, membership: Membership) -> bool:
        return requires_two_factor(membership.carrier)


class CallerView(APIView):
    @extend_schema(responses=CallerSerializer)
    def get(self, request: Request) -> Response:
        """Whose token this is, and what it may do."""
        return Response(CallerSerializer(_caller(request)).data)


class Requirement(Input):
    required = serializers.BooleanField(help_text="Only a signed-in administrator can lift it, so this must be true.")  # type: ignore[assignment]

    def validate_required(self, required: bool) -> bool:
        if not required:
            raise serializers.ValidationError("A token cannot lift this. Sign in to the portal.")
        return required


class RequireTwoFactorView(APIView):
    @extend_schema(request=Requirement, responses={200: CallerSerializer, 400: REFUSED}, tags=["members"])
    def post(self, request: Request) -> Response:
        """Requires two-step sign-in of every member."""
        Requirement(data=request.data).is_valid(raise_exception=True)
        members.require_two_factor(carrier=_caller(request).carrier, required=True)
        return Response(CallerSerializer(_caller(request)).data)
