"""A small case whose names look like HTML, formulas and templates. All of them must stay text."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tests.markets import market

CASE = '=1+1 <i class="injected">Ø</i>'
ZONES = ["<img class=injected src=x>", "=SUM(1,2)", "+Bodø \"N\" %{x} & 'S'"]
LINES = ["@<b class=injected>A</b>", "-2+3, </script>", "<a href=/injected>%{y}</a>"]
TECHNOLOGY = "=<u class=injected>Gas</u>"


def odd_case():
    """Two days across a month's end, with two HVDC lines and an AC line in a ring."""
    a, b, c = ZONES
    curve = {"a": 1e-4, "c": 1.0, "alpha": 0.02}
    wave = 300 + 200 * np.sin(np.arange(48) / 4)
    case = market(
        [(a, 900, 10), (a, 400, 25), (b, 700, 30), (c, 700, 45)],
        {a: wave, b: wave[::-1], c: wave + 50},
        [
            (LINES[0], a, b, 300, curve),
            (LINES[1], a, c, 300, curve),
            (LINES[2], b, c, 200, curve | {"kind": "ac"}),
        ],
        wind={b: wave / 5},
    )
    names = pd.Index([f"-<s class=injected>{name}</s>" for name in case.generators.index], name="generator")
    return replace(
        case,
        name=CASE,
        generators=case.generators.set_axis(names).assign(technology=TECHNOLOGY),
        load=case.load.set_axis(pd.date_range("2024-01-30 23:00", periods=48, freq="h", tz="UTC")),
        description="<p class=injected>About</p>",
        credit="@<em class=injected>Credit</em>",
        synthetic=True,
    )
