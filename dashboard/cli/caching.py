"""`nordloss cache`."""

from functools import partial
from itertools import product

import typer

from dashboard.cli import options
from dashboard.cli.options import open_named, progress_bar
from model.case.scenario import DEFAULT_SEGMENT_MW, Coupling, Routing, Scenario, Scope, Settings, choose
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
    if store.fault and (size := store.bytes_on_disk()):
        raise NordlossError(
            f"The cache in {store.folder} takes {size / 1e6:,.1f} MB, and cannot be read. "
            "If the disk is full, nordloss cache clear frees that space."
        )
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
    from model.results.study import scenarios_of
    from model.runs.engine import Engine

    loaded = open_named(case, change)
    studies = [
        [
            Settings(Scenario.of(each), segment_mw, scope, routing, choose(Coupling, coupling))
            for each in scenarios_of(scope, loaded)
        ]
        for segment_mw, routing, scope in product(
            segment or [DEFAULT_SEGMENT_MW], Routing, (Scope.ALL, Scope.HVDC)
        )
    ]
    with Engine(workers) as engine, progress_bar(f"Warming the cache for {loaded.name}") as progress:

        def advance(done: int, share: float) -> None:
            if engine.cache and engine.cache.unsaved:
                raise NordlossError(
                    f"The cache in {engine.cache.folder} cannot be written, so it is not warm. "
                    "Make room on its disk, or set NORDLOSS_HOME to a folder where you may write."
                )
            progress((done + share) / len(studies))

        for done, study in enumerate(studies):
            engine.clear_each(loaded, study, None, partial(advance, done))
    show()


@cache.command()
def clear() -> None:
    """Empty the cache. Installed cases are kept."""
    from model.home import cache_folder
    from model.runs.cache import BlockCache

    BlockCache(cache_folder()).clear()
    show()
