"""Clears hours given as plain arrays. What the worker processes import from here does not import pandas."""
