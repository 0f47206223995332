import time

import pytest

from desktopapp.optimiser.run import methods
from desktopapp.optimiser.search.compiled import KernelUnavailable, kernel
from desktopapp.optimiser.tuning import exact as tuning


@pytest.fixture(autouse=True, scope="session")
def compiled_search():
    while kernel() is None:
        time.sleep(0.2)


@pytest.fixture
def without_search(monkeypatch):
    """The exact method must then find its own schedules, so that the search cannot hide a false bound."""

    def unavailable():
        raise KernelUnavailable

    monkeypatch.setattr(methods, "kernel", unavailable)


@pytest.fixture
def without_enumeration(monkeypatch):
    """A tiny plan is then proven as a week is."""
    monkeypatch.setattr(tuning, "TINY_CELLS", -1)
