from django.db import models


class Submission(models.Model):
    """A form that was sent, kept for a day so that sending it again does nothing."""

    fingerprint = models.CharField(max_length=64, unique=True)
    sent_at = models.DateTimeField(auto_now_add=True, db_index=True)
    led_to = models.TextField(blank=True, help_text="Blank while it is being acted on.")

    def __str__(self) -> str:
        return self.fingerprint
