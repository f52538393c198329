import logging

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from portal.deadlines import feeds
from portal.deadlines.carriers import remembered_deadlines
from portal.deadlines.forms import settings_page
from portal.deadlines.kinds import carrier_kinds
from portal.deadlines.lists import deadline_listing
from portal.pages.base import CarrierRequest, carrier_page, needs, remembered
from portal.people.roles import Right
from tariffs.errors import TariffError

logger = logging.getLogger(__name__)


@carrier_page
def deadline_list(request: CarrierRequest) -> HttpResponseBase:
    deadlines = remembered_deadlines(remembered(request), request.membership.rights)
    listing = deadline_listing(request, deadlines, carrier_kinds(only_retail=request.only_retail))
    context = {"section": "deadlines", "list": listing, "overdue": sum(each.overdue for each in deadlines)}
    return listing.download() or render(request, "pages/deadline_list.html", context)


@carrier_page
@needs(Right.PERSONAL)
def reminders(request: CarrierRequest) -> HttpResponse:
    if request.POST.get("carrier", str(request.carrier.pk)) != str(request.carrier.pk):
        messages.error(request, f"You now act for {request.carrier}, so nothing was changed.")
        return redirect("reminders")
    context = settings_page(request, request.membership, carrier_kinds(only_retail=request.only_retail))
    if context is None:
        return redirect("reminders")
    return render(request, "pages/reminders.html", {"section": "reminders", **context})


@never_cache
@require_safe
def calendar_feed(request: HttpRequest, token: str) -> HttpResponse:
    if (owner := feeds.owner_of(token)) is None:
        raise Http404
    try:
        calendar = feeds.calendar_of(owner)
    except TariffError as error:
        # A calendar program keeps its events after an error, and would delete those left out of an answer.
        logger.error("A calendar needs a tariff that does not load: %s", error)
        return HttpResponse("Try again later.", "text/plain", status=503)
    headers = {"Content-Disposition": 'inline; filename="deadlines.ics"', "X-Robots-Tag": "noindex"}
    return HttpResponse(calendar, "text/calendar; charset=utf-8", headers=headers)
