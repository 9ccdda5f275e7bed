"""The manual lists the whole public surface."""

import re
from pathlib import Path

import model
from dashboard.pages import all_pages
from dashboard.state import SHARED

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_python_page_lists_the_public_names_and_no_others():
    text = (ROOT / "docs/reference/python.md").read_text("utf-8")
    table = text[text.index("| Name |") :].split("\n\n")[0]
    assert {*re.findall(r"^\| `(\w+)", table, re.M), *re.findall(r"`(\w+Error)`", table)} == {*model.__all__}


def test_every_route_and_url_parameter_is_listed():
    listed = set(re.findall(r"`(?:--)?([\w/]+)`", "".join(page.read_text("utf-8") for page in PAGES)))
    own = [parameter.name for page in all_pages() for parameter in page.parameters]
    assert {*SHARED, *own, *(page.path for page in all_pages())} - listed == set()
