"""The four staff groups. Each `migrate` sets their permissions anew, so that they keep up with the product."""

from typing import Any

from django.contrib.auth.models import Group, Permission
from django.db import connections

_ACCOUNTS = ("accounts.account", "accounts.carrier", "accounts.company", "accounts.office", "accounts.tax")

GROUPS: dict[str, dict[str, tuple[str, ...]]] = {
    # An entry is an app, for all its models, or one model. What a group works on, it also reads.
    "Meetpoint billing": {
        "works_on": (
            "accounts", "audits", "banking", "charges", "collections", "contracts", "deposits", "factors", "invoices",
            "ledger", "notices", "operations", "subscribers.linecount", "subscribers.picchange", "usage", "volume",
            "people.invitation", "retail.construction", "orders.blockingnotice",
        ),
        "reads": ("crosscheck", "disputes", "orders", "retail", "reports", "verification", "people.membership"),
    },
    "Meetpoint disputes": {
        "works_on": ("disputes",),
        "reads": (
            *_ACCOUNTS, "charges.service", "contracts", "crosscheck", "factors", "invoices.invoice",
            "invoices.invoiceline", "invoices.trueup", "ledger.adjustment", "ledger.payment", "usage.dailyusage",
        ),
    },
    "Meetpoint provisioning": {
        "works_on": (
            "accounts.office", "charges.service", "orders", "retail.retailorder", "subscribers.namerequest",
            "subscribers.picchange",
        ),
        "reads": (*_ACCOUNTS, "retail.construction"),
    },
    "Meetpoint tariffs": {
        "works_on": ("workbench", "usage.areacode", "usage.exchange"),
        "reads": ("accounts.company", "accounts.office", "contracts", "invoices.trueup"),
    },
}  # fmt: skip


def set_up_staff_groups(*, using: str = "default", **_: Any) -> None:
    if Group._meta.db_table not in connections[using].introspection.table_names():
        return
    permissions = Permission.objects.using(using).values_list(
        "pk", "content_type__app_label", "content_type__model", "codename"
    )
    for name, needs in GROUPS.items():
        granted = [
            pk
            for pk, app, model, codename in permissions
            if {app, f"{app}.{model}"} & {*needs["works_on"], *(needs["reads"] if codename.startswith("view_") else ())}
        ]
        Group.objects.using(using).get_or_create(name=name)[0].permissions.set(granted)
