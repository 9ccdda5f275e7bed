"""A form declares one layout of download. Those in data/forms and a user's own are read alike."""

from __future__ import annotations

import re
import tomllib
from functools import cache
from typing import Annotated, Any, Literal, NoReturn

from pydantic import BaseModel, BeforeValidator, Field, ValidationError

from model.errors import CaseError, NordlossError, Problem, suggest
from model.files.publishers import timezones, titles
from model.files.publishers.options import Kind
from model.files.sheets.text import decode
from model.files.toml_values import format_fault
from model.home import bundled

FORMAT = 1
FIELD = re.compile(r"\{(\w+)\}")
_ADD_LABEL = 'Name its column under [labels], as label = "Title".'

Patterns = Annotated[list[str], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)]
Path = tuple[str | int, ...]  # to a key, as in ("values", 0, "unit")


class Values(BaseModel, extra="forbid"):
    title: Patterns
    holds: Kind | None = None
    of: str = ""
    unit: str
    where: dict[str, Patterns] = {}
    sign: Literal["keep", "flip", "absolute"] = "keep"
    add: bool = False
    after_auction: bool = False


class Form(BaseModel, extra="forbid"):
    """docs/forms.md says what each key means."""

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
    labels: dict[str, Patterns] = {}
    only: dict[str, Patterns] = {}
    names: dict[str, str] = {}
    values: list[Values] = Field(min_length=1)


@cache
def published() -> list[Form]:
    paths = sorted((bundled("data") / "forms").glob("*.toml"))
    return [read_form(path.name, path.read_bytes()) for path in paths]


def read_form(file: str, content: bytes) -> Form:
    text = decode(file, content)[0]

    def refuse(path: Path, message: str, remedy: str) -> NoReturn:
        raise CaseError([Problem(f"{file}, line {_line(text, path)}", message, remedy)])

    try:
        written = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        remedy = 'Write key = "text", in straight quotes. Quote a key with a space or a letter such as ø too.'
        raise CaseError([Problem(file, f"This is not TOML: {error}.", remedy)]) from error
    if written.get("format") != FORMAT:
        refuse(("format",), *format_fault(written.get("format"), FORMAT))
    try:
        form = Form.model_validate(written)
    except ValidationError as error:
        fault = min(error.errors(), key=lambda each: each["type"] == "missing")  # a misspelt key comes first
        refuse(fault["loc"], *_in_words(fault))
    for title, clock in form.start.items():
        try:
            timezones.parse("UTC" if FIELD.search(clock) or clock in ("", "ask") else clock)
        except NordlossError as error:
            refuse(("start", title), str(error), "")
    shared = [*form.labels, *FIELD.findall(" ".join([*form.heading, *form.start, *form.needs, *form.ignore]))]
    if unknown := [name for name in form.only if name not in form.labels]:
        refuse(("only",), f"There is no label “{unknown[0]}”.", _ADD_LABEL)
    for i, rule in enumerate(form.values):
        known = [*shared, *FIELD.findall(" ".join(rule.title))]
        for key, used in (
            ("of", FIELD.findall(rule.of)),
            ("unit", FIELD.findall(rule.unit)),
            ("where", rule.where),
        ):
            if unknown := [name for name in used if name not in known]:
                refuse(("values", i, key), f"There is no label “{unknown[0]}”.", _ADD_LABEL)
        priced = rule.holds is Kind.PRICES
        if not (FIELD.search(rule.unit) or (titles.currency if priced else titles.power_unit)(rule.unit)):
            remedy = f"Write one such as {'EUR/MWh or öre/kWh' if priced else 'MW, or kWh for each step'}."
            refuse(("values", i, "unit"), f"“{rule.unit}” is no unit of this series.", remedy)
    return form


def _in_words(fault: Any) -> tuple[str, str]:
    key = next(part for part in reversed(fault["loc"]) if isinstance(part, str))
    example = _EXAMPLES.get(key, f'{key} = "…"')
    if key in Form.model_fields and key != fault["loc"][0]:
        return f"The key “{key}” stands in a table.", "Move it up, above the first line in square brackets."
    if fault["type"] == "extra_forbidden":
        keys = (Values if len(fault["loc"]) > 1 else Form).model_fields
        return f"There is no key “{key}” here.", suggest(key, keys)
    if fault["type"] == "missing":
        return f"The key “{key}” is missing.", f"Add {example}."
    expected = fault.get("ctx", {}).get("expected", "true or false" if "bool" in fault["type"] else example)
    return f"“{key}” cannot be {fault['input']!r:.60}.", f"Write {expected}."


_EXAMPLES = {"start": 'start = { "Time" = "UTC" }', "values": "a table [[values]]", "dates": '"dd.mm.yyyy"'}


def _line(text: str, path: Path) -> int:
    """TOML's reader keeps no places, so the keys are sought one below the other."""
    lines, at = text.splitlines(), 0
    for key, after in zip(path, [*path[1:], None], strict=True):
        named = re.compile(rf"""(^|[{{,])[\s\["']*{re.escape(str(key))}["']?\s*[=\]]""")
        found = [i for i in range(at, len(lines)) if named.search(lines[i])]
        at = next(iter(found[after if isinstance(after, int) else 0 :] or found), at)
    return at + 1
