import pytest

from tests.support.installation import Installation


@pytest.fixture
def embedded(tmp_path):
    with Installation(tmp_path / "home", sqlite=True) as installed:
        yield installed
