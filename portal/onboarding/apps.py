from django.apps import AppConfig


class OnboardingConfig(AppConfig):
    name = "portal.onboarding"
    verbose_name = "Setting up"
