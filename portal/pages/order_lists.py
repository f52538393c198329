"""The lists of a carrier's orders, and of a business's."""

from billing.accounts.models import Account
from billing.orders.models import OrderKind, OrderStatus, ServiceOrder
from billing.retail.models import RetailKind, RetailOrder, RetailStatus
from portal.pages.base import CarrierRequest
from portal.pages.listing import Choice, Column, Kind, Listing, Search, account_choice, date_range, label_of, link_to
from portal.pages.terms import spelled_out

_ORDER_FIELDS = (
    *("pon", "status", "kind", "service", "trunks", "ordered", "wanted", "standard_date", "confirmed_date"),
    *("account__number", "office__clli", "existing__name", "existing__label", "existing__account__retail"),
)


def order_listing(request: CarrierRequest) -> Listing:
    orders = ServiceOrder.objects.of(request.carrier).select_related("account", "office", "existing__account")
    return Listing(
        request,
        orders.only(*_ORDER_FIELDS),
        title="Orders",
        columns=[
            Column("PON", "pon", Kind.CODE, link=link_to("order"), explained=spelled_out("PON")),
            Column("Status", label_of("status", OrderStatus.choices()), sort="status", badge="status"),
            Column("Account", "account__number", Kind.CODE),
            Column("For", "what", sort="kind", note="office__clli"),
            Column("Office", "office__clli", on_page=False),
            Column(
                "Ordered",
                lambda order: "Not sent" if order.status == OrderStatus.DRAFT else order.ordered,
                sort="ordered",
            ),
            Column("Desired due date", "wanted", on_page=False),
            Column("Standard date", "standard_date"),
            Column("Confirmed date", "confirmed_date"),
        ],
        filters=[
            Search(["pon", "label", "office__clli", "existing__label"], "PON, circuit or office"),
            account_choice(Account.objects.of(request.carrier).filter(retail=False)),
            Choice("status", "Status", OrderStatus.choices()),
            Choice("kind", "Kind", OrderKind.choices()),
            *date_range("ordered", "Ordered"),
        ],
        empty=(
            "No orders",
            "Requests for Feature Group D or toll-free trunks appear here. "
            "The form shows the date and the charges before anything is sent.",
        ),
    )


def retail_order_listing(request: CarrierRequest) -> Listing:
    orders = RetailOrder.objects.of(request.carrier).select_related("account").prefetch_related("items")
    return Listing(
        request,
        orders,
        title="Orders",
        columns=[
            Column("Order", str, Kind.CODE, sort="pk", link=link_to("retail-order")),
            Column("Status", label_of("status", RetailStatus.choices()), sort="status", badge="status"),
            Column("Account", "account__number", Kind.CODE),
            Column("For", "what", sort="kind"),
            Column("Ordered", "ordered"),
            Column("Date", lambda order: order.done or order.confirmed_date, sort="confirmed_date"),
        ],
        filters=[
            Search(["pk", "line", "items__name", "remarks"], "Order, number or item", several=True),
            account_choice(Account.objects.of(request.carrier).filter(retail=True)),
            Choice("status", "Status", RetailStatus.choices()),
            Choice("kind", "Kind", RetailKind.choices()),
            *date_range("ordered", "Ordered"),
        ],
        empty=("No orders", "The catalog shows every price, and the total before an order is sent."),
    )
