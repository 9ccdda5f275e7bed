"""Gives the manual the dashboard's look, and a search that works from a folder with no network."""

import json
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[2]
LOOK = [
    "assets/icon.svg",
    "assets/fonts/nordloss-sans.woff2",
    "assets/fonts/OFL.txt",
    "scripts/manual/manual.css",
]
SEARCH = "assets/search-worker.js"
# A browser starts no worker from a file:// address, but does from text. The theme's own remedy is on a CDN.
FROM_TEXT = """window.Worker = class extends Worker {
  constructor() { super(URL.createObjectURL(new Blob([%s]))); }
};"""


def on_config(config: MkDocsConfig) -> None:
    config.extra["polyfills"] = [SEARCH]


def on_files(files: Files, config: MkDocsConfig) -> None:
    for path in LOOK:
        files.append(File.generated(config, f"assets/{Path(path).name}", abs_src_path=str(ROOT / path)))
    (worker,) = (each for each in files if "workers/search." in each.src_uri and each.is_javascript())
    files.append(File.generated(config, SEARCH, content=FROM_TEXT % json.dumps(worker.content_string)))
    for each in [each for each in files if each.src_uri.endswith(".map") or "/lunr/" in each.src_uri]:
        files.remove(each)  # the theme's source maps and other languages
