import errno
import os
import shutil
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

from model.case.provenance import is_authors_2017
from model.errors import NordlossError
from model.files.cases import library, snapshot
from model.files.cases.library import case_names, default_case_name, install, load_case, open_case
from model.files.cases.staging import recover, staged
from model.files.cases.storage import CaseExistsError, read_case, write_case

pytestmark = pytest.mark.usefixtures("library_home")


def test_the_demo_is_the_default_until_the_2017_case_is_installed(small):
    assert (case_names(), default_case_name()) == (["nordic-demo"], "nordic-demo")
    with pytest.raises(NordlossError, match="Run nordloss fetch"):
        load_case("nordic-2017")
    install(replace(small, name="nordic-2017"))
    assert (case_names(), default_case_name()) == (["nordic-2017", "nordic-demo"], "nordic-2017")


def test_an_installed_case_opens_once_and_without_parsing_its_files(small, monkeypatch):
    folder = install(small)
    assert read_case(folder).fingerprint == small.fingerprint
    monkeypatch.delattr(library, "read_case")
    assert open_case("fjord").fingerprint == small.fingerprint
    assert open_case("fjord") is load_case("fjord")


def test_an_edit_to_an_installed_case_takes_effect(small):
    generators = install(small) / "generators.csv"
    assert open_case("fjord").generators["capacity"]["Dam"] == 300
    generators.write_text(generators.read_text().replace("300", "1234"))
    assert open_case("fjord").generators["capacity"]["Dam"] == 1234


def test_damage_to_the_fast_copy_never_changes_the_case(small):
    folder = install(small)
    path, stamp = folder / snapshot.FILE, snapshot.stamp_of(folder)
    whole = path.read_bytes()
    for at in range(0, len(whole), 23):
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1 :])
        case = snapshot.read_snapshot(folder, stamp)
        assert case is None or case.fingerprint == small.fingerprint
    path.write_bytes(whole[:100])
    assert open_case("fjord").fingerprint == small.fingerprint
    assert snapshot.read_snapshot(folder, stamp) is not None


def test_a_copied_folder_goes_by_its_own_name(small):
    folder = install(small)
    shutil.copytree(folder, folder.with_name("mine"))
    assert open_case("mine").name == "mine"


def test_a_different_case_is_replaced_only_on_request(small):
    other = replace(small, price_cap=999.0)
    assert install(small) == install(small)
    with pytest.raises(CaseExistsError):
        install(other)
    assert open_case("fjord").price_cap == 3000
    install(other, replace=True)
    assert open_case("fjord").price_cap == 999


def test_a_failed_replacement_keeps_the_old_case(small, library_home, monkeypatch):
    install(small)

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(snapshot, "write_snapshot", full_disk)
    with pytest.raises(NordlossError, match="No space left"):
        install(replace(small, price_cap=999.0), replace=True)
    assert [path.name for path in (library_home / "cases").iterdir()] == ["fjord"]
    assert open_case("fjord").price_cap == 3000


@pytest.mark.parametrize("name", ["nordic-demo", "../up", "a/b", ".hidden", ""])
def test_a_name_that_is_taken_or_a_path_is_not_installed(small, library_home, name):
    with pytest.raises(NordlossError):
        install(replace(small, name=name))
    assert not library_home.exists()


def test_only_load_case_takes_a_path(small, small_folder):
    install(small)
    folder = small_folder()
    assert load_case(str(folder)).name == "fjord"
    for path in (str(folder), "../../small", "."):
        with pytest.raises(NordlossError, match="no case named"):
            open_case(path)


KILLED = """
import os, pathlib, sys
from model.files.cases.staging import staged

folder, left, rename = pathlib.Path(sys.argv[1]), int(sys.argv[2]), pathlib.Path.rename

def dying(source, target):
    global left
    rename(source, target)
    left -= 1
    if not left:
        os._exit(9)

pathlib.Path.rename = dying
with staged(folder, sys.argv[3:]) as new:
    for name in sys.argv[3:]:
        (new / name).write_text("new")
"""


def kill_after(renames, folder, *names):
    assert subprocess.run([sys.executable, "-c", KILLED, folder, str(renames), *names]).returncode == 9


def test_a_case_comes_back_after_a_kill_in_the_middle_of_its_replacement(small):
    folder = install(small)
    kill_after(1, folder.parent, "fjord")
    assert not folder.exists()
    assert open_case("fjord").fingerprint == small.fingerprint
    assert list(folder.parent.iterdir()) == [folder]


