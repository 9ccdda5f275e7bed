"""The words by which files are understood, in the languages of data/vocabulary.toml."""

import re
from types import SimpleNamespace

from model.files.toml_values import bundled_toml

LISTS = bundled_toml("vocabulary")
WORDS = SimpleNamespace(**{name: re.compile(each, re.IGNORECASE) for name, each in LISTS["words"].items()})
MISSING = frozenset(LISTS["missing"])
