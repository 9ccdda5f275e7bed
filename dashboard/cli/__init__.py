"""The `nordloss` command. Each module imports what is slow inside its commands, so start-up stays quick."""

import gc
import os
import sys

import typer

from dashboard.cli import caching, cases, reporting, series, serving, solving, sweeping
from model.errors import NordlossError, SolverError

app = typer.Typer(
    help="Loss factors in the Nordic day-ahead power market. With no command, opens the dashboard.",
    add_completion=False,
    pretty_exceptions_enable=False,
)
for module in (serving, cases, series, solving, reporting, sweeping, caching):
    app.add_typer(module.commands)


def main() -> None:
    # The matrices are small, and idle BLAS threads spin on the cores that the workers need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(
        100_000, 20
    )  # imports make many objects and no garbage; this spares a sixth of their time
    try:
        app(args=sys.argv[1:] or ["serve"], prog_name="nordloss")
    except (NordlossError, OSError) as error:
        print(error, file=sys.stderr)
        sys.exit(1 if isinstance(error, SolverError) else 2)
