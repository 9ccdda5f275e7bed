"""Puts new files in place all together or not at all."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from model.errors import NordlossError


@contextmanager
def staged(folder: Path, names: Iterable[str]) -> Iterator[Path]:
    """An empty folder to write in. Afterwards its `names` take the place of those in `folder`.

    A name that was not written is removed, and other files are left alone. After any failure, or
    Ctrl-C, `folder` is as it was.
    """
    created = [path for path in (folder, *folder.parents) if not path.exists()]
    work, moves = None, list[tuple[Path, Path]]()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        work = Path(tempfile.mkdtemp(prefix=".writing-", dir=folder))
        new, old = work / "new", work / "old"
        new.mkdir()
        old.mkdir()
        yield new
        for name in names:
            for source, target in ((folder / name, old / name), (new / name, folder / name)):
                if source.exists():
                    moves.append((source, target))
                    source.rename(target)
    except BaseException as error:
        for source, target in reversed(moves):
            if not source.exists():
                target.rename(source)
        if work:
            shutil.rmtree(work, ignore_errors=True)
        with suppress(OSError):
            for path in created:
                path.rmdir()
        if isinstance(error, OSError):
            remedy = "Nothing was changed. Check that the folder can be written to and the disk has room."
            raise NordlossError(f"Cannot write in {folder} ({error.strerror or error}). {remedy}") from error
        raise
    shutil.rmtree(work, ignore_errors=True)
