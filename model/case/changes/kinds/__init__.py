"""Every kind of what-if. To add one, put a `Kind` in the `KINDS` of the module that fits."""

from model.case.changes.kinds import assumptions, generators, limits, lines, losses, series

GROUPS = {
    "Load and weather": series.KINDS,
    "Lines": lines.KINDS,
    "Limits": limits.KINDS,
    "Assumptions": assumptions.KINDS,
    "Losses": losses.KINDS,
    "Generators": generators.KINDS,
}
KINDS = {kind.word: kind for group in GROUPS.values() for kind in group}
