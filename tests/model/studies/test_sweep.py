"""`nordloss sweep`, here and on a Dask cluster."""

import io
import json
import os
import subprocess
import sys

import pandas as pd
import pytest
from distributed import Client
from pytest import approx

from model import study
from model.case.changes import change
from model.files.cases.storage import write_case
from tests.commands import finish, nordloss, start, until
from tests.markets import market

GRID = [
    "--scenario",
    "all-piecewise",
    "--segment",
    60,
    "--segment",
    150,
    "--what-if",
    "wind=x0.5,cut:Skagerrak",
]


@pytest.fixture(scope="module")
def local(month_folder):
    return nordloss("sweep", "--case", month_folder, *GRID).stdout


def test_a_sweep_has_a_row_for_each_combination(local, month):
    table = pd.read_csv(io.StringIO(local), keep_default_na=False).set_index(
        ["what_if", "segment_mw", "scenario"]
    )
    assert len(table) == 8 and table.index.is_unique and table["synthetic"].all()
    expected = study(
        change(month, "wind=x0.5", "cut:Skagerrak"), ["none", "all-piecewise"], segment_mw=150
    ).table
    row = table.loc["wind=x0.5,cut:Skagerrak", 150, "all-piecewise"]
    assert row[expected.columns].tolist() == approx(expected.iloc[1].tolist(), abs=1e-6)


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_identical_results(local, month_folder, tmp_path):
    def dask(name, *words):
        (tmp_path / name).mkdir()
        command = [sys.executable, "-m", "dask", *words, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0"]
        own = os.environ | {"NORDLOSS_HOME": str(tmp_path / name)}
        started.append(subprocess.Popen(command, cwd=tmp_path / name, env=own, stderr=subprocess.DEVNULL))
        return started[-1]

    def scheduler_address():
        try:
            return json.loads((tmp_path / "scheduler/at.json").read_text())["address"]
        except (OSError, ValueError):
            return None

    started = []
    try:
        dask("scheduler", "scheduler", "--port", "0", "--scheduler-file", "at.json")
        address = until(scheduler_address)
        workers = {
            name: dask(name, "worker", address, "--name", name, "--nthreads", "1", "--no-nanny")
            for name in "ab"
        }
        with Client(address) as client:
            client.wait_for_workers(2, timeout=120)
            doomed = next(
                at for at, each in client.scheduler_info()["workers"].items() if each["name"] == "a"
            )
            sweep = start("sweep", "--case", month_folder, *GRID, "--scheduler", address, "--no-cache")
            started.append(sweep)
            until(lambda: client.processing()[doomed])
            workers["a"].kill()
            assert sweep.poll() is None
            run = finish(sweep)
    finally:
        for process in started:
            process.kill()
            process.wait()
    assert (run.returncode, run.stdout) == (0, local)
    assert not list(tmp_path.glob("*/cache"))


def test_a_mistake_in_the_grid_is_named_before_anything_is_solved(month_folder, tmp_path):
    run = nordloss("sweep", "--case", month_folder, "--what-if", "cut:Skagerak", home=tmp_path)
    assert run.returncode == 2 and "Skagerrak" in run.stderr and not (tmp_path / "cache").exists()


def test_a_warmed_cache_holds_both_studies_under_both_routings(tmp_path):
    lines = [(name, "A", "B", 50, {"a": 1e-3, "alpha": 0.02, "kind": name}) for name in ("ac", "hvdc")]
    write_case(market([("A", 900, 10)], {"B": 60}, lines), tmp_path / "case")
    assert "16 blocks" in nordloss("cache", "warm", "--case", tmp_path / "case", home=tmp_path).stdout
