"""A study as one HTML file, with the app's own styles, scripts and typeface inside it."""

from __future__ import annotations

import base64
from functools import cache

from plotly.offline import get_plotlyjs

from dashboard.components.markup import markup
from dashboard.report import sections
from model.files.exports.workbook import workbook
from model.home import bundled
from model.results.savings import Varied
from model.results.study import Study

_ASSETS = bundled("assets")
_STYLES = ("styles/base", "styles/components", "styles/shell", "report/report")
_SCRIPTS = ("scripts/address", "scripts/tables", "scripts/save", "scripts/terms", "report/report")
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


def as_html(study: Study, varied: Varied | None = None) -> bytes:
    icon = _data_url("icon.svg", "image/svg+xml")
    title = markup(f"Loss factors on {sections.case_title(study)} · nordloss")
    body = markup(sections.page(study, varied or {}, icon))
    return _DOCUMENT.format(title=title, icon=icon, styles=_styles(), body=body, scripts=_scripts()).encode()


def as_workbook(study: Study, varied: Varied | None = None) -> bytes:
    return workbook(study, sections.marks_of(study), varied)


FORMATS = {"html": as_html, "xlsx": as_workbook}


def _data_url(asset: str, kind: str) -> str:
    return f"data:{kind};base64,{base64.b64encode((_ASSETS / asset).read_bytes()).decode()}"


@cache
def _styles() -> str:
    text = "\n".join((_ASSETS / f"{name}.css").read_text("utf-8") for name in _STYLES)
    return text.replace(f"../{_FONT}", _data_url(_FONT, "font/woff2"))


@cache
def _scripts() -> str:
    texts = [get_plotlyjs(), *((_ASSETS / f"{name}.js").read_text("utf-8") for name in _SCRIPTS)]
    return "\n".join(f"<script>{text}</script>" for text in texts)
