import pytest

MIDDLEWARE = [f"portal.operations.middleware.{name}Middleware" for name in ("RequestId", "PurgedCalls")]


@pytest.fixture(autouse=True)
def _with_our_middleware(settings):
    settings.MIDDLEWARE = [*(each for each in MIDDLEWARE if each not in settings.MIDDLEWARE), *settings.MIDDLEWARE]
