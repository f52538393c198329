import pytest

from portal.verification.services import find_faults


@pytest.fixture
def telco(telco):
    """Whatever a test here does, the books must agree when it ends."""
    yield telco
    assert find_faults() == []
