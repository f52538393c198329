from rest_framework.routers import SimpleRouter

from portal.api import bill_checks, piu_studies

router = SimpleRouter()
router.register("bill-checks", bill_checks.BillCheckViewSet, "bill-check")
router.register("piu-studies", piu_studies.PiuStudyViewSet, "piu-study")
