"""A string that is given for a list of strings is one item, and never its characters."""

import pytest
from google.protobuf.message_factory import GetMessageClass

from taktline import Line, Task
from taktline.v1 import job_pb2, line_pb2, service_pb2, solution_pb2, study_pb2


def test_every_list_of_strings_takes_a_string_as_one_item():
    fields = [
        field
        for module in (job_pb2, line_pb2, service_pb2, solution_pb2, study_pb2)
        for message in module.DESCRIPTOR.message_types_by_name.values()
        for field in message.fields
        if field.is_repeated and field.type == field.TYPE_STRING
    ]
    assert len(fields) > 15
    for field in fields:
        for given, items in (("12", ["12"]), ("", []), (["1", "2"], ["1", "2"]), (None, [])):
            message = GetMessageClass(field.containing_type)(**{field.name: given})
            assert getattr(message, field.name) == items, field.full_name


def test_so_does_a_dict_inside_a_message():
    tasks = (each for each in [{"predecessors": "12", "labels": {"tools": "a"}}, Task(id="b")])
    line = Line(tasks=tasks, rules={"same_worker": [{"tasks": "ab"}]})
    assert line.tasks[:] == [Task(predecessors=["12"], labels={"tools": "a"}), Task(id="b")]
    assert line.rules.same_worker[0].tasks == ["ab"]


def test_a_misspelt_field_is_still_refused():
    with pytest.raises(ValueError, match="predecesors"):
        Task(predecesors="12")
