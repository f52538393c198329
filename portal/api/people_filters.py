"""The filters of the lists of members, invitations, tokens and the audit log."""

from django_filters.rest_framework.filterset import FilterSet

from portal.activity.models import Channel, LogKind
from portal.api.filter_kinds import days, exactly, one_of, ordering, search
from portal.people.roles import Role


class MemberFilters(FilterSet):
    role = one_of(Role)
    search = search("email address", "user__email")
    ordering = ordering("role", email="user__email", last_sign_in="user__last_login")


class InvitationFilters(FilterSet):
    role = one_of(Role)
    search = search("email address or sender", "email", "sent_by")
    ordering = ordering("email", "expires_at")


class TokenFilters(FilterSet):
    owner = exactly("membership__user__email")
    search = search("name or owner", "name", "membership__user__email")
    ordering = ordering("name", "created_at", "expires_at", "used_at")


class AuditLogFilters(FilterSet):
    kind = one_of(LogKind)
    channel = one_of(Channel)
    at_from, at_to = days("at__date")
    search = search("`who` or `what`", "who", "what")
    ordering = ordering("at")
