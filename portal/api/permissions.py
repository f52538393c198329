from typing import Any

from rest_framework.exceptions import PermissionDenied
from rest_framework.permissions import SAFE_METHODS, IsAuthenticated
from rest_framework.request import Request

from portal.people.models import Membership
from portal.people.roles import Right, why_not_allowed


class RoleAllows(IsAuthenticated):
    """A token has the role of its member. A view that names no right is changed by administrators only."""

    def has_permission(self, request: Request, view: Any) -> bool:
        if not isinstance(membership := request.auth, Membership):
            return False
        if request.method in SAFE_METHODS:
            right = getattr(view, "right_to_read", Right.PERSONAL)
        else:
            right = getattr(view, "right_to_change", Right.MANAGING)
        if right not in membership.rights:
            raise PermissionDenied(why_not_allowed(membership.role, right))
        return True
