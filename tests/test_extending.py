"""The recipes of docs/how-to/extending.md work as written, in a copy of the source."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from tests.manual.blocks import left_to

ROOT = Path(__file__).parents[1]

USE = """
import model
from dashboard.app import create_app
from dashboard.shell.whatif_menu import menu
from tests.markets import market

case = market([("A", 900, 10), ("B", 900, 50)], {"A": 100, "B": 300}, [("AB", "A", "B", 800)])
ruled = model.clear(case, scope="none")
assert ruled.limits.set_index("limit").loc["Import to B"].tolist()[1:] == [150, 150, 40]
assert "Import to B" in model.why(ruled, 0, line="AB")

assert model.change(case, "industry:a=500").load["A"].item() == 600
assert "industry" in [each["kind"] for each in menu(case)["forms"]]

client = create_app([case]).server.test_client()
callback = next(each for each in client.get("/_dash-dependencies").json if "rents-chart" in each["output"])
outputs = [each.rsplit(".", 1) for each in callback["output"].strip(".").split("...")]
request = {
    "output": callback["output"],
    "outputs": [{"id": name, "property": what} for name, what in outputs],
    "inputs": [{"id": "url", "property": "data", "value": {"path": "/rents", "query": {}}}],
}
assert "The lines earn 6,000" in client.post("/_dash-update-component", json=request).text
"""


def test_a_rule_a_what_if_and_a_page_work_as_the_manual_writes_them(tmp_path):
    for folder in ("model", "dashboard", "assets", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    recipes = [(block.file, block.text) for block in left_to(__file__)]
    assert len(recipes) == 3
    for name, code in recipes:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        with (tmp_path / name).open("a", encoding="utf-8") as file:
            file.write(code)
    pages = tmp_path / "dashboard/pages/__init__.py"
    pages.write_text(pages.read_text("utf-8").replace("_PACKAGES = (", '_PACKAGES = ("rents", '), "utf-8")

    paths = {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])}
    run = subprocess.run(
        [sys.executable, "-c", USE], cwd=tmp_path, env=os.environ | paths, capture_output=True
    )
    assert run.returncode == 0, run.stderr.decode()
