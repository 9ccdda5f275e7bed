"""Puts the docstrings of a module's public names where a page says `<!-- docstrings: MODULE -->`."""

import re
from importlib import import_module

from model.case import scenario

MARK = re.compile(r"<!-- docstrings: ([\w.]+) -->")
METHODS = {"Results": ["dispatch"], "Scenario": ["of"]}  # the others are internal


def on_page_markdown(markdown: str, **_: object) -> str:
    for mark in MARK.finditer(markdown):
        module, entries = mark[1], [f"## `{mark[1]}` in detail"]
        names = import_module(module).__all__
        for name in sorted(names, key=lambda name: markdown.index(f"`{name}")):  # as the page lists them
            entries.append(f"::: {module}.{name}\n    options: {{members: {METHODS.get(name, [])}}}")
            markdown = re.sub(rf"^\| (`{name}\b[^`]*`)", rf"| [\1](#{module}.{name})", markdown, flags=re.M)
        markdown = markdown.replace(mark[0], "\n\n".join(entries))
    return markdown


def on_page_content(content: str, **_: object) -> str:
    """A signature shows a default's value, since its name is internal."""
    if "doc-signature" not in content:
        return content
    return re.sub(r"DEFAULT_\w+", lambda name: f"{getattr(scenario, name[0]):g}", content)
