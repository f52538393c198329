from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from billing.common.staff import ServiceAdmin
from portal.activity.models import LogEntry


@admin.register(LogEntry)
class LogEntryAdmin(ServiceAdmin[LogEntry]):
    list_display = ("at", "who", "what", "seen_by", "channel", "address")
    fields = readonly_fields = (*list_display, "kind", "details")
    list_filter = ("kind", "channel", "at", "carrier")
    search_fields = ("who", "what", "address")
    show_full_result_count = False

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).select_related("carrier")

    @admin.display(description="also seen by")
    def seen_by(self, entry: LogEntry) -> str:
        return str(getattr(entry, "carrier", None) or "")
