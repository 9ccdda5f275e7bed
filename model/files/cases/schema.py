"""The tables and columns of case format 1."""

from dataclasses import dataclass

FORMAT = 1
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

    @property
    def key(self) -> str:
        return self.required[0]

    @property
    def columns(self) -> tuple[str, ...]:
        return self.required + self.optional


LAYOUTS = {
    "zones": Layout(("zone",), ("name", "role", "lon", "lat"), needed=True),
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
}

# Every other column but `time` holds numbers.
TEXT_COLUMNS = {"zone", "name", "role", "line", "from", "to", "kind", "generator", "technology"}
CHOICES = {"role": ("market", "neighbour"), "kind": ("ac", "hvdc")}
DIRECTIONS = ("forward", "backward")
# The units that may follow a column's name in brackets, in lower case.
UNITS: dict[str, tuple[str, ...]] = {"cost": ("€/mwh", "eur/mwh")}
UNITS |= dict.fromkeys(["capacity", "minimum", "limit", *DIRECTIONS], ("mw",))


def holds_text(layout: Layout, column: str) -> bool:
    return column in layout.columns and column in TEXT_COLUMNS
