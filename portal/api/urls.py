from django.urls import path, re_path
from rest_framework.routers import DefaultRouter

from portal.api import (
    accounts,
    audits,
    claim_uploads,
    contracts,
    disputes,
    errors,
    factors,
    invoices,
    orders,
    outages,
    receivables,
    reference,
    retail,
    subscribers,
    urls_checks,
    urls_deadlines,
    urls_people,
    urls_trends,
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

app_name = "api"
urlpatterns = with_idempotency_keys(
    [
        *router.urls,
        *urls_checks.router.urls,
        *urls_trends.router.urls,
        *urls_deadlines.router.urls,
        *urls_people.urlpatterns,
        path("schema/", reference.SchemaView.as_view(), name="schema"),
        path("docs/", reference.docs, name="docs"),
        re_path("", errors.not_found, name="not-found"),
    ]
)
