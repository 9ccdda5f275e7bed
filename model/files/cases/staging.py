"""Puts new files in place all together or not at all, even if the process is killed.

The work happens in a hidden folder that holds `new`, `old`, a lock and the list of new names. It is
done at the moment when `old` is renamed; until then it can be undone.
"""

from __future__ import annotations

import json
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from model.errors import NordlossError

_PREFIX = ".writing-"


@contextmanager
def staged(folder: Path, names: Iterable[str]) -> Iterator[Path]:
    """An empty folder to write in. Afterwards its `names` take the place of those in `folder`.

    A name that was not written is removed, and other files are left alone. After any failure, or
    Ctrl-C, `folder` is as it was. After a kill, `recover` makes it so.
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
                yield new
                (work / "names").write_text(json.dumps([path.name for path in new.iterdir()]))
                for name in names:
                    for source, target in ((folder / name, old / name), (new / name, folder / name)):
                        if source.exists():
                            source.rename(target)
                old.rename(work / "replaced")
            finally:
                _undo(work)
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


def recover(folder: Path) -> None:
    """Undo and clear away what a killed process left in `folder`. A living one still holds its lock."""
    for work in folder.glob(f"{_PREFIX}*"):
        with suppress(OSError):  # which includes a lock that is taken
            if not work.is_symlink() and (work / "new").is_dir():
                with FileLock(work / "lock", timeout=0):
                    _undo(work)
                shutil.rmtree(work)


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
