from typing import Any

from django.contrib.staticfiles.management.commands import runserver

from portal.startup.checks import development_server_in_public
from portal.startup.guard import refuse_unsafe_start

DEBUG_IS_ON = "meetpoint.E001"


class Command(runserver.Command):
    help = "Serve for development, to this machine only."
    addr: str

    def run(self, **options: Any) -> None:
        refuse_unsafe_start(development_server_in_public(self.addr), allowing=[DEBUG_IS_ON])
        super().run(**options)
