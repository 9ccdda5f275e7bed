"""The figures that only the report has."""

from __future__ import annotations

import pandas as pd
import plotly.graph_objects as go

from dashboard.figures import theme
from dashboard.figures.annual import Unit


def monthly_savings(savings: pd.DataFrame, unit: Unit) -> go.Figure:
    """`savings` is in M€, with months down and scenarios across."""
    months = pd.to_datetime(savings.index)
    names = months.strftime("%b" if months.year.nunique() == 1 else "%b %Y").tolist()
    bars = [
        go.Bar(
            name=theme.plain(theme.scenario_label(str(scenario))),
            x=names,
            y=(values * unit.factor).tolist(),
            marker={"color": theme.scenario_colour(str(scenario))},
            hovertemplate=f"%{{x}}: <b>%{{y:,.{unit.digits + 1}f}} {unit.name}</b>",
        )
        for scenario, values in savings.items()
    ]
    return theme.figure(bars, showlegend=True, bargap=0.3, yaxis={"title": f"Saving ({unit.name})"})
