import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

SHARED = Path(os.environ.get("NORDLOSS_TEST_DATA", Path(__file__).resolve().parents[2] / "shared"))


def pytest_collection_finish():
    gc.freeze()  # the collector need not search the libraries again and again


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI a skipped test fails."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"Skipped in CI: {report.longrepr}"
    return report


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


def outside_data(name):
    if not (SHARED / name).is_dir():
        pytest.skip(f"needs the folder {name}, which is not in the repository: see docs/development.md")
    return SHARED / name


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
