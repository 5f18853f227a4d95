"""Fields that this version's schema lacks. Ignoring one could mean ignoring a rule."""

from collections.abc import Iterator

from google.protobuf.message import Message
from google.protobuf.unknown_fields import UnknownFieldSet

from taktline.model.errors import Fault


def unknown_fields(message: Message, path: str = "") -> Iterator[Fault]:
    """A fault for each unknown field in the message or below it. `path` is the message's own."""
    if not _holds_unknown_fields(message):
        return
    unknown = UnknownFieldSet(message)
    for number in sorted({unknown[row].field_number for row in range(len(unknown))}):
        yield Fault(
            path,
            f"{message.DESCRIPTOR.name} has no field number {number} in this version of Taktline. "
            "Upgrade it, or leave the field out.",
        )
    for place, part in _parts(message):
        yield from unknown_fields(part, f"{path}.{place}" if path else place)


def _holds_unknown_fields(message: Message) -> bool:
    """Asks the compiled runtime, which is many times faster than a walk through every task."""
    known = type(message)()
    known.CopyFrom(message)
    known.DiscardUnknownFields()
    return known.ByteSize() != message.ByteSize()


def _parts(message: Message) -> Iterator[tuple[str, Message]]:
    """The messages in a message's fields. The schema's maps hold only text and numbers."""
    for field, value in message.ListFields():
        if isinstance(value, Message):
            yield field.name, value
        elif field.message_type and not field.message_type.GetOptions().map_entry:
            for row, part in enumerate(value):
                yield f"{field.name}[{row}]", part
