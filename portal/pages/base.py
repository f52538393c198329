"""What every carrier's page does first."""

import logging
from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from django.contrib.auth.decorators import login_required
from django.core.paginator import Page, Paginator
from django.db.models import Model, QuerySet
from django.forms import BaseForm
from django.http import Http404, HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache

from billing.accounts.models import Account, Carrier, OtherKindOfAccountError
from billing.common.refusals import RefusedError
from billing.common.tenancy import TenantModel
from portal.people.models import Membership, User
from tariffs.errors import TariffError

logger = logging.getLogger(__name__)

CARRIER_SESSION_KEY = "carrier_id"
ROWS_ON_A_PAGE = 30

Arguments = ParamSpec("Arguments")
Owned = TypeVar("Owned", bound=TenantModel)
Result = TypeVar("Result")
Row = TypeVar("Row", bound=Model)


class CarrierRequest(HttpRequest):
    user: User
    carrier: Carrier
    memberships: list[Membership]
    only_retail: bool
    """The tenant is a business customer, and is shown nothing about factors or trunks."""


def carrier_page(
    view: Callable[Concatenate[CarrierRequest, Arguments], HttpResponseBase],
) -> Callable[Concatenate[HttpRequest, Arguments], HttpResponseBase]:
    """Requires a login, and sets the carrier that the user acts for."""

    @wraps(view)
    def page(plain: HttpRequest, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> HttpResponseBase:
        request = cast(CarrierRequest, plain)
        request.memberships = list(request.user.memberships.select_related("carrier"))
        if not request.memberships:
            if request.user.is_staff:
                return redirect("admin:index")
            return render(request, "pages/no_carrier.html", status=403)
        carriers = {membership.carrier_id: membership.carrier for membership in request.memberships}
        request.carrier = carriers.get(request.session.get(CARRIER_SESSION_KEY, 0), request.memberships[0].carrier)
        request.only_retail = set(request.carrier.accounts.values_list("retail", flat=True)) == {True}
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


def access_accounts(request: CarrierRequest) -> QuerySet[Account]:
    """For a page that only carriers have."""
    if request.only_retail:
        raise Http404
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
