"""`taktline study`, with a command for each kind of question."""

from dataclasses import MISSING, dataclass
from enum import StrEnum

from taktline.clients.cli.commands.group import CommandGroup
from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.connection import ServerFlags
from taktline.clients.cli.flags.declaring import flag, switch
from taktline.clients.cli.flags.line import LineFile
from taktline.clients.cli.flags.output import OutputFlags
from taktline.clients.cli.flags.search import SearchFlags
from taktline.clients.cli.flags.shift import SHIFT, shift_of
from taktline.model.errors import Fault, InputError

study = CommandGroup(
    help="Ask what a limit, a rule, walking or an absence costs, and what a line really makes.",
)


class SweptSetting(StrEnum):
    """What `study sweep --over` can vary."""

    ERGONOMIC_LIMIT = "ergonomic-limit"
    STATION_LIMIT = "station-limit"
    CYCLE_TIME = "cycle-time"
    MAX_MOVES = "max-moves"
    EXTRA_WORKERS = "extra-workers"
    DRIFT = "drift"


@dataclass(frozen=True)
class JobFlags(ServerFlags):
    """The flags of a server, and whether to wait for the study."""

    detach: bool = switch("Leave the study with the server, and print its job's id.")


@study.add
def sweep(
    *,
    over: SweptSetting = flag(
        None, "What varies. max-moves needs --from; the last two need orders.", default=MISSING
    ),
    values: list[str] | None = flag(
        "V,FROM:TO:STEP,none", "Such as 150:180:5,none. A range around the line's own unless told."
    ),
    limited: str = flag(
        "NAME", "What the station limit is of, if the tasks use several.", default=""
    ),
    line_file: LineFile,
    search: SearchFlags,
    outputs: OutputFlags,
    connection: JobFlags,
) -> ExitCode:
    """Workers against the ergonomic limit, a station limit, the cycle time or the moves allowed.

    Over extra-workers or drift, the overload: workers against the helpers that they need.

    The time limit is for all cases together. Ctrl-C stops the study and prints what there is.
    """
    from taktline.clients.cli.flags.sweep_values import read_values

    kind, numbers = over.name.lower(), read_values(values or [])
    return _run(kind, numbers, line_file, search, outputs, connection, limited)


@study.add
def rules(
    line_file: LineFile, search: SearchFlags, outputs: OutputFlags, connection: JobFlags
) -> ExitCode:
    """Workers and violations with ergonomics, zones and assignment rules on and off.

    The time limit is for all cases together. Ctrl-C stops the study and prints what there is.
    """
    return _run("rules", [], line_file, search, outputs, connection)


@study.add
def walking(
    line_file: LineFile, search: SearchFlags, outputs: OutputFlags, connection: JobFlags
) -> ExitCode:
    """Workers without and with walks and setups, and who overruns if they are ignored.

    The time limit is for both cases together. Ctrl-C stops the study and prints what there is.
    """
    return _run("walking", [], line_file, search, outputs, connection)


@study.add
def shape(
    line_file: LineFile, search: SearchFlags, outputs: OutputFlags, connection: JobFlags
) -> ExitCode:
    """Workers on the straight line, and on a U.

    The time limit is for both cases together. Ctrl-C stops the study and prints what there is.
    """
    return _run("shape", [], line_file, search, outputs, connection)


@study.add
def absence(
    line_file: LineFile, search: SearchFlags, outputs: OutputFlags, connection: JobFlags
) -> ExitCode:
    """What each person's absence costs, and which single training would mend most of that.

    It starts from the balance of --from, or else from one that it finds. The time limit is for all
    cases together. Ctrl-C stops the study and prints what there is.
    """
    return _run("absence", [], line_file, search, outputs, connection)


@study.add
def output(
    *,
    shift: str | None = SHIFT,
    line_file: LineFile,
    search: SearchFlags,
    outputs: OutputFlags,
    connection: JobFlags,
) -> ExitCode:
    """The fewest workers that deliver the demand when times vary.

    Each crew from the fewest upward is balanced and run, until one meets the takt with its margin.
    The time limit is for all cases together. Ctrl-C stops the study and prints what there is.
    """
    return _run("output", [], line_file, search, outputs, connection, shift=shift)


@study.add
def buffers(
    *,
    values: list[str] | None = flag("N,FROM:TO:STEP", "The numbers of places, such as 0:10:1."),
    shift: str | None = SHIFT,
    line_file: LineFile,
    search: SearchFlags,
    outputs: OutputFlags,
    connection: JobFlags,
) -> ExitCode:
    """What each further buffer place buys, and where to put it.

    It starts from the balance of --from, or else from one that it finds. The time limit is for all
    cases together. Ctrl-C stops the study and prints what there is.
    """
    from taktline.clients.cli.flags.sweep_values import read_values

    numbers = read_values(values or [])
    return _run("buffers", numbers, line_file, search, outputs, connection, shift=shift)


def _run(
    kind: str,
    values: list[float],
    line_file: LineFile,
    search: SearchFlags,
    outputs: OutputFlags,
    connection: JobFlags,
    limited: str = "",
    shift: str | None = None,
) -> ExitCode:
    from taktline.clients.cli.output.results import require_deliverable
    from taktline.clients.cli.running import studying
    from taktline.model.options import Options
    from taktline.solver.studies.study import question, require_sound

    brings_cycles = kind == "cycle_time" and bool(values)
    line, keywords = search.request(line_file, needs_cycle=not brings_cycles)
    asked = question(kind, values, limited, shift_of(shift, line))
    keywords["fewest_moves"] = bool(search.fewest_moves)
    try:
        require_sound(line.message, asked, Options(**keywords))
    except InputError as error:
        # Ranges are spelled out by now, so a position among the values would mislead.
        faults = (Fault(place.partition("[")[0], cause) for place, cause in error.faults)
        over = {"kind": "over"} if kind.upper() in SweptSetting.__members__ else {}
        raise InputError(Fault(over.get(place, place), cause) for place, cause in faults) from None
    require_deliverable(outputs, line_file.files, table_of="a study")
    start = studying.submit if connection.detach else studying.run
    return start(line, asked, keywords, connection, outputs)
