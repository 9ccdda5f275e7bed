"""The market model of nordloss. The names in `__all__` are its public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from model.api import build, change, clear, design, load_case, replay, study
    from model.case.case import Case
    from model.case.scenario import Scenario
    from model.errors import CaseError, InfeasibleError, NordlossError
    from model.explain import why
    from model.results.accounts import gains
    from model.results.results import Results
    from model.results.study import Study

__all__ = ["Case", "CaseError", "InfeasibleError", "NordlossError", "Results", "Scenario", "Study"]
__all__ += ["build", "change", "clear", "design", "gains", "load_case", "replay", "study", "why"]

# Imported on first use, so that worker processes start without pandas.
_HOMES = {
    "api": ("build", "change", "clear", "design", "load_case", "replay", "study"),
    "case.case": ("Case",),
    "case.scenario": ("Scenario",),
    "errors": ("CaseError", "InfeasibleError", "NordlossError"),
    "explain": ("why",),
    "results.accounts": ("gains",),
    "results.results": ("Results",),
    "results.study": ("Study",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"model.{home}"), name)
    raise AttributeError(f"module 'model' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
