import pytest

from model.files.cases.storage import write_case
from model.files.replays import answers, entsoe
from tests.entsoe_service import TOKEN, Service, serving
from tests.markets import market


@pytest.fixture(scope="session")
def grid():
    cable = {"a": 1e-5, "b": 0.001, "alpha": 0.02}
    lines = [("Skagerrak", "DK1", "NO2", 1500, cable), ("DK1-DE", "DK1", "DE", 900)]
    return market([("NO2", 900, 20)], {"DK1": [100], "NO2": [100]}, lines, neighbours=["DE"])


@pytest.fixture
def service(monkeypatch, library_home, grid, tmp_path):
    """The stand-in for ENTSO-E, whose clock is the client's. `command` fetches 2023 from it."""
    service = Service()
    with serving(service) as address:
        monkeypatch.setattr("entsoe.entsoe.URL", address)
        for module in (entsoe, answers):
            monkeypatch.setattr(module, "time", service.clock)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv(entsoe.TOKEN_VARIABLE, TOKEN)
        service.command = ["fetch", "--case", write_case(grid, tmp_path / "grid"), "--replay", 2023]
        yield service
