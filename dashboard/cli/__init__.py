"""The `nordloss` command. Each module imports what is slow inside its commands, so start-up stays quick."""

import atexit
import codecs
import gc
import io
import os
import sys

import typer

from dashboard.cli import caching, cases, designing, replaying, reporting, series, serving, solving, sweeping
from dashboard.cli.help import PlainHelp
from model.errors import NordlossError, SolverError

app = typer.Typer(
    help="Loss factors in the Nordic day-ahead power market. With no command, opens the dashboard.",
    cls=PlainHelp,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for module in (serving, cases, series, replaying, solving, designing, reporting, sweeping, caching):
    app.add_typer(module.commands)


_PLAIN = {"−": "-", "–": "-", "→": "->", "…": "...", "€": "EUR", "“": '"', "”": '"', "×": "x"}


def _plainly(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    signs = error.object[error.start : error.end]
    return "".join(_PLAIN.get(sign) or ascii(sign)[1:-1] for sign in signs), error.end


def _print_any_sign() -> None:
    """Windows gives a pipe a code page without "−". Pipes and files get UTF-8, and a terminal what it has."""
    codecs.register_error("nordloss", _plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="nordloss")


def main() -> None:
    _print_any_sign()
    # The matrices are small, and idle BLAS threads spin on the cores that the workers need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, and searching them would slow both the start and the exit.
    gc.set_threshold(100_000, 20)
    atexit.register(gc.freeze)
    try:
        # On Windows, typer expands wildcards only in arguments that it reads itself.
        app(args=None if sys.argv[1:] else ["serve"], prog_name="nordloss")
    except (NordlossError, OSError) as error:
        print(error, file=sys.stderr)
        sys.exit(1 if isinstance(error, SolverError) else 2)
