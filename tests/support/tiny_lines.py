"""The benchmark's 200 tiny lines, each with its fewest workers, or None if it has no balance."""

import json

from google.protobuf.json_format import ParseDict
from project import LINES

from taktline.v1.line_pb2 import Line

TINY = [
    (ParseDict(row["line"], Line()), row["optimum"])
    for row in map(json.loads, (LINES / "tiny.jsonl").read_text().splitlines())
]
