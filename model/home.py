"""Where files live: those that come with nordloss, and a user's, which `NORDLOSS_HOME` moves."""

import os
from pathlib import Path
from typing import Literal

import platformdirs


def bundled(folder: Literal["assets", "data"]) -> Path:
    """They stand beside the packages in a checkout. A wheel keeps them under a name of its own."""
    root = Path(__file__).resolve().parents[1]
    installed = root / "nordloss_files" / folder
    return installed if installed.is_dir() else root / folder


def cases_folder() -> Path:
    return _folder("cases", platformdirs.user_data_path("nordloss", appauthor=False))


def class_folder() -> Path:
    return _folder("class", platformdirs.user_data_path("nordloss", appauthor=False))


def downloads_folder() -> Path:
    return _folder("downloads", platformdirs.user_cache_path("nordloss", appauthor=False))


def cache_folder() -> Path:
    return _folder("cache", platformdirs.user_cache_path("nordloss", appauthor=False))


def _folder(name: str, usual: Path) -> Path:
    home = os.environ.get("NORDLOSS_HOME")
    return (Path(home).expanduser() if home else usual) / name
