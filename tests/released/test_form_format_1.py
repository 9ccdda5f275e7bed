"""A form of format 1 reads its download in every later version."""

from pathlib import Path

import model
from tests.commands import in_process

FOLDER = Path(__file__).parent / "forms"


def test_a_form_of_format_1_gives_the_same_series(capsys, tmp_path):
    for kind, expected in (("wind", 1250), ("load", 2100)):
        files = FOLDER / "metering.csv", "--form", FOLDER / "format-1.toml"
        flags = "--case", "nordic-demo", "--as", kind, "--fill", "keep", "--out", tmp_path / kind
        code, out, _ = in_process(capsys, "series", *files, *flags)
        assert (code, "Fjord Grid, metering" in out) == (0, True)
        assert getattr(model.load_case(tmp_path / kind), kind)["DK1"]["2017-01-31 23:00Z"] == expected
