"""The tables and columns of the case format."""

from dataclasses import dataclass

from model.case.limits import MAX_ROWS
from model.files.sheets import limits

FORMAT = 3  # a case is written in the earliest format that holds it
MAX_ORDERS = 2_000_000  # a month of Italy has 540,000
MAX_ORDERS_AT_ONCE = 20_000  # each zone's most in any step, added up; Italy has about 1,000
SETTINGS_FILE = "case.toml"
SETTINGS_SHEET, NOTES_SHEET = "case", "notes"


@dataclass(frozen=True)
class Layout:
    """A table's fixed columns. The first is its key. `then` says what any further columns stand for."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    then: str | None = None
    needed: bool = False
    gaps: bool = False  # whether the further columns may have blanks
    long: bool = False  # whether its key may repeat
    weights: bool = False  # whether the further columns are weights, where a blank is zero

    @property
    def key(self) -> str:
        return self.required[0]

    @property
    def columns(self) -> tuple[str, ...]:
        return self.required + self.optional


LAYOUTS = {
    "zones": Layout(("zone",), ("name", "role", "lon", "lat", "slope"), needed=True),
    "lines": Layout(
        ("line", "from", "to", "kind", "forward"), ("backward", "a", "b", "c", "alpha"), needed=True
    ),
    "generators": Layout(("generator", "zone", "capacity", "cost"), ("technology", "minimum"), needed=True),
    "load": Layout(("time",), then="zone", needed=True),
    "wind": Layout(("time",), then="zone"),
    "solar": Layout(("time",), then="zone"),
    "capacities": Layout(("time",), then="direction"),
    "exchanges": Layout(("time",), then="line"),
    "ptdf": Layout(("line", "limit"), then="zone"),
    "observed_prices": Layout(("time",), then="zone", gaps=True),
    "observed_flows": Layout(("time",), then="line", gaps=True),
    "orders": Layout(("time", "zone", "side", "price", "quantity"), long=True),
    "factors_in_force": Layout(("time", "line", "factor"), long=True),
    "limits": Layout(("limit", "max"), ("time",), then="line or zone", long=True, weights=True),
}

# Every other column but `time` and the key holds numbers.
TEXT_COLUMNS = {"zone", "name", "role", "line", "from", "to", "kind", "generator", "technology", "side"}
CHOICES = {"role": ("market", "neighbour"), "kind": ("ac", "hvdc"), "side": ("sell", "buy")}
DIRECTIONS = ("forward", "backward")
# The units that may follow a column's name in brackets, in lower case.
UNITS: dict[str, tuple[str, ...]] = dict.fromkeys(["cost", "price"], ("€/mwh", "eur/mwh"))
UNITS |= dict.fromkeys(["capacity", "minimum", "limit", "max", "quantity", *DIRECTIONS], ("mw",))


def most_rows(table: str) -> int:
    return {"orders": MAX_ORDERS, "limits": MAX_ROWS}.get(table) or limits.most_rows(table)


def require_rows(file: str, table: str, rows: int) -> None:
    if table == "orders":
        limits.require(
            file, rows, MAX_ORDERS, "orders", "Use a shorter period, or merge orders of one price."
        )
    elif table == "limits":
        limits.require(
            file, rows, MAX_ROWS, "rows", "Use a shorter period, or leave out rows that never bind."
        )
    else:
        limits.require_rows(file, table, rows)


def holds_text(layout: Layout, column: str) -> bool:
    return column in layout.columns and (column in TEXT_COLUMNS or column == layout.key != "time")
