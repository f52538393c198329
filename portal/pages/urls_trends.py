from django.urls import path

from portal.pages import factor_effect, trends

urlpatterns = [
    path("factors/new/<int:account_id>/effect/", factor_effect.effect_panel, name="factor-effect"),
    path("invoices/<int:invoice_id>/change/", trends.invoice_change, name="invoice-change"),
    path("trends/", trends.trends, name="trends"),
]
