"""How a name that somebody typed is matched to a case's zones, lines and plants."""

import unicodedata
from collections.abc import Iterable

from model.errors import NordlossError, suggest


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


def one_of(name: str, known: Iterable[str], missing: str = "") -> str:
    """As it is spelt among `known`, or an error that suggests one. `missing` is as in "There is no line"."""
    names = list(known)
    if (spelt := spelt_as_in(names, name)) not in names:
        raise NordlossError(f"{missing} '{name}'. " * bool(missing) + suggest(str(name), names))
    return spelt
