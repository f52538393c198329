from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render

from billing.accounts.edge import acting
from billing.accounts.models import Account
from billing.audits import services
from billing.audits.forms import AuditMessageForm, AuditRequestForm
from billing.audits.models import Audit, AuditFile, AuditStatus, Subject, audit_terms
from billing.common.call_detail import attached_file_download
from portal.pages.base import CarrierRequest, carried_out, carrier_page, changes_need, needs, own, posted
from portal.people.roles import Right


@carrier_page
@needs(Right.BILLING)
def new_audit(request: CarrierRequest, account_id: int) -> HttpResponse:
    account, form = own(request, Account, pk=account_id), AuditRequestForm(posted(request))
    asked = {"account": account, "subject": Subject.PVU, "by_carrier": True, **acting(request, account)}
    if audit := carried_out(form, lambda: services.open_audit(**asked, **form.cleaned_data)):
        messages.success(request, "Your request was sent.")
        return redirect("audit", audit.pk)
    context = {
        "section": "factors",
        "account": account,
        "form": form,
        "terms": audit_terms(account, Subject.PVU, account.today()),
        "why_not": services.why_no_audit(account, Subject.PVU, account.today(), by_carrier=True),
    }
    return render(request, "pages/audit_form.html", context)


@carrier_page
@changes_need(Right.BILLING)
def audit_detail(request: CarrierRequest, audit_id: int) -> HttpResponse:
    audit, form = own(request, Audit, pk=audit_id), AuditMessageForm(posted(request), request.FILES or None)
    if carried_out(
        form, lambda: services.write_on_audit(audit=audit, **acting(request, audit.account), **form.cleaned_data)
    ):
        messages.success(request, "It was sent.")
        return redirect("audit", audit.pk)
    context = {
        "section": "factors",
        "audit": audit,
        "form": form,
        "events": audit.events.prefetch_related("attachments"),
        "owes_records": audit.status == AuditStatus.OPEN and not audit.asked_by_carrier,
        "overdue": audit.overdue(audit.account.today()),
    }
    return render(request, "pages/audit.html", context)


@carrier_page
def audit_file(request: CarrierRequest, file_id: int) -> FileResponse:
    kept = own(request, AuditFile, pk=file_id)
    return attached_file_download(kept)
