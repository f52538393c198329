from django.urls import path, re_path
from rest_framework.routers import DefaultRouter

from portal.api import (
    accounts,
    audits,
    bill_checks,
    claim_uploads,
    contracts,
    deadlines,
    disputes,
    errors,
    factor_effects,
    factors,
    invoice_changes,
    invoices,
    orders,
    outages,
    people,
    piu_studies,
    receivables,
    reference,
    retail,
    subscribers,
    trends,
)
from portal.api.idempotency import with_idempotency_keys

router = DefaultRouter()
router.include_format_suffixes = False
router.register("accounts", accounts.AccountViewSet, "account")
router.register("invoices", invoices.InvoiceViewSet, "invoice")
router.register("factor-reports", factors.FactorReportViewSet, "factor-report")
router.register("methodology-reports", factors.MethodologyReportViewSet, "methodology-report")
router.register("disputes", disputes.DisputeViewSet, "dispute")
router.register("attachments", disputes.AttachmentViewSet, "attachment")
router.register("claim-uploads", claim_uploads.ClaimUploadViewSet, "claim-upload")
router.register("payments", receivables.PaymentViewSet, "payment")
router.register("pending-charges", receivables.PendingChargeViewSet, "pending-charge")
router.register("deposits", receivables.DepositViewSet, "deposit")
router.register("services", outages.ServiceViewSet, "service")
router.register("outage-claims", outages.OutageClaimViewSet, "outage-claim")
router.register("orders", orders.OrderViewSet, "order")
router.register("retail-orders", retail.RetailOrderViewSet, "retail-order")
router.register("studies", factors.StudyViewSet, "study")
router.register("factor-flags", audits.FactorFlagViewSet, "factor-flag")
router.register("audits", audits.AuditViewSet, "audit")
router.register("audit-files", audits.AuditFileViewSet, "audit-file")
router.register("true-ups", audits.TrueUpViewSet, "true-up")
router.register("special-rates", contracts.SpecialRateViewSet, "special-rate")
router.register("line-counts", subscribers.LineCountViewSet, "line-count")
router.register("pic-changes", subscribers.PicChangeViewSet, "pic-change")
router.register("name-requests", subscribers.NameRequestViewSet, "name-request")
router.register("bill-checks", bill_checks.BillCheckViewSet, "bill-check")
router.register("piu-studies", piu_studies.PiuStudyViewSet, "piu-study")
router.register("factor-effects", factor_effects.FactorEffectViewSet, "factor-effect")
router.register("invoice-changes", invoice_changes.InvoiceChangeViewSet, "invoice-change")
router.register("trends", trends.TrendViewSet, "trend")
router.register("deadlines", deadlines.DeadlineViewSet, "deadline")
router.register("members", people.MemberViewSet, "member")
router.register("invitations", people.InvitationViewSet, "invitation")
router.register("tokens", people.TokenViewSet, "token")
router.register("audit-log", people.AuditLogViewSet, "audit-log")

app_name = "api"
urlpatterns = with_idempotency_keys(
    [
        *router.urls,
        path("me/", people.CallerView.as_view(), name="me"),
        path("require-two-factor/", people.RequireTwoFactorView.as_view(), name="require-two-factor"),
        path("schema/", reference.SchemaView.as_view(), name="schema"),
        path("docs/", reference.docs, name="docs"),
        re_path("", errors.not_found, name="not-found"),
    ]
)
