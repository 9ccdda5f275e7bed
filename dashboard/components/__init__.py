"""The parts that pages are made of. `dashboard.pages` tells how they fit together."""

# ruff: noqa: F401

from dashboard.components.blocks import (
    Column,
    chart,
    chart_outputs,
    lead,
    notice,
    progress_bar,
    swatch,
    table,
)
from dashboard.components.controls import chips, choice, field, input_box, select, slider, tabs
from dashboard.components.links import URL, Watch, link, navigate, sets
from dashboard.components.terms import term
from dashboard.components.waiting import Poll, Update, Waiting
from dashboard.components.years import Solved, Years
