"""Follows a page of the manual from top to bottom, in an empty folder, as a reader would."""

import re
from pathlib import Path

from tests.manual.blocks import ROOT

TABLES = ("csv", "toml")


def follow(blocks, terminal, page):
    """Raises for the first block that fails, and for any that nothing runs, loads or compares."""
    names, printed, unread = {"__name__": "__main__"}, None, {}
    for block in blocks:
        try:
            if block.checked_by:
                test = (ROOT / block.checked_by).read_text("utf-8")
                assert "left_to(__file__)" in test, f"{block.checked_by} does not take the blocks left to it."
                printed = None
            elif block.language in ("sh", "python"):
                unread = {file: line for file, line in unread.items() if not _names(block.text, file)}
                if block.language == "sh":
                    printed = terminal.type(block.text)
                else:
                    printed = terminal.python("\n" * block.line + block.text, page, names)
            elif block.language in TABLES and block.file:
                Path(block.file).parent.mkdir(parents=True, exist_ok=True)
                Path(block.file).write_text(block.text, "utf-8")
                unread[block.file] = block.line
            elif block.language == "text" and printed is not None:
                assert _shows(printed, block.text), f"The block above this one printed:\n{printed}"
            elif block.language != "math":  # which the manual's build converts
                raise AssertionError("Nothing runs or checks this block. See docs/how-to/development.md.")
        except Exception as error:
            error.add_note(f"In the block at {page}:{block.line}")
            raise
    assert not unread, f"No later command of {page} loads these files, shown at these lines: {unread}"


def _names(code, file):
    """Whether the code names the file, or a folder that holds it."""
    words = {*re.split(r"""[\s"'=]+""", re.sub(r"#.*", "", code))}
    return any(path.as_posix() in words for path in (Path(file), *Path(file).parents))


def _shows(printed, shown):
    """Whether `shown` is a part of `printed`, word for word. `...` stands for anything."""
    parts = [re.escape(" ".join(part.split())) for part in shown.split("...") if part.strip()]
    return bool(parts) and re.search(rf"(?<!\S){'.*'.join(parts)}(?!\S)", " ".join(printed.split()))
