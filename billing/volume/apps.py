from django.apps import AppConfig


class VolumeConfig(AppConfig):
    name = "billing.volume"
    verbose_name = "Volume rates"
