"""What every carrier's page does first."""

import logging
from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.core.paginator import Page, Paginator
from django.db.models import Model, QuerySet
from django.forms import BaseForm
from django.http import Http404, HttpRequest, HttpResponseBase, HttpResponseNotAllowed, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache

from billing.accounts.models import Account, Carrier, OtherKindOfAccountError
from billing.common.refusals import RefusedError
from billing.common.tenancy import TenantModel
from portal.memory.carriers import Memory, memory_for
from portal.people.models import Membership, User, requires_two_factor
from portal.people.roles import Right, why_not_allowed
from portal.people.selectors import memberships_of
from portal.people.two_factor import demand_second_factor
from tariffs.errors import TariffError

logger = logging.getLogger(__name__)

CARRIER_SESSION_KEY = "carrier_id"
ROWS_ON_A_PAGE = 30
_METHODS = ("GET", "HEAD", "POST")

Arguments = ParamSpec("Arguments")
Owned = TypeVar("Owned", bound=TenantModel)
Result = TypeVar("Result")
Row = TypeVar("Row", bound=Model)
View = TypeVar("View", bound=Callable[..., HttpResponseBase])


class CarrierRequest(HttpRequest):
    user: User
    carrier: Carrier
    membership: Membership
    memberships: list[Membership]
    only_retail: bool
    """The tenant is a business customer, and is shown nothing about factors or trunks."""


def changes_need(right: Right) -> Callable[[View], View]:
    """Goes under `carrier_page`, on a page that every role reads."""

    def mark(view: View) -> View:
        cast(Any, view).right_to_change = right
        return view

    return mark


def needs(right: Right) -> Callable[[View], View]:
    """Goes under `carrier_page`, on a page that is of no use without the right."""

    def mark(view: View) -> View:
        cast(Any, view).right_to_read = right
        return changes_need(right)(view)

    return mark


def carrier_page(
    view: Callable[Concatenate[CarrierRequest, Arguments], HttpResponseBase],
) -> Callable[Concatenate[HttpRequest, Arguments], HttpResponseBase]:
    """Requires a login, and sets the carrier that the user acts for. Unless the view says which right it `needs`, every
    role reads it and only an administrator posts to it."""
    to_read = getattr(view, "right_to_read", Right.PERSONAL)
    to_change = getattr(view, "right_to_change", Right.MANAGING)

    @wraps(view)
    def page(plain: HttpRequest, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> HttpResponseBase:
        request = cast(CarrierRequest, plain)
        request.memberships = memberships_of(request.user)
        if not request.memberships:
            if request.user.is_staff:
                return redirect("admin:index")
            return render(request, "pages/no_carrier.html", status=403)
        by_carrier = {membership.carrier_id: membership for membership in request.memberships}
        membership = by_carrier.get(request.session.get(CARRIER_SESSION_KEY, 0), request.memberships[0])
        request.membership, request.carrier, membership.user = membership, membership.carrier, request.user
        request.only_retail = cast(Any, membership).only_retail
        leaving = request.resolver_match is not None and request.resolver_match.url_name == "switch-carrier"
        if requires_two_factor(request.carrier) and not leaving and (detour := demand_second_factor(request)):
            return detour
        right = to_read if request.method in ("GET", "HEAD") else to_change
        if right not in membership.rights:
            raise PermissionDenied(why_not_allowed(membership.role, right))
        if request.method not in _METHODS:
            return HttpResponseNotAllowed(_METHODS)
        try:
            return view(request, *args, **kwargs)
        except OtherKindOfAccountError:
            raise Http404 from None
        except TariffError:
            logger.exception("A page needs a tariff that does not load")
            return render(request, "pages/tariff_unavailable.html", status=503)

    return never_cache(login_required(page))


def own(request: CarrierRequest, model: type[Owned], **lookup: Any) -> Owned:
    """The carrier's own record. Another carrier's is a 404, exactly like one that does not exist."""
    return get_object_or_404(model.objects.of(request.carrier), **lookup)


def remembered(request: CarrierRequest) -> Memory:
    return memory_for(request, request.carrier)


def for_this_carrier(request: CarrierRequest) -> None:
    """For a form that names no record, whose user may have switched carriers in another tab."""
    if request.POST.get("carrier") != str(request.carrier.pk):
        raise RefusedError(f"You now act for {request.carrier}. Check the form, and send it again.")


def for_carriers_only(request: CarrierRequest) -> None:
    if request.only_retail:
        raise Http404


def access_accounts(request: CarrierRequest) -> QuerySet[Account]:
    """For a page that only carriers have."""
    for_carriers_only(request)
    return Account.objects.of(request.carrier).filter(retail=False)


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def carried_out(form: BaseForm, service: Callable[[], Result]) -> Result | None:
    """Calls the service once the form is valid. A refusal goes onto the form, to be shown with what was typed."""
    if form.is_valid():
        try:
            return service()
        except RefusedError as refusal:
            refusal.add_to(form)
    return None


def page_of(request: HttpRequest, rows: QuerySet[Row]) -> Page[Row]:
    return Paginator(rows, ROWS_ON_A_PAGE).get_page(request.GET.get("page"))
