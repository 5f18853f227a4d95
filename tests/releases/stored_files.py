"""Has the imported Taktline write lines and solutions in each format, and read them back."""

import shutil
from contextlib import chdir
from pathlib import Path

from google.protobuf.json_format import MessageToDict

import taktline

INPUTS = Path(__file__).parent / "inputs"
TYPED_TABLES = [
    (
        "machines.csv",
        {
            "cycle_time": 40,
            "stations": ["A", "B"],
            "station_tools": {"A": ["overlock"], "B": ["lockstitch"]},
        },
    ),
    ("machines.csv", {"cycle_time": 40, "columns": {"tools": ""}}),
]
"""Tables as a planner types them, each with keywords of `read_line`."""


def read(folder, file, keywords):
    if file.startswith("solution"):
        return taktline.read_solution(folder / file, taktline.read_line(folder / "line.json"))
    with chdir(folder):  # A keyword may name a second file.
        return taktline.read_line(file, **keywords)


def record_files(folder):
    """Yields each file's name, the keywords that it was read with, and what it was read as."""
    folder.mkdir()
    for file, keywords in [*write_lines(folder), *write_solutions(folder)]:
        message = as_dict(read(folder, file, keywords))
        yield {"file": file, "keywords": keywords, "read_as": message}


def as_dict(message):
    return MessageToDict(message, preserving_proto_field_name=True)


def full_line():
    line = taktline.read_line(INPUTS / "line.json")
    unused = fields_of(line.DESCRIPTOR) - fields_in(line)
    assert not unused, f"Use these in inputs/line.json: {sorted(unused)}"
    return line


def write_lines(folder):
    line = full_line()
    table_lacks = {
        "cycle_time": line.cycle_time,
        "stations": [each.id for each in line.stations],
        "station_tools": {each.id: list(each.tools) for each in line.stations if each.tools},
        "mix": {each.id: each.demand for each in line.models},
        "orders": "orders.csv",
    }
    shutil.copy(INPUTS / "orders.csv", folder)
    for suffix in ("json", "json.xz", "xlsx", "csv", "tsv"):
        taktline.write_line(line, folder / f"line.{suffix}")
        yield f"line.{suffix}", table_lacks if suffix in ("csv", "tsv") else {}
    for file, keywords in TYPED_TABLES:
        shutil.copy(INPUTS / file, folder)
        yield file, keywords


def write_solutions(folder):
    line = full_line()
    solution = taktline.solve(line, current=outdated_balance(line), engine="cp")
    for suffix in ("json", "xlsx", "csv", "tsv"):
        taktline.write_solution(solution, folder / f"solution.{suffix}", line)
        yield f"solution.{suffix}", {}
    launched = taktline.sequence(line, solution, time_limit=1)
    for suffix in ("json", "xlsx", "csv"):
        taktline.write_solution(launched, folder / f"solution-sequenced.{suffix}", line)
        yield f"solution-sequenced.{suffix}", {}
    # No one solve fills every field: some are for a balance, and some for the lack of one.
    taktline.write_solution(filled(taktline.Solution()), folder / "solution-every-field.json")
    yield "solution-every-field.json", {}


def outdated_balance(line):
    """It breaks rules, lacks the line's last task, and has one that is gone."""
    tasks = ["gone", *(task.id for task in line.tasks[:-1])]
    return taktline.Balance(assignments=[{"task": t, "station": "S1", "worker": 1} for t in tasks])


def filled(message):
    """The message with a made-up value in every field."""
    for field in message.DESCRIPTOR.fields:
        held = getattr(message, field.name)
        if is_map(field):
            held["key"] = made_up(field.message_type.fields_by_name["value"])
        elif field.message_type:
            filled(held.add() if field.is_repeated else held)
        elif field.is_repeated:
            held.append(made_up(field))
        else:
            setattr(message, field.name, made_up(field))
    return message


def made_up(field):
    if field.enum_type:
        return field.enum_type.values[-1].number
    others = {field.TYPE_STRING: field.name, field.TYPE_DOUBLE: field.number + 0.5}
    return others.get(field.type, field.number)


def is_map(field):
    return bool(field.message_type and field.message_type.GetOptions().map_entry)


def fields_of(descriptor):
    """The full names of a message type's fields, and of those of its parts."""
    parts = [each.message_type for each in descriptor.fields if each.message_type]
    parts = [part for part in parts if not part.GetOptions().map_entry]
    return {each.full_name for each in descriptor.fields}.union(*map(fields_of, parts))


def fields_in(message):
    """The full names of the fields that are set in a message, or in its parts."""
    found = set()
    for field, value in message.ListFields():
        found.add(field.full_name)
        if field.message_type and not is_map(field):
            found = found.union(*map(fields_in, value if field.is_repeated else [value]))
    return found
