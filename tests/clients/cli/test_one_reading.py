"""A command validates its line once and weighs it once, however many steps need the line."""

import shutil
from collections import Counter

import pytest

from taktline.model import valid_line, validation


@pytest.fixture
def calls(run, door_file, monkeypatch):
    """Counts the validations and weighings that follow a first solve, which saves today.json."""
    shutil.copy(door_file, "door.json")
    assert run("solve door.json --output today.json").exit_code == 0
    counts = Counter()

    def count(module, name):
        function = getattr(module, name)

        def counting(*arguments):
            counts[name] += 1
            return function(*arguments)

        monkeypatch.setattr(module, name, counting)

    count(validation, "_faults")
    count(valid_line, "Weights")
    return counts


@pytest.mark.parametrize(
    "words",
    [
        "solve door.json --from today.json --report page.html",
        "solve door.json --workers 2 --report page.html",
        "check door.json today.json",
        "report door.json today.json --output page.html",
        "export door.json door.lp",
    ],
)
def test_a_command_validates_once_and_weighs_once(run, calls, words):
    assert run(words).exit_code == 0
    assert calls == {"_faults": 1, "Weights": 1}


@pytest.mark.parametrize("words", ["check", "report --output page.html"])
@pytest.mark.parametrize("cycle", ["-1", "1e-9", "1e300"])
def test_a_cycle_taken_from_the_solution_is_still_validated(run, tmp_path, words, cycle):
    (tmp_path / "line.json").write_text('{"tasks": [{"id": "a", "duration": 1}]}')
    balance = '{"assignments": [{"task": "a", "station": "1"}]}'
    (tmp_path / "found.json").write_text(f'{{"cycle_time": {cycle}, "balance": {balance}}}')
    result = run(f"{words} line.json found.json")
    assert result.exit_code == 2
    assert "the cycle time is" in result.stderr
