from django.urls import path
from rest_framework.routers import SimpleRouter

from portal.api import people

router = SimpleRouter()
router.register("members", people.MemberViewSet, "member")
router.register("invitations", people.InvitationViewSet, "invitation")
router.register("tokens", people.TokenViewSet, "token")
router.register("audit-log", people.AuditLogViewSet, "audit-log")
urlpatterns = [
    path("me/", people.CallerView.as_view(), name="me"),
    path("require-two-factor/", people.RequireTwoFactorView.as_view(), name="require-two-factor"),
    *router.urls,
]
