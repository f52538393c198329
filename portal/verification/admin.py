from django.contrib import admin

from billing.common.staff import ServiceAdmin
from portal.verification.models import Verification


@admin.register(Verification)
class VerificationAdmin(ServiceAdmin[Verification]):
    list_display = ("day", "passed")
    fields = readonly_fields = ("day", "passed", "faults")

    @admin.display(boolean=True)
    def passed(self, verification: Verification) -> bool:
        return not verification.faults
