from django.apps import AppConfig
from django.contrib.admin import apps as admin_apps


class PortalConfig(AppConfig):
    name = "portal"

    def ready(self) -> None:
        from portal.startup.guard import guard_starts

        guard_starts()


class StaffAdminConfig(admin_apps.AdminConfig):
    default = False
    default_site = "portal.staff_site.StaffSite"
