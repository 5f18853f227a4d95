"""The length of a shift, as it is typed."""

from typing import TYPE_CHECKING

from taktline.clients.cli.flags.declaring import flag
from taktline.model.errors import Fault, InputError

if TYPE_CHECKING:
    from taktline.model.valid_line import ValidLine

SHIFT = flag("7.5h", "A shift's working time. 8h unless told, if the line's unit is known.")


def shift_of(text: str | None, line: "ValidLine") -> float | None:
    """The time in the line's unit. A bare number is in that already."""
    from taktline.formats.times.takt import TaktError, read_takt
    from taktline.model.time_units import SECONDS, unit_named

    if text is None:
        return None
    try:
        shift, unit = read_takt(text, clock="h:mm"), unit_named(line.message.time_unit)
    except TaktError:
        raise InputError([Fault("shift", f'"{text}" is no time such as 7.5h or 450min.')]) from None
    if not shift.in_seconds:
        return float(shift.time)
    if not unit:
        message = f'"{text}" has to be put in the unit of the tasks\' times. Give --time-unit.'
        raise InputError([Fault("shift", message)])
    return float(shift.time / SECONDS[unit])
