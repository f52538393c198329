from django.db import models


class Submission(models.Model):
    """A form that was sent, kept for a day so that sending it again does nothing."""

    fingerprint = models.CharField(max_length=64, unique=True)
    sent_at = models.DateTimeField(auto_now_add=True, db_index=True)
    led_to = models.TextField(blank=True, help_text="Where it redirected, if it did.")
    answered_at = models.DateTimeField(null=True, blank=True, help_text="Empty while it is being acted on.")
    answer = models.BinaryField(default=b"", help_text="The page that it answered with, if it did. Encrypted.")

    def __str__(self) -> str:
        return self.fingerprint


class KeyedRequest(models.Model):
    """A POST to the API that had an Idempotency-Key. It is stored in the transaction that makes its change."""

    membership = models.ForeignKey("people.Membership", models.CASCADE, related_name="+")
    key_sha256 = models.CharField(max_length=64)
    fingerprint = models.CharField(max_length=64)
    sent_at = models.DateTimeField(auto_now_add=True, db_index=True)
    status = models.PositiveSmallIntegerField(default=0)
    answer = models.BinaryField(default=b"", help_text="Encrypted.")

    class Meta:
        constraints = (models.UniqueConstraint(fields=("membership", "key_sha256"), name="one_request_for_each_key"),)

    def __str__(self) -> str:
        return self.key_sha256
