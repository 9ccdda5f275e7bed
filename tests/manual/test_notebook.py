"""The notebook runs in a real kernel, and its results bear out what its text says of them."""

from pathlib import Path

import nbclient
import nbformat
import pytest

NOTEBOOK = Path(__file__).parents[2] / "docs/notebook.ipynb"
CLAIMS = """
assert after.price["DK1"].item() > before.price["DK1"].item()
saving, ac = week.table["balanced_saving_meur"], week.table["ac_change_gwh"]
assert saving["hvdc-linear"] < saving["hvdc-piecewise"] < 0 < saving["all-linear"] < saving["all-piecewise"]
assert ac["hvdc-linear"] > 0 and ac["hvdc-piecewise"] > 0
assert (limited.limits["shadow_price"] > 0).tolist() == [False, True]
assert abs(cost - after.cost.item()) < 0.01
assert problem.objective_value > cost and must_run.pi > 0
assert problem.constr_by_name("balance_DK1").pi < after.price["DK1"].item()
"""


def test_the_notebook_is_stored_without_outputs():
    cells = nbformat.read(NOTEBOOK, 4).cells
    assert [cell.id for cell in cells if cell.get("outputs") or cell.get("execution_count")] == []


@pytest.mark.slow
def test_the_notebook_runs_and_shows_what_its_text_says(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path))  # a user's own kernels have other libraries
    notebook = nbformat.read(NOTEBOOK, 4)
    notebook.cells.append(nbformat.v4.new_code_cell(CLAIMS))
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=120)
    shown = [
        kind for cell in notebook.cells for out in cell.get("outputs", []) for kind in out.get("data", [])
    ]
    assert (shown.count("application/vnd.plotly.v1+json"), shown.count("text/html")) == (5, 4)
