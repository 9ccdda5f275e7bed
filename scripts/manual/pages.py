"""Makes the menu from the front page, and a page of the README and of each file that the manual links to.

So the built manual stands alone, and MkDocs checks the links of all these pages too.
"""

import json
import logging
import posixpath
import re
from pathlib import Path

from markdown_it import MarkdownIt
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

LINK = re.compile(r"(?<=\]\()(?![a-z]+:|/)[^)#\s]+")
FENCE = re.compile(r"(^ *```.*?^ *```)", re.M | re.S)
log = logging.getLogger("mkdocs.hooks.pages")


def _address(path: str) -> str:
    """Where a file of the repository stands among the manual's sources."""
    if path.startswith("docs/"):
        return re.sub(r"\.ipynb$", ".md", path.removeprefix("docs/"))
    return f"repository/{path.removesuffix('.md')}.md"


def _markdown(file: Path, name: str) -> str:
    if file.is_dir():
        return f"# {name}\n\n" + "".join(f"- `{each.name}`\n" for each in sorted(file.iterdir()))
    text = file.read_text("utf-8")
    if file.suffix == ".md":
        return text
    if file.suffix == ".ipynb":
        cells = [(cell["cell_type"], "".join(cell["source"])) for cell in json.loads(text)["cells"]]
        page = "\n\n".join(f"```python\n{cell}\n```" if kind == "code" else cell for kind, cell in cells)
        title, _, rest = page.partition("\n")
        return (
            f'{title}\n\n<a class="md-button" href="{file.name}" download>Download the notebook</a>\n{rest}'
        )
    language = {".py": "python", ".toml": "toml", ".cff": "yaml"}.get(file.suffix, "text")
    return f"---\nsearch:\n  exclude: true\n---\n# {name}\n\n````{language}\n{text}\n````\n"


def on_config(config: MkDocsConfig) -> None:
    _, *sections = Path(config.docs_dir, "index.md").read_text("utf-8").split("\n## ")
    config.nav, listed = [{"Overview": "index.md"}], set()
    for section in sections:
        links = dict.fromkeys(_address(f"docs/{link}") for link in LINK.findall(section) if link[:3] != "../")
        if pages := [link for link in links if link.endswith(".md") and link not in listed]:
            config.nav.append({section.partition("\n")[0]: pages})
        listed.update(pages)


def on_files(files: Files, config: MkDocsConfig) -> None:
    root = Path(config.docs_dir).parent
    paths = ["README.md", *(f"docs/{f.src_uri}" for f in files if f.src_uri.endswith((".md", ".ipynb")))]
    paths = [path for path in paths if (root / path).exists()]  # the theme has files too
    for path in paths:  # which grows as links are followed

        def follow(link: re.Match[str], path: str = path) -> str:
            target = posixpath.normpath(posixpath.join(posixpath.dirname(path), link[0]))
            if not target.startswith(("docs/", "../")) and target not in paths and (root / target).exists():
                paths.append(target)
            return posixpath.relpath(_address(target), posixpath.dirname(_address(path)) or ".")

        parts = FENCE.split(_markdown(root / path, path))
        parts[::2] = [LINK.sub(follow, prose) for prose in parts[::2]]
        if page := files.get_file_from_path(_address(path)):
            page.content_string = "".join(parts)
        else:
            menu = InclusionLevel.INCLUDED if path.startswith("docs/") else InclusionLevel.NOT_IN_NAV
            files.append(File.generated(config, _address(path), content="".join(parts), inclusion=menu))


def on_page_content(content: str, page: Page, **_: object) -> str:
    """The site's Markdown is stricter than a git host's, and would run such a list or table into the text."""
    on_a_git_host = MarkdownIt().enable("table").render(page.markdown or "")
    if any(content.count(tag) < on_a_git_host.count(tag) for tag in ("<li>", "<ul>", "<table>")):
        remedy = "Put a blank line before each list and table, and indent an inner list by four spaces."
        log.warning("%s: a list or table is lost on the site. %s", page.file.src_uri, remedy)
    return re.sub(r"(?<!</span>)<code>[^<]*</code>", _inline_code, content)


def _inline_code(code: re.Match[str]) -> str:
    """A table's escaped bar loses its backslash, as on a git host, and a flag stays on one line."""
    return re.sub(r"--\w[\w-]*", r'<span class="flag">\g<0></span>', code[0].replace("\\|", "|"))
