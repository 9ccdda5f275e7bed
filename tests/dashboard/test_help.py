"""`--help` speaks of what to type, and not of Python."""

import re

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from dashboard.cli import app


def every(command, words=()):
    yield words
    for name, below in getattr(command, "commands", {}).items():
        yield from every(below, (*words, name))


def help_of(*words):
    run = CliRunner().invoke(app, [*words, "--help"])
    assert run.exit_code == 0
    return re.sub(r"\x1b\[[\d;]*m", "", run.output)


@pytest.mark.parametrize("words", list(every(get_command(app))), ids=" ".join)
def test_no_help_shows_a_python_type(words):
    assert not re.findall(r"<[a-zA-Z][^>]*>|list\[", help_of(*words))


def test_an_option_shows_what_follows_it_and_a_flag_shows_nothing():
    shown = help_of("solve")
    assert re.search(r"--segment +MW +Segment", shown) and re.search(r"--exact +Use binaries", shown)
