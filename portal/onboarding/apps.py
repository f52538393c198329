from importlib import import_module

from django.apps import AppConfig


class OnboardingConfig(AppConfig):
    name = "portal.onboarding"
    verbose_name = "Setting up"

    def ready(self) -> None:
        import_module("portal.onboarding.receivers")
