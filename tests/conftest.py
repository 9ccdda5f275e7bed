import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from tests.needs import outside_data

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # the collector need not search the libraries again and again


@pytest.fixture(scope="session", autouse=True)
def home(tmp_path_factory):
    """Keep the user's own cases and cache out of the tests."""
    folder = tmp_path_factory.mktemp("home")
    if os.environ.get("PYTEST_XDIST_WORKER"):  # the processes of one run solve each year once between them
        (cache := tmp_path_factory.getbasetemp().parent / "cache").mkdir(exist_ok=True)
        (folder / "cache").symlink_to(cache)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NORDLOSS_HOME", str(folder))
        yield folder


@pytest.fixture(scope="session")
def authors_folder():
    return outside_data("nordic-market-model")


@pytest.fixture(scope="session")
def user_files():
    return outside_data("user-files")


@pytest.fixture(scope="session")
def nordic(authors_folder):
    from model.files.authors.repository import read_authors

    return read_authors(authors_folder)
