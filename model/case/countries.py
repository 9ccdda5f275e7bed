"""The country of a bidding zone, from the ISO code that its name begins with."""

import re

_COUNTRIES = {
    **{"AL": "Albania", "AT": "Austria", "BA": "Bosnia and Herzegovina", "BE": "Belgium", "BG": "Bulgaria"},
    **{"BY": "Belarus", "CH": "Switzerland", "CZ": "Czechia", "DE": "Germany", "DK": "Denmark"},
    **{"EE": "Estonia", "ES": "Spain", "FI": "Finland", "FR": "France", "GB": "Great Britain"},
    **{"GR": "Greece", "HR": "Croatia", "HU": "Hungary", "IE": "Ireland", "IT": "Italy", "LT": "Lithuania"},
    **{"LU": "Luxembourg", "LV": "Latvia", "ME": "Montenegro", "MK": "North Macedonia", "NL": "Netherlands"},
    **{"NO": "Norway", "PL": "Poland", "PT": "Portugal", "RO": "Romania", "RS": "Serbia", "RU": "Russia"},
    **{"SE": "Sweden", "SI": "Slovenia", "SK": "Slovakia", "UA": "Ukraine"},
}


def country_of(zone: str) -> str:
    """`NO1` and `IT-North` lie in Norway and Italy. A zone such as `North` stands for itself."""
    code = re.match(r"[A-Z]{2}(?![^\W\d_])", zone)
    return _COUNTRIES.get(code.group(), zone) if code else zone
