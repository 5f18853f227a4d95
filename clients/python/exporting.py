"""Writes a line's integer program for another solver, with a legend to the line's own ids."""

import json
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from taktline.exact.mip.program import HANDLES, enough_workers, integer_program
from taktline.exact.mip.variables import IntegerVariables, TooLargeError
from taktline.formats.files.atomic import is_in_use
from taktline.formats.programs import ProgramFile, require_program_name, write_program
from taktline.model.compile import compile_line
from taktline.model.errors import Fault, InfeasibleError, InputError
from taktline.model.linear_program import Family, LinearProgram, ProgramRow
from taktline.model.problem.names import Names
from taktline.model.problem.reshaping import for_at_most
from taktline.model.valid_line import ValidLine
from taktline.model.validation import validate
from taktline.model.wording import amount
from taktline.solver.explain.reasons import worded
from taktline.solver.request.able_engines import rule_names
from taktline.v1.line_pb2 import Line

_NOTATION = """\
The model of section 5 of Alghazi and Kurz, "Mixed model line balancing with parallel stations, \
zoning constraints, and ergonomics", with its misprints corrected. It minimizes the workers.

A block is a task, or a chain of adjacent tasks. Durations and scores are weighted.
x_i_j_h: worker j of station i does block h.
y_i_j: worker j of station i is in use.
s_h: the start of block h. Station i runs from (i - 1) * {cycle} to i * {cycle}.
v_h_l: block h ends before block l starts.
u_i_j_z: worker j of station i works in zone z.
"""


class Exported(NamedTuple):
    """The size of the program that `export` wrote."""

    variables: int
    constraints: int
    infeasible_because: str = ""
    """Set if it took no search to see that there is no balance. The program then says just that."""


def export(line: Line | ValidLine, path: str | PathLike[str]) -> Exported:
    """Writes the line's integer program as free MPS or as CPLEX LP, by the file's extension.

    Raises `InputError` if the line is malformed or too large, or the file cannot be written.
    """
    require_program_name(path := Path(path))
    is_in_use(path)  # It raises now for a path that cannot be written.
    valid = validate(line)
    heading = f"Taktline: the line {json.dumps(valid.message.name)}."
    try:
        file, reason = _program_file(valid, heading), ""
    except InfeasibleError as proof:
        file = _without_solution(heading, reason := str(worded(proof)))
    except TooLargeError as limit:
        message = f"the line is too large to export: its integer program would have {limit}."
        raise InputError([Fault("", message)]) from None
    write_program(file, path)
    return Exported(len(file.program.names), len(file.program.limits), reason)


def _program_file(line: ValidLine, heading: str) -> ProgramFile:
    problem, names = compile_line(line)
    if unhandled := rule_names(problem.features - HANDLES):
        raise InputError([Fault("", f"the integer program does not handle {unhandled}.")])
    problem = for_at_most(problem, enough_workers(problem))
    variables = integer_program(problem, timed=problem.duration > 0, may_condense=True)
    legend = [heading, *_legend(variables, names)]
    return ProgramFile(variables.program, legend, names.time_unit, problem.strain_unit)


def _legend(variables: IntegerVariables, names: Names) -> Iterator[str]:
    """As JSON strings, ids are plain ASCII and cannot end a comment."""
    cycle = amount(variables.problem.cycle * names.time_unit)
    yield from _NOTATION.format(cycle=cycle).split("\n")
    yield from (f"{family.name}: {family.meaning}" for family, _ in variables.program.families)
    yield ""
    for station in range(variables.problem.stations):
        yield f"station {station + 1}: {json.dumps(names.station(station))}"
    for number, tasks in enumerate(names.blocks.tasks, 1):
        yield f"block {number}: {', '.join(json.dumps(names.task_ids[task]) for task in tasks)}"
    for number, zone in enumerate(names.zone_names, 1):
        yield f"zone {number}: {json.dumps(zone)}"


def _without_solution(heading: str, reason: str) -> ProgramFile:
    """Such a line may not even have blocks, so one row that cannot hold stands for its program."""
    program = LinearProgram()
    program.objective = [program.flag("y_1_1")]
    impossible = ProgramRow(dict.fromkeys(program.objective, 1), ">=", 2)
    program.add(Family("INFEASIBLE", reason), iter([impossible]))
    return ProgramFile(program, [heading, f"It has no balance: {json.dumps(reason)}"])
