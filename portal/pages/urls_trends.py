from django.urls import path

from portal.pages import factor_effect

urlpatterns = [
    path("factors/new/<int:account_id>/effect/", factor_effect.effect_panel, name="factor-effect"),
]
