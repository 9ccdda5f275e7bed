"""How large a file and a case may be. Each limit is far above real use."""

from model.errors import CaseError

MAX_BYTES = 200_000_000  # of a file, or of all that is read from a folder, ZIP or workbook, unpacked
MAX_CELLS = 20_000_000  # of a file; also steps × (zones + lines) of a case, which is what a solve holds
MAX_ROWS = 2_000_000  # of a file, which may give each zone and step a row
MAX_COLUMNS = 5_000
MAX_MEMBERS = 10_000  # of an archive
MAX_STEPS = 400_000
MAX_ITEMS = {"zones": 200, "lines": 2_000, "generators": 20_000}

SHORTEN = "Use a shorter period or fewer columns."


def require(file: str, count: int, limit: int, what: str, remedy: str = SHORTEN) -> None:
    if count > limit:
        raise CaseError.at(file, f"It has {count:,} {what}, and the limit is {limit:,}.", remedy)


def require_size(file: str, size: int) -> None:
    if size > MAX_BYTES:
        message = f"It holds {size / 1e6:,.1f} MB unpacked, and the limit is {MAX_BYTES / 1e6:,.0f} MB."
        raise CaseError.at(file, message, SHORTEN)
