from rest_framework.routers import SimpleRouter

from portal.api import factor_effects, invoice_changes, trends

router = SimpleRouter()
router.register("factor-effects", factor_effects.FactorEffectViewSet, "factor-effect")
router.register("invoice-changes", invoice_changes.InvoiceChangeViewSet, "invoice-change")
router.register("trends", trends.TrendViewSet, "trend")
