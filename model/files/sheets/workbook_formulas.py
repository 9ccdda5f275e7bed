"""Finds the cells of an .xlsx workbook whose formula gave no value.

The reader returns them as blanks, and a blank in an optional column would pass for its default.
"""

from __future__ import annotations

import re
import zipfile
from xml.etree import ElementTree

from model.files.sheets.workbook_size import column_number

_SIGN = re.compile(rb"""t="e"|</f>(?:<v ?/>|<v></v>)?</c>""")
_FAILED = re.compile(rb"<v>(#[^<]*)</v>")
_ADDRESS = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,7})"')


def failed_cells(archive: zipfile.ZipFile, sheet: str) -> dict[tuple[int, int], str]:
    """What to show for each, such as #DIV/0!, by row and column counted from 0."""
    if not (part := _part_of(archive, sheet)):
        return {}
    xml, failed = archive.read(part), {}
    if b't="e"' not in xml and b"</f>" not in xml:
        return {}
    for sign in _SIGN.finditer(xml):
        start = xml.rfind(b"<c ", max(sign.start() - 10_000, 0), sign.start())
        cell = xml[start : xml.find(b"</c>", start, start + 20_000)]
        if start >= 0 and (address := _ADDRESS.match(cell)) and b't="str"' not in cell:
            error = _FAILED.search(cell)
            place = int(address[2]) - 1, column_number(address[1].decode()) - 1
            failed[place] = error[1].decode(errors="replace") if error else "#NOT CALCULATED"
    return failed


def _part_of(archive: zipfile.ZipFile, sheet: str) -> str | None:
    lists = ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    if not set(lists) <= set(archive.namelist()):
        return None
    book, links = (ElementTree.fromstring(archive.read(name)) for name in lists)
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for entry in book.iterfind("{*}sheets/{*}sheet"):
        if entry.get("name") == sheet:
            target = next((targets[v] for key, v in entry.items() if key.endswith("}id")), "")
            return target[1:] if target.startswith("/") else f"xl/{target}"
    return None
