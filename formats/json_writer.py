"""A message as JSON that people can read and compare: one row for each item of a list."""

import json
from typing import Any

from google.protobuf.json_format import MessageToDict
from google.protobuf.message import Message


def to_json(message: Message) -> str:
    """In snake_case, with zeros written out, and in ASCII so that it survives any terminal."""
    fields = MessageToDict(
        message, preserving_proto_field_name=True, always_print_fields_with_no_presence=True
    )
    return _layout(fields, "") + "\n"


def _layout(value: Any, indent: str) -> str:
    inner = indent + "  "
    if value and isinstance(value, dict):
        rows = [f"{inner}{json.dumps(key)}: {_layout(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
    if value and isinstance(value, list):
        return "[\n" + ",\n".join(inner + json.dumps(item) for item in value) + f"\n{indent}]"
    return json.dumps(value)
