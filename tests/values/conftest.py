import pytest

from tcl2py.runtime.values import conversions


@pytest.fixture(params=[False, True], ids=["forgetting", "remembering"])
def either_mode(request):
    yield from _mode(request.param)


@pytest.fixture
def remembering():
    yield from _mode(True)


@pytest.fixture
def forgetting():
    yield from _mode(False)


def _mode(on):
    before = conversions._containers_are_stable
    conversions.remember_containers(on)
    yield
    conversions.remember_containers(before)
