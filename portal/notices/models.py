from django.db import models

from billing.invoices.models import Invoice


class Notice(models.Model):
    """The outbox. A notice is written in the transaction that causes it, and marked sent only after it has gone."""

    recipient = models.EmailField(blank=True, help_text="Blank when the carrier had no address to write to.")
    reply_to = models.EmailField(blank=True)
    subject = models.CharField(max_length=250)
    body = models.TextField()
    private = models.BooleanField(
        default=False, help_text="It holds a secret, so it is not shown or redirected, and is wiped once it has gone."
    )
    attached_invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, blank=True, related_name="notices")
    created_at = models.DateTimeField(auto_now_add=True)
    next_try_at = models.DateTimeField(null=True, blank=True, db_index=True)
    tries = models.PositiveIntegerField(default=0)
    problem = models.TextField(blank=True)
    sent_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return self.subject
