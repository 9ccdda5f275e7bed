"""Where installed cases and the cache live. `NORDLOSS_HOME` moves both."""

import os
from pathlib import Path

import platformdirs


def cases_folder() -> Path:
    return _folder("cases", platformdirs.user_data_path("nordloss", appauthor=False))


def cache_folder() -> Path:
    return _folder("cache", platformdirs.user_cache_path("nordloss", appauthor=False))


def _folder(name: str, usual: Path) -> Path:
    home = os.environ.get("NORDLOSS_HOME")
    return (Path(home).expanduser() if home else usual) / name
