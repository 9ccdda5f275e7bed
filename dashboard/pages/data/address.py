"""The page's URL parameters. Those about a download are the flags of `nordloss series`."""

from __future__ import annotations

from typing import Any

from dashboard.components import navigate
from dashboard.components.controls import split_list
from dashboard.pages.data import uploads
from dashboard.state import Parameter, View, choice_parameter, one_of, read_number
from model.case.case import Case
from model.files.publishers import timezones
from model.files.publishers.options import ANSWERS, Options

TABS = {
    "mix": "Generation",
    "lines": "Lines",
    "series": "Series",
    "factors": "Factors",
    "cases": "Cases",
}


def _word(name: str) -> Parameter[str]:
    return Parameter(name, lambda text, _: one_of(text, ANSWERS[name]), lambda _: "")


def _timezone(text: str, _: Case) -> str:
    timezones.parse(text)
    return text


TAB = choice_parameter("tab", TABS)
SAVED = Parameter[str]("saved", lambda text, _: text, lambda _: "")
REMOVE = Parameter[str]("remove", lambda text, _: text, lambda _: "")
UPLOAD = Parameter[uploads.Upload | None]("upload", lambda text, _: uploads.waiting.get(text), lambda _: None)

_OPTIONS: dict[str, Parameter[Any]] = {
    **{"kind" if name == "as" else name: _word(name) for name in ANSWERS},
    "columns": Parameter("column", lambda text, _: tuple(split_list(text)), lambda _: ()),
    "zones": Parameter("zone", lambda text, _: tuple(split_list(text)), lambda _: ()),
    "timezone": Parameter("timezone", _timezone, lambda _: ""),
    "rate": Parameter("rate", lambda text, _: read_number(text, 1e-6, 1e6), lambda _: None),
}
OPTION_NAMES = [parameter.name for parameter in _OPTIONS.values()]
UPLOAD_NAMES = [UPLOAD.name, SAVED.name, REMOVE.name, *OPTION_NAMES]
PARAMETERS: tuple[Parameter[Any], ...] = (TAB, SAVED, REMOVE, UPLOAD, *_OPTIONS.values())


def open_saved(name: str) -> None:
    """From a callback: go to the case that was just installed, with nothing left of the one before."""
    navigate(**dict.fromkeys([*UPLOAD_NAMES, "tab", "hour", "change"]) | {"case": name, "saved": name})


def options(view: View) -> Options:
    return Options(**{field: view[parameter] for field, parameter in _OPTIONS.items()})
