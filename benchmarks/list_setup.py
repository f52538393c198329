"""Fills the installation that the environment names, and writes down each list's address and who may read it."""

import json
import os
import sys
from pathlib import Path

import django

PAGES = (
    *("home", "deadlines", "invoices", "bill-checks", "bill-check-choose", "trends", "usage", "factors"),
    *("factor-reports", "piu-studies", "piu-study-choose", "audits", "disputes", "dispute-choose", "claim-upload-new"),
    *("services", "special-rates", "outages", "presubscription", "name-requests", "orders", "retail-orders"),
    *("people", "tokens", "audit-log"),
)
INVOICE_QUERIES = ("page=60", "status=overdue", "sort=-unpaid", "q=ETC-02")
API_INVOICE_QUERIES = ("page=40", "status=overdue")


def main(plan: Path) -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
    django.setup()
    from django.conf import settings
    from django.core.management import call_command
    from django.db import connection
    from django.test import Client
    from django.urls import get_resolver, reverse
    from django.utils import timezone

    from benchmarks.list_data import fill
    from billing.common.jobs import replaying
    from portal.people.models import Membership, User
    from portal.people.tokens import issue_token

    call_command("migrate", verbosity=0)
    with replaying():
        carrier, business = fill(timezone.localdate())
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
    headers = {}
    for tenant in (carrier, business):
        user, client = User.objects.create_user(f"clerk{tenant.pk}@carrier.example"), Client()
        token = issue_token(membership=Membership.objects.create(user=user, carrier=tenant, role="administrator"))
        client.force_login(user)
        cookie = f"{settings.SESSION_COOKIE_NAME}={client.cookies[settings.SESSION_COOKIE_NAME].value}"
        headers[tenant] = {"page": {"Cookie": cookie}, "api": {"Authorization": f"Bearer {token}"}}
    api_names = (name for name in get_resolver().namespace_dict["api"][1].reverse_dict if isinstance(name, str))
    addresses = [
        *map(reverse, PAGES),
        reverse("statement", args=[carrier.accounts.earliest("pk").pk]),
        *(f"{reverse('invoices')}?{query}" for query in INVOICE_QUERIES),
        *sorted(reverse(f"api:{name}") for name in api_names if name.endswith("-list")),
        *(f"{reverse('api:invoice-list')}?{query}" for query in API_INVOICE_QUERIES),
    ]
    asked = {
        address: headers[business if "retail" in address else carrier]["api" if "/api/" in address else "page"]
        for address in addresses
    }
    tenants = [carrier.pk, business.pk]
    plan.write_text(json.dumps({"login": reverse("account_login"), "lists": asked, "tenants": tenants}))


main(Path(sys.argv[1]))
