"""Bytes as text, in whichever encoding they were saved."""

from __future__ import annotations

import codecs
import re
import unicodedata

from model.errors import CaseError
from model.files.sheets.problems import NO_HINTS, Hints
from model.files.vocabulary import LISTS

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = dict(LISTS["code_pages"])["windows-1252"]
_SIGNS = "€£°±²³µ·×§©®«»‘’“”„•…½"
_JOINERS = "\xa0\xad–—’´"
_FORMULA = re.compile(r"'*\s*[-=+@]")
_SPACES = re.compile("[\xa0\u2007\u2009\u202f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\xad]")


def decode(file: str, content: bytes, hints: Hints = NO_HINTS) -> tuple[str, str | None]:
    """The text, and the code page if one had to be inferred."""
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), _wide(content))
    try:
        return content.decode(marked or "utf-8-sig"), None
    except UnicodeDecodeError as error:
        row = content.count(b"\n", 0, error.start) + 1
    if marked or content.startswith(codecs.BOM_UTF8):
        message = f"The text begins as {(marked or 'utf-8').upper()}, but is damaged or cut short."
        raise CaseError.at(file, message, "Save it again, or get a fresh copy.", row)
    if not hints.encoding and (text := _mixed(content)):
        return text, "UTF-8 mixed with windows-1252"
    for encoding, letters in [(hints.encoding, "")] if hints.encoding else LISTS["code_pages"]:
        try:
            text = content.decode(encoding)
        except (UnicodeError, LookupError):
            continue
        if hints.encoding:
            return text, None
        if _reads_well(text, letters):
            return text, None if text.replace("\xa0", "").isascii() else encoding
    message = f"The text is neither UTF-8 nor {hints.encoding or 'in a code page that can be recognised'}."
    remedy = "Save it as UTF-8." if file.endswith(".toml") else "Save it as “CSV UTF-8”."
    if hints.how is not NO_HINTS.how:  # only a case has a setting for it
        remedy = f"{remedy[:-1]}, or name its encoding: {hints.how('encoding', 'windows-1252')}."
    raise CaseError.at(file, message, remedy, row)


def plain(text: str) -> str:
    """Without the differences that nobody can see: no-break spaces, invisible marks and split accents."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", _SPACES.sub(" ", text)))


def unfenced(text: str) -> str:
    """Without a code fence that was copied along, or an old end-of-file mark. Rows keep their numbers."""
    text = text.rstrip("\x1a")
    return re.sub(r"(?m)^```\w*(?=\r?$)", "", text) if "```" in text else text


def folded(name: str) -> str:
    """What two spellings of one name have in common."""
    return " ".join(name.casefold().split())


def guarded(name: str) -> str:
    """A name for a CSV cell, with an apostrophe where a spreadsheet would otherwise see a formula."""
    return f"'{name}" if _FORMULA.match(name) else name


def unguarded(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell


def _wide(content: bytes) -> str | None:
    """UTF-16 without a mark shows in the zero half of its Latin letters."""
    even, odd = content[0:400:2], content[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _mixed(content: bytes) -> str | None:
    """UTF-8 into which an older program has put some letters of its own."""
    text = content.decode("utf-8", "surrogateescape")
    if not re.search("[À-ÿ]", text):
        return None
    text = re.sub("[\udc80-\udcff]", lambda b: bytes([ord(b[0]) & 255]).decode("cp1252", "replace"), text)
    return text if _reads_well(text, _WESTERN) else None


def _reads_well(text: str, letters: str) -> bool:
    text = text.replace("\xa0", " ")
    if letters == _WESTERN and re.search("[À-ÿ]{4}", text):
        return False
    for before, sign, after in set(re.findall(r"(?s)(?<=(.))([^\x00-\x7f])(?=(.))", f" {text[:5_000_000]} ")):
        if sign.lower() in letters:
            if sign.isupper() and before.islower():
                return False
        elif sign not in _JOINERS and (sign not in _SIGNS or (before.isalpha() and after.isalpha())):
            return False
    return True
