from billing.usage.admin import area_codes, daily, sources
from billing.usage.admin.imports import CallImportAdmin, HeldCallsAdmin, UploadForm

__all__ = ["CallImportAdmin", "HeldCallsAdmin", "UploadForm", "area_codes", "daily", "sources"]
