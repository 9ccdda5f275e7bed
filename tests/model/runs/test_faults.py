"""Whatever goes wrong, no number is wrong, no work that was stored is lost, and no process is left."""

import ctypes
import json
import os
import pickle
import signal
import sqlite3
from dataclasses import replace
from pathlib import Path

import psutil
import pytest
from pytest import approx

from model import clear, study
from model.case.changes import change
from model.case.scenario import LOSSLESS, Settings
from model.errors import SolverError
from model.runs import launch
from model.runs.cache import BlockCache
from model.runs.engine import Engine
from scripts.benchmark.callbacks import Visitor
from tests.commands import finish, heed_ctrl_c, nordloss, start, until

resource = pytest.importorskip("resource", reason="these faults are made with POSIX signals and limits")

SLOW = Settings("all-piecewise", segment_mw=10)


@pytest.fixture(scope="module")
def pools():
    with Engine(2, cache=False) as engine:
        yield engine.year_workers


def lossless(pools, case, folder):
    """The job of a program that has just started on this cache."""
    job = Engine(pools, folder).start(case, LOSSLESS)
    job.results()
    return job


def blocks_in(home):
    return len(list(home.glob("cache/??/??/*.val")))


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_worker_killed_mid_run_is_replaced(month, caplog):
    with Engine(1, cache=False) as engine:
        job = engine.start(month, SLOW)
        with job.held():
            until(lambda: job.progress > 0)
            os.kill(engine.year_workers.process_ids[0], signal.SIGKILL)
            assert job.results().lines.equals(clear(month, "all-piecewise", segment_mw=10).lines)
    assert "ended unexpectedly" in caplog.text


@pytest.mark.parametrize(
    ("number", "cause"), [(signal.SIGKILL, "memory"), (signal.SIGTERM, "solver crashed")]
)
def test_a_worker_that_always_dies_gives_its_cause_and_no_hang(month, workers_run, number, cause):
    workers_run(f"import os; print({launch.READY!r}, flush=True); os.kill(os.getpid(), {number:d})")
    with Engine(1, cache=False) as engine, pytest.raises(SolverError, match=f"ended 3 times.*{cause}"):
        engine.clear(month, LOSSLESS, [0])


@pytest.fixture
def workers_run(monkeypatch, tmp_path):
    """Workers run the given code before they take blocks."""

    def sabotage(code):
        script = tmp_path / "launch.py"
        source = Path(launch.__file__).read_text()
        script.write_text(source.replace("    main(nice", f"    exec({code!r}, {{}})\n    main(nice"))
        monkeypatch.setattr(launch, "__file__", str(script))

    return sabotage


@pytest.mark.parametrize("extra", ["add_constr(problem.flows[0] <= 1e9)", "add_var()"])
def test_a_row_or_column_that_nothing_counts_is_an_error(month, workers_run, extra):
    workers_run(
        "from model.solver import formulation, limited\n"
        "def build(*given):\n"
        f"    problem = formulation.build_market(*given); problem.model.{extra}; return problem\n"
        "limited.build_market = build",
    )
    with Engine(1, cache=False) as engine, pytest.raises(SolverError, match=r"The LP has \d+ (rows|columns)"):
        engine.clear(month, LOSSLESS, [0])


FREED_TWICE = """
import ctypes
from model.solver.cbc import Handle
def solve(self):
    c = ctypes.CDLL(None); c.malloc.restype = ctypes.c_void_p
    first, _ = ctypes.c_void_p(c.malloc(50_000)), c.malloc(50_000)
    c.free(first); c.free(first)
Handle.solve = solve
"""
HUNG = """
import time, model.runs.worker
model.runs.worker._STILL_S = 1
model.solver.cbc.Handle.solve = lambda *_: time.sleep(600)
"""


@pytest.mark.parametrize("code", [FREED_TWICE, HUNG], ids=["aborts", "hangs"])
def test_a_worker_that_crashes_in_c_gives_an_error_and_is_gone(month, monkeypatch, workers_run, code):
    workers_run(code)
    monkeypatch.setattr("model.runs.pool._ATTEMPTS", 1)
    before = set(psutil.Process().children())
    with Engine(1, cache=False) as engine:
        job = engine.start(month, LOSSLESS, [0])
        until(lambda: job.wait(0.1))
        assert isinstance(job.error, SolverError) and "solver crashed" in str(job.error)
        assert set(psutil.Process().children()) <= before


def test_ctrl_c_ends_quietly_and_keeps_what_was_solved(tmp_path):
    process = start("study", "--case", "nordic-demo", home=tmp_path, process_group=0, preexec_fn=heed_ctrl_c)
    until(lambda: blocks_in(tmp_path) > 2)
    workers = psutil.Process(process.pid).children()
    os.killpg(process.pid, signal.SIGINT)
    run = finish(process)
    assert (run.returncode, run.stdout) == (130, "") and "Traceback" not in run.stderr
    assert workers and until(lambda: all(map(gone, workers)))
    assert BlockCache(tmp_path / "cache").usage()[0] > 0


def test_a_killed_server_leaves_no_orphan_and_its_year_resumes(month, month_folder, pools, tmp_path):
    process = start("serve", "--no-browser", "--port", 0, "--case", month_folder, home=tmp_path)
    try:
        opening = {"year-study-url": {"path": "/year", "query": {"segment": "10"}}, "year-study-stop": 0}
        Visitor(process.stdout.readline().split()[3]).call("year-study-ready", opening)
        until(lambda: BlockCache(tmp_path / "cache").usage()[0] > 4)
        workers = psutil.Process(process.pid).children()
    finally:
        process.kill()
        finish(process)
    assert workers and until(lambda: all(map(gone, workers)))

    engine = Engine(pools, tmp_path / "cache")
    expected = study(month, segment_mw=10).results
    jobs = {name: engine.start(month, replace(SLOW, scenario=name)) for name in expected}
    assert all(job.results().zones.equals(expected[name].zones) for name, job in jobs.items())
    assert sum(job.solved_rows for job in jobs.values()) <= 5 * 720 - 5 * 240


