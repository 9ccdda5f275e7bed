"""Figures published by Tosatto and Chatzivasileiadis (2021), to show beside ours. Nothing is fit to them."""

from dataclasses import dataclass

CITATION = (
    "A. Tosatto and S. Chatzivasileiadis, “HVDC Loss Factors in the Nordic Power Market”, "
    "Electric Power Systems Research 190 (2021), doi:10.1016/j.epsr.2020.106710"
)


@dataclass(frozen=True)
class Published:
    """A scenario's change from the reference over 2017. The saving is in market cost."""

    hvdc_loss_gwh: float
    ac_loss_gwh: float | None
    saving_meur: float


# By scope: the first study counts HVDC losses alone, the second all losses. Both use 60 MW segments.
STUDIES = {
    "hvdc": {
        "hvdc-linear": Published(-59.84, None, 1.21),
        "hvdc-piecewise": Published(-71.04, None, 1.55),
    },
    "all": {
        "hvdc-linear": Published(-60.13, 43.02, -0.08),
        "hvdc-piecewise": Published(-71.36, 47.89, 0.13),
        "all-linear": Published(-55.16, -108.3, 3.37),
        "all-piecewise": Published(-43.61, -220.8, 4.82),
    },
}
