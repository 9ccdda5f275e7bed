import pytest

from model.files.cases.storage import write_case
from model.files.demo import demo_case
from tests.markets import first_days


@pytest.fixture(scope="session")
def month():
    """Three blocks of 240 hours."""
    return first_days(demo_case(), 30)


@pytest.fixture(scope="session")
def month_folder(month, tmp_path_factory):
    folder = tmp_path_factory.mktemp("month") / "case"
    write_case(month, folder)
    return folder
