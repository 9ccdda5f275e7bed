"""The manual's pages and their figures, for the tests that hold them against the model."""

from pathlib import Path

from pytest import approx


def page(name):
    return (Path(__file__).parents[1] / "docs" / name).read_text("utf-8")


def row(name, label):
    """The figures in the table row that starts with `label`, each good to its last printed digit."""
    (line,) = [line for line in page(name).splitlines() if line.startswith(f"| {label} |")]
    cells = [cell.strip().replace(",", "") for cell in line.split("|")[2:-1]]
    return [approx(float(cell), abs=0.5 * 10 ** -len(cell.partition(".")[2])) for cell in cells]
