"""A form declares one layout of download. Those in data/forms and a user's own are read alike."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache
from typing import Annotated, Any, Literal, NoReturn

from pydantic import BaseModel, BeforeValidator, Field, ValidationError

from model.errors import CaseError, NordlossError, suggest
from model.files.publishers import timezones, titles
from model.files.publishers.options import SeriesKind
from model.files.sheets.text import decode
from model.files.toml_values import format_fault, line_of, read_toml
from model.home import bundled

FORMAT = 1
FIELD = re.compile(r"\{(\w+)\}")

Patterns = Annotated[list[str], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)]
Path = tuple[str | int, ...]  # to a key, as in ("values", 0, "unit")


class ValueRule(BaseModel, extra="forbid"):
    title: Patterns
    holds: SeriesKind | None = None
    of: str = ""
    unit: str
    where: dict[str, Patterns] = {}
    sign: Literal["keep", "flip", "absolute"] = "keep"
    add: bool = False
    after_auction: bool = False


class Form(BaseModel, extra="forbid"):
    """docs/reference/forms.md says what each key means."""

    format: int
    name: str
    heading: Patterns = []
    start: dict[str, str] = Field(min_length=1)
    hours: Patterns = []
    end: Patterns = []
    ending: bool = False
    dates: str = Field("", pattern="^$|d.*m|m.*d")
    decimal: Literal[".", ","] | None = None
    needs: Patterns = []
    ignore: Patterns = []
    versions: Patterns = []
    labels: dict[str, Patterns] = {}
    only: dict[str, Patterns] = {}
    names: dict[str, str] = {}
    values: list[ValueRule] = Field(min_length=1)


def zone_of(clock: str) -> str:
    """The time zone of a form's clock, or nothing if that is asked or left to the file and its titles."""
    return "" if clock in ("", "ask") or FIELD.search(clock) else timezones.parse(clock)


@cache
def published() -> list[Form]:
    paths = sorted((bundled("data") / "forms").glob("*.toml"))
    return [read_form(path.name, path.read_bytes()) for path in paths]


def read_form(file: str, content: bytes) -> Form:
    text = decode(file, content)[0]

    def refuse(path: Path, message: str, remedy: str) -> NoReturn:
        raise CaseError.at(f"{file}, line {line_of(text, path) or 1}", message, remedy)

    def require_labels(path: Path, used: Iterable[str], known: list[str]) -> None:
        if unknown := [name for name in used if name not in known]:
            refuse(path, f"There is no label “{unknown[0]}”.", "Name its column under [labels].")

    remedy = 'Write key = "text". Quote a key with a space or a letter such as ø too.'
    written = read_toml(file, text, remedy)
    if written.get("format") != FORMAT:
        refuse(("format",), *format_fault(written.get("format"), FORMAT))
    try:
        form = Form.model_validate(written)
    except ValidationError as error:
        fault = min(error.errors(), key=lambda each: each["type"] == "missing")  # a misspelt key comes first
        refuse(fault["loc"], *_in_words(fault))
    for table in ("labels", "only", "names"):
        for key in sorted(getattr(form, table).keys() & Form.model_fields.keys() - {"name"}):
            refuse((table, key), *_misplaced(key))
    for title, clock in form.start.items():
        try:
            zone_of(clock)
        except NordlossError as error:
            refuse(("start", title), str(error), "")
    shared = [*form.labels, *FIELD.findall(" ".join([*form.heading, *form.start, *form.needs, *form.ignore]))]
    require_labels(("only",), form.only, list(form.labels))
    for i, rule in enumerate(form.values):
        known = [*shared, *FIELD.findall(" ".join(rule.title))]
        require_labels(("values", i, "of"), FIELD.findall(rule.of), known)
        require_labels(("values", i, "unit"), FIELD.findall(rule.unit), known)
        require_labels(("values", i, "where"), rule.where, known)
        money, labelled = titles.currency(rule.unit), FIELD.search(rule.unit)
        rule.holds = rule.holds or (SeriesKind.PRICES if money else None)
        priced = rule.holds is SeriesKind.PRICES
        if not (money or labelled if priced else not money and (labelled or titles.power_unit(rule.unit))):
            remedy = f"Write one such as {'EUR/MWh or öre/kWh' if priced else 'MW, or kWh for each step'}."
            refuse(("values", i, "unit"), f"“{rule.unit}” is no unit of this series.", remedy)
    return form


def _misplaced(key: str) -> tuple[str, str]:
    return f"The key “{key}” stands in a table.", "Move it up, above the first line in square brackets."


def _in_words(fault: Any) -> tuple[str, str]:
    key = next(part for part in reversed(fault["loc"]) if isinstance(part, str))
    example = _EXAMPLES.get(key, f'{key} = "…"')
    if key in Form.model_fields and key != fault["loc"][0]:
        return _misplaced(key)
    if fault["type"] == "extra_forbidden":
        keys = (ValueRule if len(fault["loc"]) > 1 else Form).model_fields
        return f"There is no key “{key}” here.", suggest(key, keys)
    if fault["type"] == "missing":
        return f"The key “{key}” is missing.", f"Add {example}."
    expected = fault.get("ctx", {}).get("expected", "true or false" if "bool" in fault["type"] else example)
    return f"“{key}” cannot be {fault['input']!r:.60}.", f"Write {expected}."


_EXAMPLES = {"start": 'start = { "Time" = "UTC" }', "values": "a table [[values]]", "dates": '"dd.mm.yyyy"'}
