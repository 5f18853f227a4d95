"""The schema's messages and service, generated from the protos beside this file.

Protobuf takes a string for a list of its characters, so `Task(predecessors="12")` would follow
tasks 1 and 2. The constructors are wrapped here to take a string as one item.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from google.protobuf.message_factory import GetMessageClass

from taktline.v1 import line_pb2, service_pb2, solution_pb2


def _with_lists(descriptor: Any, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values of a message's fields, with a list for each string that is given as one."""
    result = dict(values)
    for name, value in values.items():
        field = descriptor.fields_by_name.get(name)
        if field is None or (field.message_type and field.message_type.GetOptions().map_entry):
            continue
        if not field.is_repeated:
            result[name] = _item(field, value)
        elif isinstance(value, str):
            result[name] = [value] if value else []
        elif field.message_type and isinstance(value, Iterable):
            result[name] = [_item(field, each) for each in value]
    return result


def _item(field: Any, value: object) -> object:
    if isinstance(value, dict) and field.message_type:
        return _with_lists(field.message_type, value)
    return value


def _has_string_list(descriptor: Any) -> bool:
    return any(
        _has_string_list(field.message_type)
        if field.message_type
        else field.is_repeated and field.type == field.TYPE_STRING
        for field in descriptor.fields
    )


def _wrap_constructor(message: Any) -> None:
    construct = message.__init__

    def with_lists(self: Any, /, **values: Any) -> None:
        construct(self, **_with_lists(self.DESCRIPTOR, values))

    message.__init__ = with_lists


for _module in (line_pb2, solution_pb2, service_pb2):
    for _descriptor in filter(_has_string_list, _module.DESCRIPTOR.message_types_by_name.values()):
        _wrap_constructor(GetMessageClass(_descriptor))
