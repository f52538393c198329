"""Using the network is itself an order: calls of a carrier without an account, and the account that bills them."""

from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.db.models import Max, Min, OuterRef, QuerySet, Subquery, Sum

from billing.accounts.models import Account, Carrier, Company, Office
from billing.accounts.services import open_account
from billing.common.refusals import RefusedError, save_valid
from billing.common.steps import counted
from billing.orders import timeline
from billing.orders.models import ConstructiveOrder, OrderKind, OrderStatus, ServiceOrder
from billing.usage.models import HeldCalls, HoldCause
from tariffs.rules.calendar import format_day
from tariffs.vocabulary import Interval


@dataclass(frozen=True)
class UnorderedTraffic:
    company: Company
    state: str
    cic: str
    calls: int
    duration_ms: int
    first_day: date
    last_day: date

    @property
    def likely_carrier(self) -> Carrier | None:
        return Carrier.objects.filter(accounts__cic=self.cic).first()


def constructive_orders() -> QuerySet[ConstructiveOrder]:
    """One group of held calls stands for each company, state and CIC that has no account."""
    held, office = (
        HeldCalls.objects.filter(cause=HoldCause.NO_ACCOUNT),
        Office.objects.filter(clli=OuterRef("end_office")),
    )
    placed = held.annotate(company=Subquery(office.values("company")), state=Subquery(office.values("state")))
    served = set(Account.objects.values_list("company", "state", "cic"))
    first = {
        tuple(key): pk for pk, *key in placed.order_by("-first_day", "-pk").values_list("pk", "company", "state", "cic")
    }
    return ConstructiveOrder.objects.filter(pk__in=[pk for key, pk in first.items() if key not in served and key[0]])


def traffic_of(held: HeldCalls) -> UnorderedTraffic:
    office = Office.objects.get(clli=held.end_office)
    same_place = office.company.offices.filter(state=office.state).values("clli")
    sums = HeldCalls.objects.filter(cause=HoldCause.NO_ACCOUNT, cic=held.cic, end_office__in=same_place).aggregate(
        all_calls=Sum("calls"), ms=Sum("duration_ms"), first=Min("first_day"), last=Max("last_day")
    )
    return UnorderedTraffic(
        office.company, office.state, held.cic, int(sums["all_calls"]), int(sums["ms"]), sums["first"], sums["last"]
    )


@transaction.atomic
def open_account_for(
    *,
    held: HeldCalls,
    number: str,
    tariff_code: str,
    interstate_tariff_code: str,
    bill_day: int,
    today: date,
    carrier: Carrier | None = None,
    new_carrier: str = "",
    billing_email: str = "",
    by: str = "",
) -> ServiceOrder:
    """The account opens today, and its first bill carries all the calls of earlier months."""
    traffic = traffic_of(held)
    if bool(carrier) == bool(new_carrier.strip()):
        raise RefusedError("Choose a carrier, or name a new one.", field="carrier")
    if same := Carrier.objects.filter(name__iexact=new_carrier.strip()).first():
        raise RefusedError(f"{same} is already a carrier. Choose it above.", field="new_carrier")
    if carrier is None:
        carrier = Carrier(name=new_carrier.strip(), billing_email=billing_email)
        save_valid(carrier)
    account = open_account(
        company=traffic.company,
        carrier=carrier,
        number=number,
        cic=traffic.cic,
        tariff_code=tariff_code,
        interstate_tariff_code=interstate_tariff_code,
        opened=today,
        bill_day=bill_day,
    )
    if account.state != traffic.state:
        raise RefusedError(f"These calls need a tariff of {traffic.state}.", field="tariff_code")
    order = ServiceOrder(
        account=account,
        kind=OrderKind.CONSTRUCTIVE,
        pon="CONSTRUCTIVE",
        trunks=0,
        ordered=today,
        ordered_by=by,
        interval=Interval.NEGOTIATED,
        section=account.access_tariff.ordering.on(today).section,
        status=OrderStatus.IN_SERVICE,
        billed_from=traffic.first_day,
        ended=today,
    )
    summary = (
        f"{counted(traffic.calls, 'call')} with CIC {traffic.cic} crossed our switches in {traffic.state} from "
        f"{format_day(traffic.first_day)} to {format_day(traffic.last_day)}. "
        f"Under {account.tariff.name} that use is an order, "
        f"so we have opened account {account} and will bill them."
    )
    timeline.record(order, "Account opened", today=today, by=by, by_staff=True, summary=summary)
    return order
