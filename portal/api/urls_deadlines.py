from rest_framework.routers import SimpleRouter

from portal.api import deadlines

router = SimpleRouter()
router.register("deadlines", deadlines.DeadlineViewSet, "deadline")
