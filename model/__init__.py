"""The market model of nordloss. The names in `__all__` are its public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from model.accounts import gains
    from model.api import clear, study
    from model.case import Case
    from model.changes import change
    from model.errors import CaseError, InfeasibleError, NordlossError
    from model.explain import why
    from model.io.library import load_case
    from model.results import Results
    from model.scenario import Scenario
    from model.studies import Study

__all__ = [
    "Case",
    "CaseError",
    "InfeasibleError",
    "NordlossError",
    "Results",
    "Scenario",
    "Study",
    "change",
    "clear",
    "gains",
    "load_case",
    "study",
    "why",
]

# Imported on first use, so that worker processes start without pandas.
_HOMES = {
    "Case": "case",
    "CaseError": "errors",
    "InfeasibleError": "errors",
    "NordlossError": "errors",
    "Results": "results",
    "Scenario": "scenario",
    "Study": "studies",
    "change": "changes",
    "clear": "api",
    "gains": "accounts",
    "load_case": "io.library",
    "study": "api",
    "why": "explain",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'model' has no attribute {name!r}")
    return getattr(import_module(f"model.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
