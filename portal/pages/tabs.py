"""The lists that share a section, and the links between them."""

from collections.abc import Iterable

from django.utils.html import format_html

from billing.audits.models import Audit
from billing.contracts.models import ContractRate
from billing.subscribers.models import LineCount, PicChange
from disputes.models import OutageClaim
from portal.memory.carriers import Memory
from portal.memory.lists import TenantList
from portal.pages.base import CarrierRequest, remembered
from portal.templatetags.navigation import drawn_links
from tariffs.errors import TariffError

_AUDITS, _RATES, _CLAIMS, _COUNTS, _CHANGES = map(TenantList, (Audit, ContractRate, OutageClaim, LineCount, PicChange))
_LIST_PARAMETERS = ("format", "page", "sort", "q", "account", "status", "source", "from", "to")


def _tabs(name: str, current: str, tabs: Iterable[tuple[str, str, object]]) -> str:
    """Each is a route, its label, and whether it has anything to show."""
    shown = tuple((route, route, label) for route, label, wanted in tabs if wanted or route == current)
    if len(shown) < 2:
        return ""
    return format_html('<nav class="chips" aria-label="{}">{}</nav>', name, drawn_links(shown, current))


def _offers_names(memory: Memory) -> bool:
    try:
        return any(each.access_tariff.billing_name_requests for each, _ in memory.accounts.by_tariff if not each.retail)
    except TariffError:
        return False  # The other lists stay readable while a tariff is being edited.


def service_tabs(request: CarrierRequest, current: str) -> str:
    memory = remembered(request)
    return _tabs(
        "Services",
        current,
        [
            ("services", "Monthly services", True),
            ("special-rates", "Your special rates", _RATES.of(memory).count()),
            ("outages", "Outage claims", _CLAIMS.of(memory).count()),
            ("presubscription", "Lines and PIC changes", _COUNTS.of(memory).count() or _CHANGES.of(memory).count()),
            ("name-requests", "Billing names and addresses", memory.recall(_offers_names)),
        ],
    )


def factor_tabs(request: CarrierRequest, current: str) -> str:
    return _tabs(
        "Factors",
        current,
        [
            ("factors", "Values and deadlines", True),
            ("factor-reports", "Reports", True),
            ("piu-studies", "PIU studies", True),
            ("audits", "Audits", _AUDITS.of(remembered(request)).count()),
        ],
    )


def asked_list(request: CarrierRequest, *prefixes: str) -> str | None:
    """A section's first address answers for the lists on all its tabs, by the prefix of their parameters."""
    wanted = ((prefix, prefix + name) for name in _LIST_PARAMETERS for prefix in prefixes)
    return next((prefix for prefix, parameter in wanted if parameter in request.GET), None)
