"""How a name that somebody typed is matched to a case's zones, lines and plants."""

import unicodedata
from collections.abc import Iterable

from model.errors import NordlossError


def loose(name: str) -> str:
    """What all spellings of a name have in common. macOS may write å as two characters."""
    return " ".join(unicodedata.normalize("NFC", name).replace("_", " ").casefold().split())


def spelt_as_in(known: Iterable[str], name: str) -> str:
    """The known name that `name` stands for, or `name` itself if there is none.

    Letter case is free and `_` stands for a space, wherever that leaves no doubt.
    """
    names = list(known)
    if name in names:
        return name
    alike = [each for each in names if loose(each) == loose(str(name))]
    if len(alike) > 1:
        raise NordlossError(f"'{name}' could be {' or '.join(alike)}. Spell it exactly.")
    return alike[0] if alike else name
