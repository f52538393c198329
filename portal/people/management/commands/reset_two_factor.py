from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from billing.common.commands import ProductCommand
from portal.people.models import User
from portal.people.two_factor import reset_two_factor


class Command(ProductCommand):
    help = "Turn off two-step sign-in for a user who has lost both the app and the recovery codes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")

    def handle(self, *args: Any, **options: Any) -> None:
        user = User.objects.filter(email=options["email"].lower()).first()
        if user is None:
            raise CommandError(f"There is no user {options['email']}.")
        reset_two_factor(user=user)
        self.stdout.write(f"{user} can sign in with a password, and set up codes again.")
