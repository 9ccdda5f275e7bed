"""Puts new files in place all together or not at all, even if the process is killed.

The work happens in a hidden folder that holds `new`, `old`, a lock and the list of new names. It is
done at the moment when `old` is renamed; until then it can be undone. Writers in one folder
take turns, so what a writer finds there still holds when its files go in.
"""

from __future__ import annotations

import errno
import json
import os
import random
import shutil
import tempfile
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from model.errors import NordlossError

_PREFIX, _REMOVED = ".writing-", ".nordloss-removed-"
_MOST_WAIT_S = 120


@contextmanager
def staged(folder: Path, names: Iterable[str]) -> Iterator[Path]:
    """An empty folder to write in. Afterwards its `names` take the place of those in `folder`.

    A name that was not written is removed, and other files are left alone. After any failure, or
    Ctrl-C, `folder` is as it was. After a kill, `recover` makes it so. No other process writes
    there meanwhile, so decide inside the block whether anything may be replaced.
    """
    created = [path for path in (folder, *folder.parents) if not path.exists()]
    work = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        work = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=folder))
        with FileLock(work / "lock"):
            new, old = work / "new", work / "old"
            new.mkdir()
            old.mkdir()
            try:
                _wait_for_turn(work)
                yield new
                (work / "names").write_text(json.dumps([path.name for path in new.iterdir()]))
                for name in names:
                    for source, target in ((folder / name, old / name), (new / name, folder / name)):
                        if source.exists():
                            source.rename(target)
                old.rename(work / "replaced")
            finally:
                _end_turn(work)
    except BaseException as error:
        if work and not any(work.glob("old/*")):  # if undoing failed too, it waits for `recover`
            shutil.rmtree(work, ignore_errors=True)
        with suppress(OSError):
            for path in created:
                path.rmdir()
        if isinstance(error, OSError):
            remedy = "Nothing was changed. Check that the folder can be written to and the disk has room."
            raise NordlossError(f"Cannot write in {folder} ({error.strerror or error}). {remedy}") from error
        raise
    shutil.rmtree(work, ignore_errors=True)


def delete(folder: Path) -> None:
    """Delete a folder without writing a byte, so that it works on a full disk.

    It is hidden first, so that nobody finds half of it. After a kill, `recover` deletes the rest.
    """
    try:
        hidden = folder.rename(folder.with_name(f"{_REMOVED}{uuid.uuid4().hex}"))
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            remedy = f"Nothing was changed. Check that you may write in {folder.parent}."
            raise NordlossError(f"Cannot delete {folder} ({error.strerror or error}). {remedy}") from error
        hidden = folder  # even a new name can need room
    _erase(hidden)
    if hidden.exists():
        raise NordlossError(f"Some files of {folder.name} could not be deleted. Delete {hidden} yourself.")


def recover(folder: Path) -> None:
    """Undo and clear away what a killed process left in `folder`. A living one still holds its lock."""
    for work in folder.glob(f"{_PREFIX}*"):
        with suppress(OSError):  # which includes a lock that is taken
            if not work.is_symlink() and (work / "new").is_dir():
                with FileLock(work / "lock", timeout=0):
                    _end_turn(work)
                shutil.rmtree(work)
    for hidden in folder.glob(f"{_REMOVED}*"):
        _erase(hidden)


def _erase(path: Path) -> None:
    with suppress(OSError):
        if path.is_symlink():
            path.unlink()
    shutil.rmtree(path, ignore_errors=True)


def _wait_for_turn(work: Path) -> None:
    """Each writer asks, and then looks whether another has asked. If so, it steps back and tries again.

    One lock file for all would do the same, but would have to stay in the user's folder for good.
    """
    turn, deadline = work / "turn", time.monotonic() + _MOST_WAIT_S
    while time.monotonic() < deadline:
        turn.touch()
        recover(work.parent)
        others = (other for other in work.parent.glob(f"{_PREFIX}*") if other.name != work.name)
        if not any(os.path.lexists(other / "turn") for other in others):
            return
        turn.unlink()
        time.sleep(random.SystemRandom().uniform(0.01, 0.1))
    raise NordlossError(
        f"Another nordloss is still writing in {work.parent}. Nothing was changed. Try again when it is done."
    )


def _end_turn(work: Path) -> None:
    try:
        _undo(work)
    finally:
        (work / "turn").unlink(missing_ok=True)


def _undo(work: Path) -> None:
    folder, new, old = work.parent, work / "new", work / "old"
    if not old.is_dir():
        return
    try:
        written = json.loads((work / "names").read_text())
    except (FileNotFoundError, ValueError):  # nothing is moved before the list is whole
        written = []
    for path in [path for path in folder.iterdir() if path.name in written]:
        if not (new / path.name).exists():
            path.rename(new / path.name)
    # Once the old files are back, a second pass must not take them for new ones.
    (work / "names").unlink(missing_ok=True)
    for path in list(old.iterdir()):
        if not (folder / path.name).exists():
            path.rename(folder / path.name)
