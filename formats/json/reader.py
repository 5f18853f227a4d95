"""Reads a message from JSON. It goes on past a fault, so that all come back at once.

Protobuf's `json_format.Parse` stops at the first fault, suggests no spelling, refuses a whole
number as an id, and takes `true` for a duration of 1. It is also slower on a large line.
"""

from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple, TypeVar

from google.protobuf.message import Message

from taktline.formats.files.findings import refusal
from taktline.formats.files.limits import MOST_STATIONS, MOST_TASKS, require_at_most
from taktline.formats.json import values
from taktline.formats.json.syntax import RepeatedKeys, parse_json
from taktline.formats.json.values import WrongValueError, mismatch
from taktline.model.errors import Fault
from taktline.model.spelling import Speller

M = TypeVar("M", bound=Message)

Read = Callable[[Any, str, list[Fault]], Any]
"""A reader takes a JSON value, its path and the faults. It gives None for a faulty value."""


class _Field(NamedTuple):
    name: str
    read: Read


def read_message(kind: type[M], text: str) -> tuple[M, list[Fault]]:
    """All of the message that can be read, and the faults of the rest.

    A list keeps a blank in the place of a faulty item, so that paths still match the file.
    """
    document = parse_json(text)
    if not isinstance(document, dict):
        raise refusal(mismatch(f"a {kind.__name__.lower()} in {{ }}", document))
    faults: list[Fault] = []
    return kind(**_message(kind.DESCRIPTOR, document, "", faults)), faults


def _message(descriptor: Any, value: Any, path: str, faults: list[Fault]) -> Any:
    if not _is_object(value, path, faults):
        return None
    known = _fields(descriptor)
    fields: dict[str, Any] = {}
    for key, item in value.items():
        field = known.get(key)
        name = field.name if field else key
        place = _joined(path, name)
        if field is None:
            faults.append(Fault(place, _unknown_field(descriptor, key)))
        elif name in fields:
            faults.append(Fault(place, "the field is given twice, in two spellings. Keep one."))
        else:
            fields[name] = None if item is None else field.read(item, place, faults)
    return fields


def _list(read: Read, blank: Any, value: Any, path: str, faults: list[Fault]) -> Any:
    if type(value) is not list:
        faults.append(Fault(path, mismatch("a list in [ ]", value)))
        return None
    require_at_most(MOST_STATIONS if path == "stations" else MOST_TASKS, len(value), "items", path)
    items = [read(item, f"{path}[{row}]", faults) for row, item in enumerate(value)]
    return [blank if item is None else item for item in items]


def _map(read: Read, blank: Any, value: Any, path: str, faults: list[Fault]) -> Any:
    if not _is_object(value, path, faults):
        return None
    entries = {}
    for key, item in value.items():
        place = f'{path}["{key}"]'
        if _scalar(values.text, key, place, faults) is not None:
            entries[key] = read(item, place, faults) or blank
    return entries


def _scalar(convert: Callable[[Any], Any], value: Any, path: str, faults: list[Fault]) -> Any:
    try:
        return convert(value)
    except WrongValueError as error:
        faults.append(Fault(path, str(error)))
        return None


def _is_object(value: Any, path: str, faults: list[Fault]) -> bool:
    if type(value) is dict:
        return True
    if isinstance(value, RepeatedKeys):
        for key in value.repeated:
            faults.append(Fault(_joined(path, key), f'"{key}" is given twice. Keep one.'))
        return True
    faults.append(Fault(path, mismatch("an object in { }", value)))
    return False


def _joined(path: str, name: str) -> str:
    return f"{path}.{name}" if path else name


@cache
def _fields(descriptor: Any) -> dict[str, _Field]:
    """The message's fields, by both of the names that JSON may use."""
    return {
        key: _Field(field.name, _reader(field))
        for field in descriptor.fields
        for key in (field.name, field.json_name)
    }


def _reader(field: Any) -> Read:
    if field.message_type and field.message_type.GetOptions().map_entry:
        entry = field.message_type.fields_by_name["value"]
        return partial(_map, _reader(entry), entry.default_value)
    convert = values.converter(field)
    read = partial(_scalar, convert) if convert else partial(_message, field.message_type)
    return partial(_list, read, "" if convert else {}) if field.is_repeated else read


@lru_cache(maxsize=256)
def _unknown_field(descriptor: Any, key: str) -> str:
    """The message for an unknown key. It is cached, as an export repeats a slip in every task."""
    names = list(descriptor.fields_by_name)
    advice = Speller(names).suggestion(key) or f" Its fields are {', '.join(names)}."
    return f'{descriptor.name} has no field "{key}".{advice}'
