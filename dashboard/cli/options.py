"""Options and output that several commands share."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from model.errors import NordlossError

CaseName = Annotated[
    str | None,
    typer.Option(
        "--case", help="An installed case's name, or a path. Default: nordic-2017, or else nordic-demo."
    ),
]
Hours = Annotated[
    str | None,
    typer.Option("--hours", help="113, 0:168, 2017-01-05 or 2017-01-01:2017-02-01. Default: all."),
]
Segment = Annotated[float, typer.Option("--segment", help="Segment length in MW, from 5.")]
Scope = Annotated[str, typer.Option("--scope", help="Whose losses the TSOs buy: all, hvdc or none.")]
Routing = Annotated[str, typer.Option("--routing", help="For lines without a factor: even or least-loss.")]
Coupling = Annotated[str, typer.Option("--coupling", help="atc or flow-based.")]
Changes = Annotated[
    list[str] | None,
    typer.Option("--change", help="A what-if, such as wind=x3 or cut:Skagerrak. Repeat it for each."),
]
Workers = Annotated[
    int | None, typer.Option("--workers", min=1, help="Processes to use. Default: all cores.")
]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Neither read nor write the cache.")]
TimeLimit = Annotated[
    float, typer.Option("--time-limit", help="Seconds for each clearing that needs binaries.")
]
Compared = Annotated[
    list[str] | None,
    typer.Option("--scenario", help="Compare only these with the reference. Repeat it for each."),
]
Replace = Annotated[
    bool, typer.Option("--replace", help="Replace a case that is already there, without asking.")
]


def asking(write: Callable[[bool], Path], replace: bool) -> Path:
    """Write a case, and ask before one is replaced."""
    from model.io.folders import CaseExistsError

    try:
        return write(replace)
    except CaseExistsError as error:
        if not sys.stdin.isatty():
            raise NordlossError(f"{error} Add --replace to replace it.") from error
        if not typer.confirm(f"{error} Replace it?", err=True):
            raise NordlossError("Nothing was changed.") from error
        return write(True)


def say(message: str) -> None:
    """Everything but results goes to standard error."""
    typer.echo(message, err=True)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """A bar in a terminal, and a line for each quarter in a log."""
    if not sys.stderr.isatty():
        quarters = [0.25, 0.5, 0.75, 1.0]

        def report(share: float) -> None:
            if quarters and share >= quarters[0]:
                quarters[:] = [quarter for quarter in quarters if quarter > share]
                say(f"{label}: {share:.0%}")

        yield report
        return

    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(escape(label), total=1)
        yield lambda share: bar.update(task, completed=share)
