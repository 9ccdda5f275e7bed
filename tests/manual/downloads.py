"""The files that the manual supposes its reader has downloaded, made from the demo."""

from pathlib import Path

import pandas as pd

import model


def write_downloads(case, named_in):
    """Writes those that the text names."""
    results = model.clear(case)
    flows = results.flow.rename(columns=case.lines["from"] + " > " + case.lines["to"])
    norway = flows.columns.str.contains("NO")
    in_2024 = pd.Timestamp("2024-01-01") - pd.Timestamp("2017-01-01")
    tables = {
        "prices.csv": results.price,
        "prices-2017.csv": results.price,
        "flows-no.csv": flows.loc[:, norway],
        "flows-se.csv": flows.loc[:, ~norway],
        "load-2024/load.csv": case.load.shift(freq=in_2024),
        "wind-2024.csv": case.wind.shift(freq=in_2024),
    }
    for name, table in tables.items():
        if Path(name).parts[0] in named_in:
            Path(name).parent.mkdir(exist_ok=True)
            table.round(2).rename_axis("time").to_csv(name)
