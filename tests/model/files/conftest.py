import shutil
from functools import partial

import pytest

from model.errors import CaseError
from model.files.cases.storage import read_case
from tests.commands import in_process

SMALL = {
    "case.toml": 'format = 1\nname = "fjord"\n',
    "zones.csv": "zone,role\nNorth,\nSouth,market\nAbroad,neighbour\n",
    "lines.csv": (
        "line,from,to,kind,forward,backward,a,alpha\n"
        "Link,North,South,hvdc,100,20,0.0001,0.03\n"
        "Border,South,Abroad,ac,50,,,\n"
    ),
    "generators.csv": "generator,zone,capacity,cost,minimum\nDam,North,300,10,\nTurbine,South,200,60,5\n",
    "load.csv": (
        "time,North,South\n2021-03-01T00:00Z,40,90\n2021-03-01T01:00Z,41,91\n2021-03-01T02:00Z,42,92\n"
    ),
}


@pytest.fixture
def library_home(tmp_path, monkeypatch):
    """An empty library for one test."""
    monkeypatch.setenv("NORDLOSS_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def small_files():
    return dict(SMALL)


@pytest.fixture
def small_folder(tmp_path):
    """Writes an invented case. A change is a file's new content, an (old, new) pair, or None to omit it."""

    def write(changes=None):
        folder = tmp_path / "small"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        for name, content in (SMALL | (changes or {})).items():
            if isinstance(content, tuple):
                assert content[0] in SMALL[name]
                content = SMALL[name].replace(*content)
            if content is not None:
                (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return folder

    return write


@pytest.fixture
def small(small_folder):
    return read_case(small_folder())


@pytest.fixture
def problems(small_folder):
    def read(changes):
        with pytest.raises(CaseError) as raised:
            read_case(small_folder(changes))
        return raised.value.problems

    return read


@pytest.fixture
def authors_copy(authors_folder, tmp_path):
    """A copy of the authors' files that a test may edit."""
    for path in [*authors_folder.glob("Code/*.m"), authors_folder / "Data/NE_DATA.xlsx"]:
        target = tmp_path / "authors" / path.relative_to(authors_folder)
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(path.read_bytes())
    return tmp_path / "authors"


@pytest.fixture
def run(capsys, library_home):
    return partial(in_process, capsys)
