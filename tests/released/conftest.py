import pytest

pytest.register_assert_rewrite("tests.released.reading")

from tests.released.reading import copy_of_stored, serving  # noqa: E402


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    return copy_of_stored("df3b007", tmp_path_factory.mktemp("released"))


@pytest.fixture(scope="module")
def served(stored):
    return serving([stored / "folder"], stored / "lessons")
