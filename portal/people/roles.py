"""What a carrier's member may do. Every role reads the carrier's records; a right is needed to change them."""

from enum import StrEnum

from django.db import models


class Right(StrEnum):
    PERSONAL = "personal"
    """The member's own tokens, reminders and calendar feed."""
    BILLING = "billing"
    """Factors, audits, bill checks, disputes and outage claims."""
    ORDERING = "ordering"
    """Orders of every kind, and billing name requests."""
    MANAGING = "managing"
    """People, security settings and the audit log."""


class Role(models.TextChoices):
    ADMINISTRATOR = "administrator"
    BILLING = "billing"
    ORDERING = "ordering"
    READ_ONLY = "read_only", "Read-only"


RIGHTS = {
    Role.ADMINISTRATOR: frozenset(Right),
    Role.BILLING: frozenset({Right.PERSONAL, Right.BILLING}),
    Role.ORDERING: frozenset({Right.PERSONAL, Right.ORDERING}),
    Role.READ_ONLY: frozenset({Right.PERSONAL}),
}

ABILITIES = {
    Role.ADMINISTRATOR: "everything, and manages people",
    Role.BILLING: "reports, disputes and claims",
    Role.ORDERING: "orders and service changes",
    Role.READ_ONLY: "reads and downloads",
}


def why_not_allowed(role: str, right: Right) -> str:
    able = " or ".join(each.label.lower() for each in Role if right in RIGHTS[each])
    return f"This needs the {able} role, and yours is {Role(role).label.lower()}. Your administrator can change that."
