"""How much a file may hold. Each limit is several times what a plant of 3,000 stations needs."""

from taktline.model.errors import Fault, InputError

MOST_BYTES = 128 << 20
"""It holds for the unpacked size too."""
MOST_VALUES = 10_000_000
"""Values of JSON, cells of a table, or tags of a workbook: each takes far more than its bytes."""
DEEPEST = 5
"""Levels of JSON. The schema has no more, so whatever lies deeper has the wrong type."""
MOST_TASKS = 500_000
MOST_STATIONS = 100_000
MOST_ROWS = 500_000
MOST_COLUMNS = 1_000
MOST_SHEETS = 200
COUNTS = range(-(2**31), 2**31)
"""What a whole number of the schema can be."""


def require_few_bytes(size: int, holder: str) -> None:
    """Raises an `InputError` that names the limit, if the size is above it."""
    if size > MOST_BYTES:
        message = f"{holder} holds more than {MOST_BYTES >> 20} MiB, which is the limit."
        raise InputError([Fault("", message)])


def require_at_most(limit: int, count: int, things: str, place: str = "") -> None:
    """Raises an `InputError` that names the limit, if the count is above it."""
    if count > limit:
        message = f"there are more than {limit:,} {things}, which is the limit."
        raise InputError([Fault(place, message)])
