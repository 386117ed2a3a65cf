import pytest

from tests.qc.rules.bench import Bench


@pytest.fixture
def job():
    return Bench()