@pytest.mark.parametrize("renames", [1, 2, 3, 4])
def test_a_kill_at_any_rename_leaves_all_the_old_files_or_all_the_new(tmp_path, renames):
    (tmp_path / "b").write_text("old")
    kill_after(renames, tmp_path, "a", "b")
    recover(tmp_path)
    left = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert left == ({"a": "new", "b": "new"} if renames == 4 else {"b": "old"})


def test_recovery_leaves_a_living_writer_alone(tmp_path):
    with staged(tmp_path, ["a"]) as new:
        (new / "a").write_text("new")
        recover(tmp_path)
    assert (tmp_path / "a").read_text() == "new"


def test_the_authors_case_is_known_by_its_market_data_alone(nordic):
    relabelled = replace(
        nordic,
        name="copy",
        generators=nordic.generators.iloc[::-1],
        load=nordic.load.iloc[:, ::-1].round(9),
        observed_prices=nordic.load[["FI"]],
    )
    assert is_authors_2017(nordic)
    assert is_authors_2017(relabelled)
    load = nordic.load.copy()
    load.iloc[4000, 3] += 0.1
    lines = nordic.lines.replace({"alpha": {0.0159: 0.016}})
    for edit in (
        {"load": load},
        {"lines": lines},
        {"wind_offer": -20.0},
        {"generators": nordic.generators[1:]},
    ):
        assert not is_authors_2017(replace(nordic, **edit))


def test_a_recovery_that_is_itself_cut_short_loses_nothing(tmp_path, monkeypatch):
    (tmp_path / "a").write_text("old")
    kill_after(2, tmp_path, "a")
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "rmtree", lambda work: (work / "new" / "a").unlink())
        recover(tmp_path)
    recover(tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old"}


def at_once(monkeypatch, write, cases):
    """The cases that were written by threads which all set out together, as separate processes would."""
    start, rename = threading.Barrier(len(cases)), Path.rename
    monkeypatch.setattr(library, "_lock", nullcontext())
    monkeypatch.setattr(Path, "rename", lambda *ends: time.sleep(0.002) or rename(*ends))

    def attempt(case):
        start.wait()
        with suppress(CaseExistsError):
            write(case)
            return case

    with ThreadPoolExecutor(len(cases)) as threads:
        return [case for case in threads.map(attempt, cases) if case]


@pytest.mark.parametrize("target", [None, "folder", "case.zip", "case.xlsx"])
def test_of_cases_written_at_once_under_one_name_all_but_one_are_refused(
    small, tmp_path, monkeypatch, target
):
    write = partial(write_case, target=tmp_path / target) if target else install
    (written,) = at_once(monkeypatch, write, [replace(small, price_cap=cap) for cap in (901.0, 902.0, 903.0)])
    assert load_case(tmp_path / target if target else "fjord").price_cap == written.price_cap


def test_cases_that_replace_each_other_at_once_are_never_mixed(small, tmp_path, monkeypatch):
    cases = [replace(small, wind=small.load, price_cap=901.0), replace(small, solar=small.load)]
    assert len(at_once(monkeypatch, partial(write_case, target=tmp_path / "a", replace=True), cases)) == 2
    assert read_case(tmp_path / "a").fingerprint in {case.fingerprint for case in cases}


def test_a_killed_writer_keeps_nobody_waiting(tmp_path):
    kill_after(1, tmp_path, "a", "b")
    with staged(tmp_path, ["c"]) as new:
        (new / "c").write_text("new")
    assert [path.name for path in tmp_path.iterdir()] == ["c"]


@pytest.mark.parametrize("needing_room", [["mkdir"], ["mkdir", "rename"]])
def test_a_case_is_removed_on_a_full_disk(small, monkeypatch, needing_room):
    def full_disk(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    folder = install(small)
    for call in needing_room:
        monkeypatch.setattr(os, call, full_disk)
        monkeypatch.setattr(Path, call, full_disk)
    library.remove("fjord")
    assert list(folder.parent.iterdir()) == []


def test_a_removal_that_leaves_files_says_so_and_is_finished_later(small, monkeypatch):
    folder = install(small)
    with monkeypatch.context() as patch, pytest.raises(NordlossError, match="could not be deleted"):
        patch.setattr(shutil, "rmtree", lambda *_, **__: None)
        library.remove("fjord")
    assert case_names() == ["nordic-demo"] and list(folder.parent.iterdir()) == []


def test_removing_a_linked_case_leaves_the_folder_that_it_points_to(small_folder, library_home):
    (library_home / "cases").mkdir(parents=True)
    (library_home / "cases" / "linked").symlink_to(folder := small_folder())
    library.remove("linked")
    assert list((library_home / "cases").iterdir()) == [] and read_case(folder).name == "fjord"
