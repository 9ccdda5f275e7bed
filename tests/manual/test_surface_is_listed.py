"""The manual lists the whole public surface."""

import re
import tomllib

import pytest

import model
from dashboard import plot
from dashboard.pages import all_pages
from dashboard.state import SHARED
from tests.manual.blocks import PAGES, ROOT


@pytest.mark.parametrize("module", [model, plot])
def test_the_python_page_lists_the_public_names_and_no_others(module):
    text = (ROOT / "docs/reference/python.md").read_text("utf-8")
    table = text[text.index(f"| In `{module.__name__}` |") :].split("\n\n")[0]
    assert {*re.findall(r"^\| `(\w+)", table, re.M), *re.findall(r"`(\w+Error)`", table)} == {*module.__all__}


def test_every_route_and_url_parameter_is_listed():
    listed = set(re.findall(r"`(?:--)?([\w/]+)`", "".join(page.read_text("utf-8") for page in PAGES)))
    own = [parameter.name for page in all_pages() for parameter in page.parameters]
    assert {*SHARED, *own, *(page.path for page in all_pages())} - listed == set()


def test_the_citation_is_of_this_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
