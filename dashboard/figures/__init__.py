"""Plotly figures as plain functions of cases and results. They need no Dash, so they work in a notebook."""
