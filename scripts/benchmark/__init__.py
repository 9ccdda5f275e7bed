"""Measures speed and memory on the 2017 case. Run it as `python -m scripts.benchmark`."""
