import logging
import threading
import time
from argparse import ArgumentParser
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandError
from django.core.servers.basehttp import ThreadedWSGIServer, WSGIRequestHandler
from django.core.wsgi import get_wsgi_application
from django.db import connection
from django.utils import timezone

from billing.common.commands import ProductCommand
from portal.demo import cast
from portal.demo.seed import is_seeded, seed_demo
from portal.people.models import User
from portal.secret_file import kept_secret
from portal.startup.checks import missing_pango
from portal.sweeps import run_sweeps

SECONDS_BETWEEN_SWEEPS = 300


class Command(ProductCommand):
    help = "Serve a fictional telephone company on 127.0.0.1. The first start makes its history; later ones keep it."
    needs_migrated_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, **options: Any) -> None:
        call_command("migrate", verbosity=0)
        password = kept_secret(settings.HOME / "demo-password", random_bytes=12)
        if not is_seeded():
            self._say("Replaying the history of a fictional telephone company...")
            seed_demo(today=timezone.localdate(), password=password)
        try:
            server = ThreadedWSGIServer(("127.0.0.1", options["port"]), WSGIRequestHandler)
        except (OSError, OverflowError) as error:
            raise CommandError(f"Cannot serve on port {options['port']}: {error}. Choose another.") from error
        settings.STAFF_NEED_TWO_FACTOR = False
        server.set_app(get_wsgi_application())
        logging.getLogger("django.server").setLevel(logging.ERROR)
        settings.SITE_URL = "http://{}:{}".format(*server.socket.getsockname())
        self._say(
            f"\nMeetpoint is serving at {settings.SITE_URL}/\n",
            *(f"  Carrier:  {email}  ({carrier})" for email, carrier in cast.CARRIER_LOGINS.items()),
            *(f"  Business: {user}  ({cast.PRAIRIE})" for user in User.objects.filter(email=cast.RETAIL_LOGIN)),
            f"  Staff:    {cast.STAFF_LOGIN}",
            f"  Password: {password}\n",
            f"Its data and mail are in {settings.HOME}. Stop with Ctrl-C.",
        )
        for problem in missing_pango():
            self.stderr.write(f"{problem.msg} {problem.hint}")
        threading.Thread(target=_sweep_forever, daemon=True).start()
        with server, suppress(KeyboardInterrupt):
            server.serve_forever()

    def _say(self, *lines: str) -> None:
        self.stdout.write("\n".join(lines))
        self.stdout.flush()


def _sweep_forever() -> None:
    while True:
        run_sweeps()
        connection.close()
        time.sleep(SECONDS_BETWEEN_SWEEPS)
