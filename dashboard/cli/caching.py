"""`nordloss cache`."""

import typer

from dashboard.cli import options
from dashboard.cli.options import progress_bar
from dashboard.cli.solving import open_named
from model.case.scenario import DEFAULT_SEGMENT_MW
from model.errors import NordlossError

commands = typer.Typer()
cache = typer.Typer(help="Show, warm or clear the cache of solved hours.")
commands.add_typer(cache, name="cache")


@cache.callback(invoke_without_command=True)
def default(context: typer.Context) -> None:
    if context.invoked_subcommand is None:
        show()


@cache.command()
def show() -> None:
    """Say where the cache is, and how much it holds."""
    from model.home import cache_folder
    from model.runs.cache import BlockCache

    store = BlockCache(cache_folder())
    blocks, size = store.usage()
    typer.echo(
        f"{store.folder}\n{blocks:,} blocks of hours, {size / 1e6:,.0f} of {store.size_limit / 1e6:,.0f} MB"
    )


@cache.command()
def warm(
    case: options.CaseName = None,
    segment: options.Segments = None,
    change: options.Changes = None,
    coupling: options.Coupling = "atc",
    workers: options.Workers = None,
) -> None:
    """Solve both of the paper's studies with both routings, as before a class."""
    from itertools import product

    import model
    from model.case.scenario import Routing
    from model.results.study import scenarios_of

    loaded = open_named(case, change)
    studies = list(product(segment or [DEFAULT_SEGMENT_MW], Routing, ("all", "hvdc")))
    with progress_bar(f"Warming the cache for {loaded.name}") as progress:
        for done, (segment_mw, routing, scope) in enumerate(studies):
            model.study(
                loaded,
                scenarios_of(scope, loaded),
                segment_mw=segment_mw,
                scope=scope,
                routing=routing,
                coupling=coupling,
                workers=workers,
                progress=lambda share, done=done: progress((done + share) / len(studies)),  # type: ignore[misc]
            )
    show()


@cache.command()
def clear() -> None:
    """Empty the cache. Installed cases are kept."""
    from model.home import cache_folder
    from model.runs.cache import BlockCache

    store = BlockCache(cache_folder())
    store.clear()
    if store.usage()[0]:
        raise NordlossError(f"Could not empty {store.folder}. Check that you may write there.")
    show()
