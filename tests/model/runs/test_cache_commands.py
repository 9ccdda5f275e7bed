"""`nordloss cache` where the disk is full or cannot be written."""

import ctypes
import os

import pytest

from model.case.scenario import LOSSLESS
from model.files.cases.storage import write_case
from model.runs.engine import Engine
from tests.commands import nordloss
from tests.markets import market

resource = pytest.importorskip("resource", reason="these conditions are made with POSIX limits")

SMALL = market([("A", 100, 10), ("B", 100, 30)], {"A": [20] * 999, "B": [60] * 999}, [("AB", "A", "B", 50)])


def obey_permissions():
    if os.geteuid() == 0:
        ctypes.CDLL(None).prctl(24, 1)  # PR_CAPBSET_DROP of CAP_DAC_OVERRIDE, with which root writes anywhere


def leave_no_room():
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))


@pytest.fixture
def cache(tmp_path):
    with Engine(1, tmp_path / "cache") as engine:
        engine.clear(SMALL, LOSSLESS)
    return tmp_path / "cache"


def test_on_a_full_disk_the_cache_tells_its_size_and_is_cleared(cache):
    (cache / "ab/cd").mkdir(parents=True, exist_ok=True)
    (cache / "ab/cd/stray.val").write_bytes(bytes(2_000_000))
    shown = nordloss("cache", home=cache.parent, preexec_fn=leave_no_room)
    assert shown.returncode == 2 and "takes 2." in shown.stderr
    cleared = nordloss("cache", "clear", home=cache.parent, preexec_fn=leave_no_room)
    assert (cleared.returncode, cleared.stderr) == (0, "") and "0 blocks" in cleared.stdout
    assert [path for path in cache.rglob("*") if path.is_file()] == []


def test_a_read_only_cache_is_neither_cleared_nor_warmed_and_both_fail(cache, tmp_path):
    case = write_case(SMALL, tmp_path / "case")
    for path in [cache, *cache.rglob("*")]:
        path.chmod(0o500)
    for words, reason in ((["clear"], "Could not empty"), (["warm", "--case", case], "it is not warm")):
        run = nordloss("cache", *words, home=tmp_path, preexec_fn=obey_permissions)
        assert (run.returncode, run.stdout) == (2, "") and reason in run.stderr
