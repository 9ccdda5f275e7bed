"""What other systems and other callers do to the engine. Each condition is made here."""

import os
import sqlite3
import subprocess
import sys
import textwrap
from pathlib import Path

import psutil
import pytest

from model.case.scenario import LOSSLESS
from model.errors import SolverError
from model.files.cases.storage import write_case
from model.runs.cache import BlockCache
from model.runs.engine import Engine
from model.runs.machine import cores
from tests.commands import nordloss
from tests.markets import market

resource = pytest.importorskip("resource", reason="these conditions are made with POSIX limits and forks")

SMALL = market([("A", 100, 10), ("B", 100, 30)], {"A": [20, 30], "B": [60, 5]}, [("AB", "A", "B", 50)])


@pytest.fixture(scope="module")
def small_folder(tmp_path_factory):
    return write_case(SMALL, tmp_path_factory.mktemp("small") / "case")


def prices(**options):
    with Engine(1, **{"cache": False} | options) as engine:
        return engine.clear(SMALL, LOSSLESS).price["B"].round(6).tolist()


def open_in(folder):
    return [file.path for file in psutil.Process().open_files() if Path(file.path).is_relative_to(folder)]


def test_a_long_sweep_and_its_rerun_need_few_open_files(small_folder, tmp_path):
    def few_files():
        resource.setrlimit(resource.RLIMIT_NOFILE, (48, 48))

    words = ["sweep", "--case", small_folder, "--workers", 1, "--scenario", "all-piecewise"]
    words += [f"--what-if=load=x1.{i}" for i in range(1, 10)] + [
        f"--segment={mw}" for mw in range(10, 60, 10)
    ]
    first, again = (nordloss(*words, home=tmp_path, preexec_fn=few_files) for _ in range(2))
    assert (first.returncode, again.returncode) == (0, 0) and "cache" not in first.stderr + again.stderr
    assert first.stdout == again.stdout and len(first.stdout.splitlines()) == 1 + 10 * 5 * 2


def test_a_damaged_index_is_closed_before_it_is_deleted(tmp_path, monkeypatch):
    def unlink_as_windows_does(file, missing_ok=False):
        if str(file) in open_in(tmp_path):
            raise PermissionError(13, "The file is being used by another process")
        file_unlink(file, missing_ok)

    file_unlink = Path.unlink
    monkeypatch.setattr(Path, "unlink", unlink_as_windows_does)
    (tmp_path / "cache.db").write_bytes(b"no database" * 999)
    with Engine(1, tmp_path) as engine:
        engine.clear(SMALL, LOSSLESS)
    cache = engine.cache
    assert cache.usage()[0] == 1

    with sqlite3.connect(tmp_path / "cache.db") as index:  # now it is damaged while in use
        index.execute("DROP TABLE Settings")
    index.close()
    assert cache.usage() == (0, 0)
    assert not (tmp_path / "cache.db").exists()


def script(text, *arguments, **options):
    command = [sys.executable, "-c", textwrap.dedent(text), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, **options)


def test_forked_children_clear_hours_and_leave_the_parents_workers_alone(small_folder, tmp_path):
    forking = """
        import multiprocessing, os, sys
        import model

        def price(factor):
            return round(model.clear(model.change(case, f"load=x{factor}")).price["B"].iloc[0])

        case = model.load_case(sys.argv[1])
        print(price(1), flush=True)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(*pool.map(price, [0.5, 1.1]), flush=True)
        if os.fork() == 0:
            sys.exit()  # which runs what the parent has left for its own end
        os.wait()
        print(price(0.6))
    """
    run = script(forking, small_folder, env=os.environ | {"NORDLOSS_HOME": str(tmp_path)})
    assert run.stdout.split() == ["30", "10", "30", "10"] and "Warning:" not in run.stderr.replace(
        "DeprecationWarning:", ""
    )
    assert BlockCache(tmp_path / "cache").usage()[0] == 4


def test_files_in_the_working_folder_do_not_stand_in_for_the_package(tmp_path, monkeypatch):
    for name in ("model", "numpy", "queue"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('the wrong file')")
    (tmp_path / "more").mkdir()
    (tmp_path / "more" / "model.py").write_text("raise SystemExit('the wrong file')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", ["", str(tmp_path / "more"), *sys.path])  # as in a notebook
    assert prices() == [30, 10]


def test_output_while_a_worker_starts_does_no_harm(tmp_path, monkeypatch, caplog):
    (tmp_path / "sitecustomize.py").write_text("import os; os.write(1, b'\\xf8 and no end of line')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")
    monkeypatch.setenv("CBCBOX_BUILD", "generic")
    assert prices() == [30, 10] and not caplog.text


def test_a_solver_that_cannot_be_loaded_is_named_as_the_cause(tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("PMIP_CBC_LIBRARY", str(tmp_path / "libCbc.so"))
    with pytest.raises(SolverError, match=r"could not start: .*libCbc\.so") as failure:
        prices()
    assert "memory" not in str(failure.value) and not caplog.text


def test_a_worker_that_the_system_refuses_is_named_as_the_cause(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    with pytest.raises(SolverError, match=r"could not start: .*No such file"):
        prices()


V2, V1 = "0::/course/web", "5:memory:/other\n4:cpu,cpuacct:/docker/one"
PERIOD = {"cpu/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        ("0::/", {"cpu.max": "200000 100000\n"}, 2),
        ("0::/", {"cpu.max": "max 100000\n"}, 64),
        ("0::/", {"cpu.max": "9000000 100000\n"}, 64),
        (V2, {"course/web/cpu.max": "20000 100000\n"}, 1),
        (V2, {"course/web/cpu.max": "800000 100000\n", "course/cpu.max": "250000 100000\n"}, 3),
        (V1, PERIOD | {"cpu/cpu.cfs_quota_us": "400000\n"}, 4),
        (V1, PERIOD | {"cpu/cpu.cfs_quota_us": "-1\n"}, 64),
        (None, {}, 64),
    ],
)
def test_a_containers_quota_bounds_the_workers(tmp_path, monkeypatch, groups, files, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | ({"proc/self/cgroup": groups} if groups else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert cores(tmp_path) == expected
