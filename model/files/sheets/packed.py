"""The cells of a large file, held as a few long strings. A string for each cell would take 60 bytes more."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice, zip_longest
from typing import Any

from model.files.sheets import limits

_BLOCK = 500  # rows


class Packed(Sequence[Any]):
    """Reads like a list, and unpacks a block of its items at a time."""

    def __init__(
        self, unpack: Callable[[int, int | None], list[Any]], span: range, column: int | None = None
    ):
        self._unpack, self._span, self._column = unpack, span, column

    def __len__(self) -> int:
        return len(self._span)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return Packed(self._unpack, self._span[at], self._column)
        block, place = divmod(self._span[at], _BLOCK)
        return self._unpack(block, self._column)[place]

    def __iter__(self) -> Iterator[Any]:
        blocks = (self._unpack(start // _BLOCK, self._column) for start in range(0, self._span.stop, _BLOCK))
        return islice(chain.from_iterable(blocks), self._span.start, self._span.stop)

    def column(self, position: int) -> Packed:
        return Packed(self._unpack, self._span, position)


def pack(file: str, rows: Iterable[list[str]]) -> Packed:
    """The cells hold no NUL, since a file with one is refused as binary."""
    blocks, count, size, rest = [], 0, 0, iter(rows)
    while block := list(islice(rest, _BLOCK)):
        widths = list(map(len, block))
        count, size = count + len(block), size + len(block) * max(widths)
        limits.require(file, size, limits.MAX_CELLS, "cells or more")
        blocks.append((widths, ["\0".join(cells) for cells in zip_longest(*block, fillvalue="")]))

    @lru_cache(maxsize=1)
    def unpack(block: int, column: int | None) -> list[Any]:
        widths, columns = blocks[block]
        if column is not None:
            return columns[column].split("\0") if column < len(columns) else [""] * len(widths)
        return [
            list(row[:width])
            for width, row in zip(widths, zip(*(c.split("\0") for c in columns), strict=True), strict=True)
        ]

    return Packed(unpack, range(count))
