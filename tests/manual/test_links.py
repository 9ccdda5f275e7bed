"""The manual's build is the check of its links. tests/browser/test_manual.py builds the real one."""

import shutil

from tests.manual.building import ROOT, build

README = "# Title\n\n[a](docs/index.md#no-heading) [b](NO-FILE) [c](#no-credits) [d](docs/index.md#guides)"
INDEX = """# Manual

[e](../README.md#no-section) [f](../no/source.py) ![g](no-image.png) [h](../README.md#title) $\\nosuch$

## Guides

[i](no-page.md)
- A list with no blank line
"""


def test_the_build_stops_and_names_each_broken_link_and_anchor_in_the_readme_too(tmp_path):
    (tmp_path / "docs").mkdir()
    shutil.copy(ROOT / "mkdocs.yml", tmp_path)
    (tmp_path / "scripts").symlink_to(ROOT / "scripts")
    (tmp_path / "assets").symlink_to(ROOT / "assets")
    for name, text in {"README.md": README, "docs/index.md": INDEX, "docs/unlisted.md": "# Lost"}.items():
        (tmp_path / name).write_text(text)
    done = build(tmp_path / "site", tmp_path)
    assert done.returncode == 1 and "in strict mode" in done.stdout + done.stderr
    warnings = "".join(each for each in done.stderr.split("WARNING")[1:])
    faults = (
        "#no-heading NO-FILE #no-credits #no-section no/source.py no-image.png no-page.md unlisted nosuch"
    )
    assert [fault for fault in faults.split() if fault not in warnings] == []
    assert "index.md: a list or table is lost" in warnings
    assert "#guides" not in warnings and "#title" not in warnings
