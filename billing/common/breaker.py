"""Leaves a server alone for a while after it has failed, so that not every call waits for its timeout."""

import logging
import time

logger = logging.getLogger(__name__)

SECONDS_LEFT_ALONE = 10


class Breaker:
    def __init__(self, server: str) -> None:
        self._server = server
        self._until = float("-inf")

    @property
    def tripped(self) -> bool:
        return time.monotonic() < self._until

    def trip(self, error: Exception) -> None:
        logger.warning("The %s does not answer. %s: %s", self._server, type(error).__name__, error)
        self._until = time.monotonic() + SECONDS_LEFT_ALONE
