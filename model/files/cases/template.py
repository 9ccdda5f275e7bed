"""The blank template: every column of the usual tables, with just enough rows to load and solve."""

from model.case.case import Case
from model.files.cases.storage import read_case
from model.home import bundled


def template() -> Case:
    return read_case(bundled("data") / "template")
