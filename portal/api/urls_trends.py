from rest_framework.routers import SimpleRouter

from portal.api import factor_effects

router = SimpleRouter()
router.register("factor-effects", factor_effects.FactorEffectViewSet, "factor-effect")
