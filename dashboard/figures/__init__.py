"""Plotly figures as plain functions of cases and results. `dashboard.plot` offers some to scripts."""
