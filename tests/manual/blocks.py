"""Finds the code blocks of the README and the manual. docs/how-to/development.md says how each is tested."""

import re
from dataclasses import dataclass
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]

_MARK = re.compile(r"<!-- (run|checked by):? (.*?)\s*-->", re.S)
_FILE = re.compile(r"`([\w./-]+\.(?:csv|toml|py))`")


@dataclass
class Block:
    line: int
    language: str
    text: str
    file: str | None = None  # what the paragraph above it names
    checked_by: str | None = None


def blocks_in(markdown):
    """In order, with each `<!-- run: COMMAND -->` as a shell block."""
    blocks, file, checked_by = [], None, None
    for token in MarkdownIt().parse(markdown):
        if token.type in ("fence", "code_block"):
            blocks.append(Block(token.map[0] + 1, token.info.strip(), token.content, file, checked_by))
            file = checked_by = None
        elif token.type in ("inline", "html_block"):
            for mark, words in _MARK.findall(re.sub("`.*?`", "", token.content)):
                if mark == "run":
                    blocks.append(Block(token.map[0] + 1, "sh", words))
                else:
                    checked_by = words
            if token.type == "inline":
                file = next(reversed(_FILE.findall(token.content)), None)
    return blocks


def left_to(test_file):
    """The blocks under `<!-- checked by TEST_FILE -->`."""
    name = Path(test_file).resolve().relative_to(ROOT.resolve()).as_posix()
    return [each for page in PAGES for each in blocks_in(page.read_text("utf-8")) if each.checked_by == name]
