"""Turns TeX into MathML as the manual is built, so that a browser needs no script to show it."""

import html
import logging
import re

from latex2mathml.converter import convert
from mkdocs.structure.pages import Page

MATH = re.compile(r'<(div|span) class="arithmatex">\\[\[(](.*?)\\[\])]</\1>', re.S)
NUMBER = re.compile(r"(?:\\tag\{|\\qquad \\text\{\((?=\d))(.*?)\)?\}\s*$")
log = logging.getLogger("mkdocs.hooks.equations")


def on_page_markdown(markdown: str, **_: object) -> str:
    """GitHub's two other ways to write math become the plain one."""
    markdown = re.sub(r"^```math\n(.*?)\n```", r"\n$$\n\1\n$$\n", markdown, flags=re.M | re.S)
    return re.sub(r"\$`(.+?)`\$", r"$\1$", markdown)


def on_page_content(content: str, page: Page, **_: object) -> str:
    def mathml(found: re.Match[str]) -> str:
        tex = html.unescape(found[2]).replace("{aligned}", "{align*}")
        math = convert(NUMBER.sub("", tex), display="block" if found[1] == "div" else "inline")
        for unknown in re.findall(r"\\[A-Za-z]+", math):
            log.warning("%s: MathML cannot be made of %s", page.file.src_uri, unknown)
        if found[1] == "span":
            return math
        number = "".join(f"<span>({each})</span>" for each in NUMBER.findall(tex))
        return f'<div class="equation"><div tabindex="0">{math}</div>{number}</div>'

    content = MATH.sub(mathml, content)
    if "$$" in re.sub(r"<code.*?</code>", "", content, flags=re.S):
        log.warning("%s: an equation needs a blank line before and after its $$", page.file.src_uri)
    return content
