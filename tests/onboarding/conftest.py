import pytest

from portal.verification.services import find_faults


@pytest.fixture
def telco(telco):
    """Whatever a test does, `verify` must find nothing when it ends."""
    yield telco
    assert find_faults() == []
