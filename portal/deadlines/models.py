from typing import Any

from django.db import models

from portal.people.models import Membership, User

Owner = Membership | User
"""A carrier's member, or one of the staff."""


def owned_by(owner: Owner) -> dict[str, Any]:
    return {"membership" if isinstance(owner, Membership) else "user": owner}


class Personal(models.Model):
    membership = models.OneToOneField(Membership, models.CASCADE, null=True, related_name="%(class)s")
    user = models.OneToOneField(User, models.CASCADE, null=True, related_name="%(class)s", help_text="Only for staff.")

    class Meta:
        abstract = True
        constraints = (
            models.CheckConstraint(
                condition=models.Q(membership=None) ^ models.Q(user=None), name="%(class)s_has_one_owner"
            ),
        )

    @property
    def owner(self) -> Owner:
        owner = self.membership or self.user
        assert owner is not None
        return owner


class ReminderPreference(Personal):
    """A null follows the default for the owner's role, also when the role changes."""

    enabled = models.BooleanField(default=True)
    kinds = models.JSONField(null=True)
    days_before = models.JSONField(null=True)
    notices = models.JSONField(null=True, help_text="Which of the mail about bills and orders the member gets.")
    last_digest = models.DateField(null=True)

    def __str__(self) -> str:
        return f"Reminders of {self.owner}"


class SentReminder(models.Model):
    preference = models.ForeignKey(ReminderPreference, models.CASCADE, related_name="sent")
    key = models.CharField(max_length=100)
    day = models.DateField(help_text="The deadline's, so that one that moves is reminded of again.")
    days_before = models.SmallIntegerField(help_text="-1 for the reminder that it is overdue.")

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("preference", "key", "day", "days_before"), name="each_reminder_once"),
        )

    def __str__(self) -> str:
        return f"Reminder of {self.key}"


class CalendarFeed(Personal):
    """Only the hash of its address is kept. The address holds 256 random bits, so a fast hash is safe."""

    sha256 = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Calendar feed of {self.owner}"
