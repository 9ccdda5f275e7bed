"""Figures published by Tosatto and Chatzivasileiadis (2021), to show beside ours. Nothing is fit to them."""

from dataclasses import dataclass

AUTHORS = "Tosatto and Chatzivasileiadis (2021)"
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


@dataclass(frozen=True)
class EqualPrices:
    """A link's share of hours with no price difference, and the cost of its losses in them."""

    share: float
    cost_meur: float


# Table I, by year. These are observations of the real market, not results of the paper's model.
TABLE_I = {
    2017: {
        "Konti-Skan": EqualPrices(0.61, 1.2),
        "Storebælt": EqualPrices(0.73, 0.8),
        "Skagerrak": EqualPrices(0.47, 3.2),
        "EstLink": EqualPrices(0.76, 3.1),
        "Fenno-Skan": EqualPrices(0.99, 3.8),
    },
    2018: {
        "Konti-Skan": EqualPrices(0.53, 1.5),
        "Storebælt": EqualPrices(0.74, 1.1),
        "Skagerrak": EqualPrices(0.46, 4.7),
        "EstLink": EqualPrices(0.95, 6.7),
        "Fenno-Skan": EqualPrices(0.80, 4.2),
    },
}


@dataclass(frozen=True)
class PaperTiming:
    """A fit's mean error over the interconnectors, and the time to clear one hour with binaries."""

    rmse_mw: float
    seconds: float


# The chart of RMSE against computation time, by segment length in MW. None is the linear factor.
TIMINGS = {
    None: PaperTiming(4.95965388, 0.0117126),
    600.0: PaperTiming(0.96468252, 0.0848063),
    300.0: PaperTiming(0.26879405, 0.1775633),
    150.0: PaperTiming(0.06333184, 0.4085317),
    60.0: PaperTiming(0.01018045, 4.5575547),
    5.0: PaperTiming(0.00008347, 2501.0338862),
}
TIMING_MACHINE = "YALMIP and MOSEK on a 2.9 GHz Intel Core with 4 cores"
