"""JSON text as Python values, with the place and the likely cause of a syntax error."""

import json
from decimal import Decimal
from typing import Any

from taktline.formats.files.findings import refusal
from taktline.formats.files.limits import DEEPEST, MOST_VALUES, require_at_most


def parse_json(text: str) -> Any:
    """The text's one value. Raises `InputError` if it is not JSON, or past a limit.

    An object is a tuple of pairs, so that a key given twice shows. A whole number is a `Decimal`,
    since `int` refuses thousands of digits.
    """
    require_at_most(MOST_VALUES, sum(map(text.count, ",[{")), "values")
    try:
        return json.loads(text, object_pairs_hook=tuple, parse_int=Decimal)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise refusal(f"this is not valid JSON: {_cause(error)}", place) from None
    except RecursionError:
        raise refusal(f"the JSON is nested too deeply. The limit is {DEEPEST} levels.") from None


def _cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    if not after:
        return "the file ends too soon. Is it cut short, or is a bracket missing?"
    if error.msg == "Extra data":
        return "more follows the end of the first value. A file holds one object."
    if after.startswith(("//", "/*", "#")):
        return "it has no comments. Notes can go in a description or in labels."
    if after[0] in "'\u2018\u2019\u201c\u201d\u201e":
        return 'text needs straight double quotes (").'
    if before.endswith(",") and after[0] in "]}":
        return f"remove the comma before the {after[0]}."
    if before[-1:] == "," and before[-2:-1].isdigit() and after[0].isdigit():
        return "write decimals with a point, not a comma."
    cause = error.msg.removesuffix(" at").removesuffix(" starting")
    return f"{cause[0].lower()}{cause[1:]}, at {after[:20].splitlines()[0]!a}."
