"""Figures of a whole period, and the units of what they show."""

from model.words import Unit

OBSERVED_COLOUR = "#882255"  # apart from every scenario's in hue, and darker than most

PRICE = Unit("€/MWh", 1, 2)
FLOW = Unit("MW", 1, 0)
LOSS = Unit("MW", 1, 2)
PERCENT = Unit("%", 100, 1)
