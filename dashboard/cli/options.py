"""Options and output that several commands share."""

import inspect
import re
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from model.case.scenario import DEFAULT_SEGMENT_MW, DEFAULT_TIME_LIMIT_S
from model.errors import NordlossError

if TYPE_CHECKING:
    from model.case.case import Case

CaseName = Annotated[
    str | None,
    typer.Option(
        "--case", help="An installed case's name, or a path. Default: nordic-2017, or else nordic-demo."
    ),
]
Coupling = Annotated[str, typer.Option("--coupling", help="atc or flow-based.")]
Changes = Annotated[
    list[str] | None,
    typer.Option("--change", help="A what-if, such as wind=x3 or cut:Skagerrak. Repeat it for each."),
]
Workers = Annotated[
    int | None, typer.Option("--workers", min=1, help="Processes to use. Default: all cores.")
]
Compared = Annotated[
    list[str] | None,
    typer.Option("--scenario", help="Compare only these with the reference. Repeat it for each."),
]
Segments = Annotated[list[float] | None, typer.Option(help="In MW. Repeat it for each. Default: 60.")]
Replace = Annotated[
    bool, typer.Option("--replace", help="Replace a case that is already there, without asking.")
]


@dataclass(frozen=True)
class Solving:
    """The flags of every command that solves."""

    case: CaseName = None
    hours: Annotated[
        str | None, typer.Option(help="113, 0:168, 2017-01-05 or 2017-01-01:2017-02-01. Default: all.")
    ] = None
    segment: Annotated[float, typer.Option(help="Segment length in MW, from 5.")] = DEFAULT_SEGMENT_MW
    scope: Annotated[str, typer.Option(help="Whose losses the TSOs buy: all, hvdc or none.")] = "all"
    routing: Annotated[str, typer.Option(help="For lines without a factor: even or least-loss.")] = "even"
    coupling: Coupling = "atc"
    change: Changes = None
    time_limit: Annotated[float, typer.Option(help="Seconds for each clearing that needs binaries.")] = (
        DEFAULT_TIME_LIMIT_S
    )
    workers: Workers = None
    no_cache: Annotated[bool, typer.Option("--no-cache", help="Neither read nor write the cache.")] = False

    @property
    def keywords(self) -> dict[str, Any]:
        """As `model.clear` and `model.study` take them."""
        same = {name: getattr(self, name) for name in ("hours", "scope", "routing", "coupling", "workers")}
        return same | {
            "segment_mw": self.segment,
            "time_limit_s": self.time_limit,
            "cache": not self.no_cache,
        }


def solving(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the flags of `Solving` as its argument `flags`, less those that it declares itself."""
    own = dict(inspect.signature(command, eval_str=True).parameters)
    del own["flags"]
    shared = {name: each for name, each in inspect.signature(Solving).parameters.items() if name not in own}

    @wraps(command)
    def run(**given: Any) -> None:
        command(Solving(**{name: given.pop(name) for name in shared}), **given)

    run.__signature__ = inspect.Signature([*own.values(), *shared.values()])  # type: ignore[attr-defined]
    run.__annotations__ = {name: each.annotation for name, each in (own | shared).items()}
    return run


def open_case(name: str | None) -> "Case":
    from model.files.cases import library

    return library.load_case(name or library.default_case_name())


def open_named(name: str | None, changes: list[str] | None) -> "Case":
    from model.case.changes import change
    from model.results.caveats import kind_note

    if name == "":
        raise NordlossError("--case is empty. Give an installed case's name, or a path.")
    case = change(open_case(name), *changes or ())
    if case.synthetic:
        say(f"Note: {case.name} is synthetic. Its results are not those of a real year.")
    if note := kind_note(case):
        say(f"Note: {case.name} is a {case.kind.label}. {note}")
    for each in case.changes:
        say(f"What if: {each.label}")
    return case


def save_case(case: "Case", replace: bool, out: Path | None = None) -> str:
    """Install a case, or write it to `out`, and ask before one is replaced. The answer says where it is."""
    from model.files.cases import library, storage

    try:
        if out is None:
            return f"{case.name} is installed in {library.install(case, replace)}"
        return f"{case.name} is written to {storage.write_case(case, out, replace=replace)}"
    except storage.CaseExistsError as error:
        confirm(f"{error} Replace it?", f"{error} Add --replace to replace it.")
        return save_case(case, True, out)


def confirm(question: str, refusal: str) -> None:
    """`refusal` is the error where there is no terminal to ask in."""
    if not sys.stdin.isatty():
        raise NordlossError(refusal)
    if not typer.confirm(question, err=True):
        raise NordlossError("Nothing was changed.")


def quoted(word: str) -> str:
    """As it is typed in this system's shell. cmd.exe knows no single quotes."""
    if sys.platform != "win32":
        return shlex.quote(word)
    return word if re.fullmatch(r"[\w+=:./\\-]+", word) else '"' + word.replace('"', '""') + '"'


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
