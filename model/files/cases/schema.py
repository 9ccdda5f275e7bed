"""The tables and columns of the case format, as data/case_format.toml declares them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from model.case.limits import MAX_ROWS
from model.files.sheets import limits
from model.files.toml_values import bundled_toml

FORMAT = 3  # a case is written in the earliest format that holds it
MAX_ORDERS = 2_000_000  # a month of Italy has 540,000
MAX_ORDERS_AT_ONCE = 20_000  # each zone's most in any step, added up; Italy has about 1,000
SETTINGS_FILE = "case.toml"
SETTINGS_SHEET, NOTES_SHEET = "case", "notes"


@dataclass(frozen=True)
class Layout:
    """A table's fixed columns. The first is its key. `then` says what any further columns stand for."""

    required: Sequence[str]
    optional: Sequence[str] = ()
    then: str | None = None
    needed: bool = False
    gaps: bool = False  # whether the further columns may have blanks
    long: bool = False  # whether its key may repeat
    weights: bool = False  # whether the further columns are weights, where a blank is zero
    other_names: str = ""  # what other models call the table, as a regular expression
    refers: dict[str, str] = field(default_factory=dict)  # the columns that name a zone or a line
    ranges: dict[str, tuple[float, float, str]] = field(default_factory=dict)  # least, most and the remedy

    @property
    def key(self) -> str:
        return self.required[0]

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.required, *self.optional)


DECLARED = bundled_toml("case_format")
LAYOUTS = {name: Layout(**keys) for name, keys in DECLARED["tables"].items()}

# Every other column but `time` and the key holds numbers.
TEXT_COLUMNS = {"zone", "name", "role", "line", "from", "to", "kind", "generator", "technology", "side"}
CHOICES = {"role": ("market", "neighbour"), "kind": ("ac", "hvdc"), "side": ("sell", "buy")}
DIRECTIONS = ("forward", "backward")
# The units that may follow a column's name in brackets, in lower case.
UNITS: dict[str, tuple[str, ...]] = dict.fromkeys(["cost", "price"], ("€/mwh", "eur/mwh"))
UNITS |= dict.fromkeys(["capacity", "minimum", "limit", "max", "quantity", *DIRECTIONS], ("mw",))


def row_limit(table: str) -> tuple[int, str, str]:
    """The most rows, what they are, and the remedy."""
    items = {name: (most, name, "Merge some, or leave some out.") for name, most in limits.MAX_ITEMS.items()}
    return {
        **items,
        "ptdf": items["lines"],
        "orders": (MAX_ORDERS, "orders", "Use a shorter period, or merge orders of one price."),
        "limits": (MAX_ROWS, "rows", "Use a shorter period, or leave out rows that never bind."),
    }.get(table, (limits.MAX_STEPS, "rows", "Use a shorter period or longer steps."))


def holds_text(layout: Layout, column: str) -> bool:
    return column in layout.columns and (column in TEXT_COLUMNS or column == layout.key != "time")
