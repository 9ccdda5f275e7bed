"""Every command and code block of the README and the manual is run, loaded or compared."""

import re
from dataclasses import replace

import pytest
from typer.main import get_command

from dashboard.cli import app
from model.case import nordic
from model.files import demo
from model.files.authors import download
from model.files.authors.repository import build_case
from model.files.cases.library import install
from model.runs.engine import shared_engine
from tests.manual.blocks import PAGES, ROOT, blocks_in
from tests.manual.downloads import write_downloads
from tests.manual.reader import follow
from tests.manual.terminal import Terminal
from tests.markets import first_days

TEXTS = {page.relative_to(ROOT).as_posix(): page.read_text("utf-8") for page in PAGES}


@pytest.fixture
def read(capsys, monkeypatch, tmp_path, home):
    """A page that shows no output runs on the demo's first week, which also stands for nordic-2017."""
    (tmp_path / "home").mkdir()
    (tmp_path / "folder").mkdir()
    monkeypatch.chdir(tmp_path / "folder")
    for name, value in {"NORDLOSS_HOME": tmp_path / "home", "no_proxy": "127.0.0.1", "COLUMNS": 100}.items():
        monkeypatch.setenv(name, str(value))

    def read(text, page="page.md"):
        blocks = blocks_in(text)
        code = "\n".join(block.text for block in blocks if block.language in ("sh", "python"))
        week = first_days(demo.demo_case(), 7)
        if any(block.language == "text" for block in blocks):
            (home / "cache").mkdir(exist_ok=True)  # other tests solve the same years
            (tmp_path / "home/cache").symlink_to(home / "cache")
        elif "nordloss " in code:
            for module in ("model.files.demo", "model.studies.demo_replay"):
                monkeypatch.setattr(f"{module}.demo_case", lambda: week)
            monkeypatch.setattr(download, "build_case", lambda files: first_days(build_case(files), 7))
        if nordic.NAME in code.partition("nordloss fetch")[0]:
            install(replace(week, name=nordic.NAME))
        if ".csv" in code:
            write_downloads(week, code)
        with Terminal(capsys, monkeypatch) as terminal:
            follow(blocks, terminal, page)

    yield read
    shared_engine().close()


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, marks=[pytest.mark.slow] * ("dask scheduler" in text))
        for page, text in TEXTS.items()
        if blocks_in(text)
    ],
)
def test_a_page_works_as_written(read, page):
    read(TEXTS[page], page)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("```yaml\na: 1\n```", "Nothing runs or checks"),
        ("Indented:\n\n    nordloss check nordic-demo", "Nothing runs or checks"),
        ("- In a list\n  ~~~\n  nordloss\n  ~~~", "Nothing runs or checks"),
        ("```text\nOutput of nothing\n```", "Nothing runs or checks"),
        ("`zones.csv`\n\n```csv\nzone\n```", "No later command"),
        ("`case.toml`\n\n```toml\nformat =\n```\n<!-- run: nordloss check . -->", "ended with 2"),
        ("```sh\nnordloss study --no-such-flag\n```", "ended with 2"),
        ("```sh\nmake nothing\n```", "no target"),
        ("```sh\nunknown-program\n```", "Teach"),
        ("```python\nassert 1 > 2\n```", "page.md:1"),
        ("```python\nprint('saves 15.1')\n```\n```text\n5.1\n```", "printed:\nsaves 15.1"),
        ("```python\nprint(1)\n```\n```text\n...\n```", "printed"),
        ("<!-- checked by tests/needs.py -->\n```ini\n```", "does not take"),
    ],
)
def test_a_block_that_is_wrong_or_unchecked_fails(read, text, words):
    with pytest.raises(AssertionError, match=words):
        read(text)


def test_shown_output_may_be_a_part_of_what_is_printed(read):
    read("```python\nprint('a  b\\nc d e')\n```\n\nIt prints:\n\n```text\nb c\n...\ne\n```")


def test_each_command_in_a_sentence_exists_with_its_flags():
    commands, makefile = get_command(app).commands, (ROOT / "Makefile").read_text("utf-8")
    text = "".join(TEXTS.values())
    assert [each for each in re.findall(r"`make (\w+)", text) if f"\n{each}:" not in makefile] == []
    rows = re.findall(r"^\| `([a-z]+)( .*?)` \|", TEXTS["docs/reference/commands.md"], re.M)
    assert len(rows) >= len(commands)
    for name, words in [*re.findall(r"`nordloss ([a-z]+)(.*?)`", text), *rows]:
        family = [commands[name], *getattr(commands[name], "commands", {}).values()]
        flags = {flag for each in family for option in each.params for flag in option.opts}
        assert {*re.findall(r"--[\w-]+", words)} <= {*flags, "--help"}, f"nordloss {name}{words}"
