from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from billing.common.jobs import queue
from billing.common.staff import RecordForm, ServiceAdmin, button, queue_filter
from portal.notices import outbox
from portal.notices.models import Notice
from portal.notices.tasks import deliver_notice


class AddressForm(RecordForm):
    recipient = forms.EmailField(label="Send to")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["recipient"] = self.record.recipient


@admin.register(Notice)
class NoticeAdmin(ServiceAdmin[Notice]):
    list_display = ("subject", "recipient", "created_at", "sent_at", "problem")
    list_filter = (queue_filter(undelivered=("Undelivered", outbox.undelivered)),)
    search_fields = ("subject", "recipient")

    def get_exclude(self, request: HttpRequest, obj: Notice | None = None) -> list[str]:
        return ["body"] if obj and obj.private else []

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        # A filter in the address would give a secret away letter by letter.
        return not lookup.startswith("body") and super().lookup_allowed(lookup, value, request)

    @button("Send now", form=AddressForm, when=lambda notice: notice.sent_at is None and not notice.private)
    def send_now(self, request: HttpRequest, notice: Notice, form: AddressForm) -> str:
        outbox.readdress(notice=notice, recipient=form.cleaned_data["recipient"])
        queue(deliver_notice, notice.pk)
        return "The notice is being sent."
