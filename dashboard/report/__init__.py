"""A study as one HTML file, with the app's own styles, scripts and typeface inside it."""

from __future__ import annotations

import base64
from functools import cache
from pathlib import Path

from plotly.offline import get_plotlyjs

from dashboard.components.markup import markup
from dashboard.report import sections
from model.studies import Study
from model.workbook import workbook

_HERE = Path(__file__).parent
_ASSETS = _HERE.parent / "assets"
_STYLES = [*(_ASSETS / f"{name}.css" for name in ("base", "components", "shell")), _HERE / "report.css"]
_SCRIPTS = [*(_ASSETS / f"{name}.js" for name in ("tables", "save", "terms")), _HERE / "report.js"]
_FONT = "fonts/nordloss-sans.woff2"

_DOCUMENT = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'unsafe-inline' 'unsafe-eval' data: blob:">
<title>{title}</title>
<link rel="icon" href="{icon}">
<style>{styles}</style>
</head>
<body>
<noscript><p class="notice">The charts need JavaScript. The tables hold the same numbers.</p></noscript>
{body}
{scripts}
</body>
</html>
"""


def as_html(study: Study) -> bytes:
    icon = _data_url("icon.svg", "image/svg+xml")
    title = markup(f"Loss factors on {sections.case_title(study)} · nordloss")
    body = markup(sections.page(study, icon))
    return _DOCUMENT.format(title=title, icon=icon, styles=_styles(), body=body, scripts=_scripts()).encode()


def as_workbook(study: Study) -> bytes:
    return workbook(study, sections.marks_of(study))


FORMATS = {"html": as_html, "xlsx": as_workbook}


def _data_url(asset: str, kind: str) -> str:
    return f"data:{kind};base64,{base64.b64encode((_ASSETS / asset).read_bytes()).decode()}"


@cache
def _styles() -> str:
    text = "\n".join(file.read_text("utf-8") for file in _STYLES)
    return text.replace(_FONT, _data_url(_FONT, "font/woff2"))


@cache
def _scripts() -> str:
    texts = [get_plotlyjs(), *(file.read_text("utf-8") for file in _SCRIPTS)]
    return "\n".join(f"<script>{text}</script>" for text in texts)
