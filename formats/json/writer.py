"""A message as JSON that people can read and compare: one row for each item of a list."""

import json
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from google.protobuf.json_format import MessageToDict
from google.protobuf.message import Message

_MAPS = ("labels", "model_durations", "skills", "durations", "uses", "limits", "station_limits")
"""Protobuf gives the entries of these maps in another order each time."""


def to_json(message: Message) -> str:
    """The message in snake_case with its zeros, in ASCII so that it survives any terminal."""
    return _layout(_fields(message), "", True) + "\n"


def list_rows(empty: Message, items: Sequence[Message]) -> Iterator[str]:
    """The rows of `to_json` if the message's one list had the items, made an item at a time."""
    for row in to_json(empty).splitlines():
        opening, is_list, closing = row.partition("[]")
        if is_list and items:
            yield f"{opening}["
            for number, item in enumerate(items, 1):
                yield f"    {json.dumps(_fields(item))}{',' * (number < len(items))}"
            row = f"  ]{closing}"
        yield row


def _fields(message: Message) -> dict[str, Any]:
    return MessageToDict(
        message, preserving_proto_field_name=True, always_print_fields_with_no_presence=True
    )


def to_tidy_json(message: Message) -> str:
    """The message as a person would write it: no empty fields, no `.0`, and no escapes."""
    return (
        _layout(_tidied(MessageToDict(message, preserving_proto_field_name=True)), "", False) + "\n"
    )


def _tidied(value: Any, is_map: bool = False) -> Any:
    if isinstance(value, dict):
        return {
            key: _tidied(item, key in _MAPS)
            for key, item in (sorted(value.items()) if is_map else value.items())
        }
    if isinstance(value, list):
        return [_tidied(item) for item in value]
    return int(value) if isinstance(value, float) and repr(value).endswith(".0") else value


def _layout(value: Any, indent: str, in_ascii: bool) -> str:
    dumps = partial(json.dumps, ensure_ascii=in_ascii)
    inner = indent + "  "
    if value and isinstance(value, dict):
        rows = [
            f"{inner}{dumps(key)}: {_layout(item, inner, in_ascii)}" for key, item in value.items()
        ]
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
    if value and isinstance(value, list):
        return "[\n" + ",\n".join(inner + dumps(item) for item in value) + f"\n{indent}]"
    return dumps(value)
