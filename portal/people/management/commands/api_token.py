from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from billing.common.commands import ProductCommand
from portal.people.models import User
from portal.people.tokens import issue_token


class Command(ProductCommand):
    help = "Print a new API token for a carrier's user. It is stored hashed and cannot be shown again."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--carrier", help="the carrier's name, for a user who acts for several")

    def handle(self, *args: Any, **options: Any) -> None:
        user = User.objects.filter(email=options["email"].lower(), is_active=True).first()
        if user is None:
            raise CommandError(f"There is no active user {options['email']}.")
        memberships = list(user.memberships.select_related("carrier"))
        if not memberships:
            raise CommandError(f"{user} belongs to no carrier, and the API serves only carriers.")
        chosen = [each for each in memberships if options["carrier"] in (None, each.carrier.name)]
        if len(chosen) != 1:
            raise CommandError(f"Give --carrier with one of: {', '.join(each.carrier.name for each in memberships)}.")
        self.stdout.write(issue_token(membership=chosen[0]))
