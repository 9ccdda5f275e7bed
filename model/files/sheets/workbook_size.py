"""Measures a zipped workbook before it is opened.

The reader sets aside memory for the whole rectangle that a sheet's cells span, so two cells in
opposite corners of a 5 KB file would end the process.
"""

from __future__ import annotations

import re
import zipfile
from typing import IO
from xml.parsers import expat

from model.errors import CaseError
from model.files.sheets import limits
from model.files.sheets.sources import UNREADABLE

SAVE_AGAIN = "Open it in a spreadsheet and save it again as .xlsx, or get a fresh copy."
_STRAY = "Delete any stray cells far below or to the right of the table, or use a shorter period."

_WIDE = re.compile(rb'<c r="([A-Z]{2,})')
_DEEP = re.compile(rb'<c r="[A-Z]+(\d{5,18})')
_UNUSUAL_CELL = re.compile(rb'<c(?=[\s>])(?! r="[A-Z]+\d)')
_PREFIXED_CELL = re.compile(rb":(?:c[\s>]|table-cell)")
_CLAIM = re.compile(rb"uniqueCount\s*=\s*[\"'](\d{1,30})")


def check(file: str, archive: zipfile.ZipFile) -> None:
    members = archive.infolist()
    limits.require_size(file, sum(member.file_size for member in members))
    if not {"xl/workbook.xml", "content.xml"} & {member.filename.lower() for member in members}:
        remedy = "Give a CSV file, or a workbook saved as .xlsx, .xls or .ods. Unpack a ZIP first."
        raise CaseError.at(file, "This archive is not a workbook that can be read.", remedy)
    try:
        for member in members:
            with archive.open(member) as stream:
                head = stream.read(4096)
                if claim := _CLAIM.search(head):
                    limits.require(file, int(claim[1]), limits.MAX_CELLS, "texts", SAVE_AGAIN)
                if not re.search(rb"[<:](worksheet|document-content)\b", head):
                    continue
                if not _plainly_small(head, stream):
                    stream.seek(0)
                    _Walk(file).parser.ParseFile(stream)
    except (*UNREADABLE, expat.ExpatError) as error:
        raise CaseError.at(file, f"The workbook is damaged ({error}).", SAVE_AGAIN) from error


def _plainly_small(chunk: bytes, stream: IO[bytes]) -> bool:
    """The quick answer for a sheet as Excel writes it, with an address first in every cell."""
    width, height = 26, 9999
    while chunk:
        if _PREFIXED_CELL.search(chunk) or (
            (odd := _UNUSUAL_CELL.search(chunk)) and odd.end() < len(chunk) - 24
        ):
            return False
        width = max([width, *(column_number(letters.decode()) for letters in set(_WIDE.findall(chunk)))])
        height = max([height, *map(int, set(_DEEP.findall(chunk)))])
        more = stream.read(1 << 22)
        chunk = more and chunk[-64:] + more
    return width * height <= limits.MAX_CELLS


def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**i for i, letter in enumerate(reversed(letters[:9].upper())))


class _Walk:
    """Follows a sheet cell by cell. Cells that are only formatted do not count."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.row = self.column = self.height = self.width = self.earlier = 0
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self.enter

    def enter(self, tag: str, written: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        attributes = {key.rpartition(":")[2]: value for key, value in written.items()}
        if tag == "table":  # an .ods holds all its sheets in one part
            self.earlier += self.height * self.width
            self.row = self.height = self.width = 0
        elif tag in ("row", "table-row"):
            following = self.row + int(attributes.get("number-rows-repeated", 1))
            self.row, self.column = int(attributes.get("r", following)), 0
        elif tag == "c" and (address := re.fullmatch(r"([A-Za-z]+)(\d+)", attributes.get("r", ""))):
            self.row, self.column = int(address[2]), column_number(address[1])
        elif tag in ("c", "table-cell", "covered-table-cell"):
            self.column += int(attributes.get("number-columns-repeated", 1))
        if tag in ("v", "is") or "value-type" in attributes:
            self.height, self.width = max(self.height, self.row), max(self.width, self.column)
            cells = self.earlier + self.height * self.width
            limits.require(self.file, cells, limits.MAX_CELLS, "cells from corner to corner", _STRAY)
