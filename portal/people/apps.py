from django.apps import AppConfig, apps
from django.contrib.auth.signals import user_logged_in
from django.db.models.signals import post_delete, post_migrate


class PeopleConfig(AppConfig):
    name = "portal.people"
    verbose_name = "People"

    def ready(self) -> None:
        from allauth.mfa import signals as mfa

        from portal.people import sessions, staff_groups, two_factor

        user_logged_in.connect(sessions.start_clock)
        post_delete.connect(sessions.end_sessions_of_former_member, self.get_model("Membership"))
        mfa.authenticator_used.connect(two_factor.note_code_shown)
        mfa.authenticator_added.connect(two_factor.end_other_sessions)
        mfa.authenticator_removed.connect(two_factor.end_other_sessions)
        # Sessions come after all of the product's apps, whose permissions therefore exist by then.
        post_migrate.connect(staff_groups.set_up_staff_groups, apps.get_app_config("sessions"))