def flip_a_bit(file):
    data = bytearray(file.read_bytes())
    data[len(data) // 2] ^= 4
    file.write_bytes(data)


def entries(folder):
    return sorted(folder.glob("??/??/*.val"))


def swap_two_entries(folder):
    one, other, _ = entries(folder)
    first = one.read_bytes()
    one.write_bytes(other.read_bytes())
    other.write_bytes(first)


def spoil_the_index(folder, keep):
    with sqlite3.connect(folder / "cache.db") as index:
        index.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    index.close()
    data = (folder / "cache.db").read_bytes()
    for file in folder.glob("cache.db*"):
        file.unlink()
    (folder / "cache.db").write_bytes(keep(data))


DAMAGE = {
    "truncated entry": lambda folder: os.truncate(entries(folder)[0], 1000),
    "flipped bit": lambda folder: flip_a_bit(entries(folder)[0]),
    "swapped entries": swap_two_entries,
    "truncated index": lambda folder: spoil_the_index(folder, lambda data: data[:5000]),
    "overwritten index": lambda folder: spoil_the_index(folder, lambda data: b"no database" * 999),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_warns_recomputes_and_heals(month, pools, tmp_path, caplog, damage):
    right = lossless(pools, month, tmp_path).results()
    DAMAGE[damage](tmp_path)
    job = lossless(pools, month, tmp_path)
    assert job.solved_rows > 0 and "solved afresh" in caplog.text
    assert job.results().zones.equals(right.zones) and job.results().lines.equals(right.lines)
    assert lossless(pools, month, tmp_path).solved_rows == 0


class Marker:
    def __init__(self, file):
        self.file = file

    def __reduce__(self):
        return Path.touch, (self.file,)


def test_a_pickle_in_the_cache_is_never_loaded(month, pools, tmp_path):
    lossless(pools, month, tmp_path)
    with sqlite3.connect(tmp_path / "cache.db") as index:
        index.execute(
            "UPDATE Cache SET mode = 4, filename = NULL, value = ?", [pickle.dumps(Marker(tmp_path / "ran"))]
        )
    index.close()
    assert lossless(pools, month, tmp_path).solved_rows == 720
    assert not (tmp_path / "ran").exists()


def obey_permissions():
    if os.geteuid() == 0:
        ctypes.CDLL(None).prctl(24, 1)  # PR_CAPBSET_DROP of CAP_DAC_OVERRIDE, with which root writes anywhere


def fill_the_disk():
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))


@pytest.mark.parametrize(
    ("mode", "limit"), [(0o500, obey_permissions), (0o700, fill_the_disk)], ids=["read-only", "full"]
)
def test_a_cache_that_cannot_be_written_warns_and_the_answer_stands(
    month, month_folder, tmp_path, mode, limit
):
    (tmp_path / "cache").mkdir(mode)
    run = nordloss(
        "study", "--case", month_folder, "--scenario", "none", "--json", home=tmp_path, preexec_fn=limit
    )
    assert run.returncode == 0 and run.stderr.count("solved afresh") == 1
    assert json.loads(run.stdout)["scenarios"][0]["cost_meur"] == clear(month).totals["cost_meur"]


def test_two_processes_share_one_cache(month_folder, tmp_path):
    words = ["study", "--case", month_folder, "--scenario", "all-linear", "--json", "--workers", 1]
    one, other = map(finish, [start(*words, home=tmp_path) for _ in range(2)])
    assert (one.returncode, one.stdout) == (0, other.stdout)
    assert "Warning" not in one.stderr + other.stderr
    assert "6 blocks" in nordloss("cache", home=tmp_path).stdout
    assert "0 blocks" in nordloss("cache", "clear", home=tmp_path).stdout
    assert blocks_in(tmp_path) == 0


def test_the_cache_stays_within_its_size(month, pools, tmp_path):
    engine = Engine(pools, tmp_path)
    engine.cache = BlockCache(tmp_path, size_limit=500_000)
    engine.clear(month, LOSSLESS)
    assert engine.cache.usage()[0] < 3 and engine.cache.usage()[1] <= 500_000


def test_a_time_limit_is_reported_with_its_gap_and_not_cached(month, tmp_path):
    windy = change(month, "wind=x10")
    hour = [int((windy.wind.sum(axis=1) - windy.load.sum(axis=1)).to_numpy().argmax())]
    with Engine(1, tmp_path) as engine:
        hurried = engine.clear(windy, Settings("all-piecewise", time_limit_s=1e-6), hour)
        assert engine.cache.usage()[0] == 0
        best = engine.clear(windy, Settings("all-piecewise"), hour)
    assert "The time limit of 1e-06 s was hit" in hurried.warnings[-1]
    cost, gap = hurried.cost.item(), hurried.gap.item()
    assert cost * (1 - gap) <= best.cost.item() <= cost + 1e-3 and best.gap.item() == 0
    for line, fit in hurried.fits.items():
        assert hurried.market_loss[line].item() == approx(fit.loss(hurried.flow[line].item()), abs=1e-6)


def test_a_server_whose_folder_is_deleted_still_clears(month, tmp_path, monkeypatch):
    (folder := tmp_path / "gone").mkdir()
    monkeypatch.chdir(folder)
    with Engine(1, cache=False) as engine:
        before = engine.clear(month, LOSSLESS, [0]).cost.item()
        folder.rmdir()
        assert engine.clear(month, LOSSLESS, [0, 1]).cost.iloc[0] == pytest.approx(before)
