"""The lists of a carrier's orders, and of a business's."""

from billing.common.children import Children
from billing.orders.models import OrderKind, OrderStatus, ServiceOrder
from billing.retail.models import RetailKind, RetailOrder, RetailStatus
from portal.memory.lists import TenantList
from portal.pages.base import CarrierRequest, remembered
from portal.pages.list_accounts import account_choice
from portal.pages.listing import Choice, Column, Kind, Listing, Search, date_range, label_of, link_to
from portal.pages.terms import spelled_out

_ORDER_FIELDS = (
    *("pon", "status", "kind", "service", "trunks", "ordered", "wanted", "standard_date", "confirmed_date"),
    *("account__number", "office__clli", "existing__name", "existing__label", "existing__account__retail"),
)

_RETAIL_FIELDS = ("status", "kind", "line", "ordered", "done", "confirmed_date", "account__number")
_ORDERS = TenantList(
    ServiceOrder, lambda orders: orders.select_related("account", "office", "existing__account").only(*_ORDER_FIELDS)
)
RETAIL_ORDERS = TenantList(RetailOrder, lambda orders: orders.select_related("account").only(*_RETAIL_FIELDS))
_ITEMS = Children(RetailOrder, "items")


def order_listing(request: CarrierRequest) -> Listing:
    return Listing(
        request,
        _ORDERS.of(remembered(request)),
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
            account_choice(request, retail=False),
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
    return Listing(
        request,
        RETAIL_ORDERS.of(remembered(request)),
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
            account_choice(request, retail=True),
            Choice("status", "Status", RetailStatus.choices()),
            Choice("kind", "Kind", RetailKind.choices()),
            *date_range("ordered", "Ordered"),
        ],
        empty=("No orders", "The catalog shows every price, and the total before an order is sent."),
        prepare=_ITEMS.attached,
    )
