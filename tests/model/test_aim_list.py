"""Takes each aim of the list through every place that must know it."""

import pytest
from best_answer import Request
from project import ROOT
from small_lines import small_line, task

from taktline import Balance, InputError, sequence, solve
from taktline.exact.cpsat.aims import SUMS
from taktline.model.aims import SECOND_AIMS
from taktline.model.aims.goal import Figure
from taktline.model.aims.workers import MOVES, WORKERS
from taktline.v1.service_pb2 import Aim
from taktline.wire.options import keywords_of, options_of

ON_CITY, ON_VAN = ({"model_durations": {"City": city, "Van": 10 - city}} for city in (9, 1))
ROOF = task(6, when="roof"), task(6, when="not roof")
CASES = {
    # Two workers can have 6 each.
    "level": small_line({"a": 5, "b": 4, "c": 2, "d": 1}),
    # Each of two workers can have one of the straining tasks.
    "strain": small_line(
        {"a": task(5, ergonomic_score=9), "b": task(5, ergonomic_score=9), "c": 4, "d": 4}
    ),
    # Four workers fit one station.
    "stations": small_line(dict.fromkeys("abcd", 6), max_workers_per_station=4),
    # A task that is long on one model can share a worker with one that is long on the other.
    "horizontal": small_line(
        {"a": ON_CITY, "b": ON_CITY, "c": ON_VAN, "d": ON_VAN},
        models=[{"id": "City", "demand": 1}, {"id": "Van", "demand": 1}],
    ),
    # A task for a roof can share a worker with one for the orders without.
    "overload": small_line(
        {"a": ROOF[0], "b": ROOF[0], "c": ROOF[1], "d": ROOF[1]},
        cycle_time=6,
        orders=[{"id": "1", "options": ["roof"]}, {"id": "2"}],
    ),
}
"""For each aim, a line where a and b at one station, and c and d at the next, is not the best."""

every_aim = pytest.mark.parametrize("name", SECOND_AIMS)


@every_aim
@pytest.mark.parametrize("engine", ["heuristic", "cp"])
def test_annealing_and_cp_sat_reach_what_enumeration_finds_best(name, engine):
    line = CASES[name]
    request = Request(line, {"then": [name]})

    def rank(solution):
        overload = sequence(line, solution).sequence.overload if line.orders else 0
        return *request.rank(request.totals_of(solution.balance)), overload

    second = 2 if name == "stations" else 1
    seats = zip("abcd", "1122", [1, second] * 2, strict=True)
    start = Balance(assignments=[{"task": t, "station": at, "worker": by} for t, at, by in seats])
    first = solve(line, then=[], start=start, threads=1)
    best = solve(line, then=[name], engine=engine, start=first, threads=1, work_limit=5)
    assert rank(first) > rank(best) == (*request.best(), 0)


@every_aim
def test_extra_workers_serve_the_aim_or_are_refused(name):
    keywords = {"then": [name], "extra_workers": 1, "threads": 1, "work_limit": 0.2}
    if SECOND_AIMS[name].takes_extra_workers:
        solution = solve(CASES[name], **keywords)
        assert solution.workers - solution.extra_workers == solution.lower_bound
    else:
        with pytest.raises(InputError, match="more workers can help"):
            solve(CASES[name], **keywords)


@every_aim
def test_a_plain_line_is_solved_or_told_what_it_lacks(name):
    line = small_line({"a": 1})
    if fault := SECOND_AIMS[name].fault(line):
        with pytest.raises(InputError, match=fault):
            solve(line, then=[name])
    else:
        assert solve(line, then=[name]).workers == 1


@every_aim
def test_the_wire_the_help_and_the_manual_name_the_aim(name, run):
    assert keywords_of(options_of({"then": [name]}))["then"] == [name]
    assert f'"{name}"' in solve.__doc__
    assert name in run("solve --help").stdout.partition("Second aims")[2].partition("none")[0]
    assert f"| `{name}`" in (ROOT / "docs" / "aims.md").read_text(encoding="utf-8")


def test_the_wire_has_no_other_aim():
    names = {name.removeprefix("AIM_").lower() for name, _ in Aim.items()}
    assert names == {"unspecified", "none", *SECOND_AIMS}


def test_each_figure_has_one_aim_and_a_term_in_cp_sat():
    """No plan that CP-SAT sees has surplus moves, and it knows nothing of sequences."""
    figures = [each for aim in (WORKERS, MOVES, *SECOND_AIMS.values()) for each in aim.figures]
    assert sorted(figures) == list(Figure)
    assert set(Figure) - set(SUMS) == {Figure.SURPLUS_MOVES, Figure.OVERLOAD}
