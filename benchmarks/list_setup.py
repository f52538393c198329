"""Fills the installation that the environment names, and writes down each list's address and who may read it."""

import json
import os
import sys
from pathlib import Path

import django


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
    pages = ("invoices", "disputes", "dispute-choose", "orders", "retail-orders", "services", "usage", "factors")
    addresses = [
        *(reverse(name) for name in (*pages, "deadlines", "presubscription", "name-requests")),
        *(reverse(name) for name in ("bill-checks", "people", "audit-log")),
        f"{reverse('invoices')}?page=60",
        f"{reverse('invoices')}?status=overdue",
        reverse("statement", args=[carrier.accounts.earliest("pk").pk]),
    ]
    api_names = (name for name in get_resolver().namespace_dict["api"][1].reverse_dict if isinstance(name, str))
    addresses += sorted(reverse(f"api:{name}") for name in api_names if name.endswith("-list"))
    asked = {
        address: headers[business if "retail" in address else carrier]["api" if "/api/" in address else "page"]
        for address in addresses
    }
    plan.write_text(json.dumps({reverse("account_login"): {}} | asked))


main(Path(sys.argv[1]))
