import pytest

from tests.markets import market


@pytest.fixture(scope="session")
def grid():
    cable = {"a": 1e-5, "b": 0.001, "alpha": 0.02}
    lines = [("Skagerrak", "DK1", "NO2", 1500, cable), ("DK1-DE", "DK1", "DE", 900)]
    return market([("NO2", 900, 20)], {"DK1": [100], "NO2": [100]}, lines, neighbours=["DE"])
