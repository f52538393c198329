"""For `gunicorn --logger-class portal.operations.logs.gunicorn.Logger`. Its master never loads Django's settings."""

from typing import Any

from gunicorn import glogging  # type: ignore[import-untyped]

from portal.operations.logs.formatting import take_over


class Logger(glogging.Logger):  # type: ignore[misc]
    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        take_over(self.error_log, self.access_log)
