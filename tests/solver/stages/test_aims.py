"""What a search does once the workers are settled."""

import pytest
from best_answer import Request
from every_balance import crews_of
from project import LINES
from random_lines import random_line
from small_lines import small_line, task

from taktline import InputError, SolveStatus, StopReason, check, read_line, solve

ORDERS = [
    ["level"],
    ["strain", "level"],
    ["stations", "level"],
    ["level", "stations", "strain"],
    ["horizontal", "level"],
]


def loads(solution):
    totals = {}
    for each in solution.balance.assignments:
        seat = each.station, each.worker
        totals[seat] = totals.get(seat, 0) + each.end - each.start
    return sorted(totals.values())


@pytest.mark.parametrize("seed", range(100))
def test_the_aims_match_enumeration(seed):
    line = random_line(seed, most_tasks=6)
    by_model = any(each.model_durations for each in line.tasks)
    aims = ORDERS[-1] if by_model else ORDERS[seed % 4]
    request = Request(line, {"then": aims})
    solution = solve(line, then=aims, threads=1, engine="cp" if seed % 3 else "hybrid")
    found = request.rank(request.totals_of(solution.balance)) if solution.workers else None
    assert found == request.best()


@pytest.mark.parametrize("engine", ["hybrid", "heuristic", "cp", "ip"])
def test_loads_are_levelled_unasked(engine):
    """Two workers are needed, and can have 6 each."""
    solution = solve(small_line({"a": 5, "b": 4, "c": 2, "d": 1}), engine=engine)
    assert loads(solution) == [6, 6]
    assert solution.stop_reason == StopReason.STOP_REASON_PROOF


def test_no_aim_leaves_the_first_balance_as_it_is():
    line = small_line({"a": 5, "b": 4, "c": 2, "d": 1})
    assert loads(solve(line, then=[]))[-1] > 6


@pytest.mark.parametrize("name", ["band-a1", "band-a4", "band-b1", "band-c2"])
def test_a_band_with_slack_ends_within_a_twentieth_of_the_cycle(name):
    line = read_line(LINES / "bands" / f"{name}.json", cycle_time=66)
    solution = solve(line, threads=1, work_limit=30)
    assert solution.status == SolveStatus.SOLVE_STATUS_OPTIMAL
    assert loads(solution)[-1] - loads(solution)[0] <= 0.05 * 66


def test_horizontal_balance_halves_the_avoidable_overload():
    line = read_line(LINES / "mixed" / "mixed-b4.json")

    def avoidable(solution):
        total = 0
        for model in line.models:
            excesses = [each.model_loads[model.id] - 66 for each in solution.worker_loads]
            total += model.demand * (sum(max(0, each) for each in excesses) - max(0, sum(excesses)))
        return total

    usual = solve(line, threads=1, work_limit=2)
    even = solve(line, threads=1, work_limit=2, then=["horizontal"])
    assert even.workers == usual.workers
    assert avoidable(even) <= avoidable(usual) / 2


def test_annealing_alone_packs_the_workers_into_few_stations():
    """Twenty workers, each with a task of their own, fit five stations of four."""
    line = small_line({f"T{row}": 6 for row in range(20)}, max_workers_per_station=4)
    assert len(crews_of(solve(line, then=["stations"], engine="heuristic"))) == 5


def test_a_mixed_line_gives_each_load_by_model_and_with_every_option():
    tasks = {
        "a": {"model_durations": {"City": 2, "Van": 12}},
        "b": task(8, proportion=0.25),
    }
    models = [{"id": "City", "demand": 3}, {"id": "Van", "demand": 1}]
    line = small_line(tasks, models=models)
    solution = solve(line)
    [load] = solution.worker_loads
    assert (load.load, dict(load.model_loads), load.full_load) == (6.5, {"City": 4, "Van": 14}, 20)
    assert check(line, solution).valid


@pytest.mark.parametrize("models", [[], [{"id": "City", "demand": 3}]])
def test_a_line_with_one_model_gives_each_load_too(models):
    line = small_line({"a": 7, "b": task(6, "a"), "c": task(2, "b")}, models=models)
    found = [
        (each.station, each.worker, each.load, each.full_load) for each in solve(line).worker_loads
    ]
    assert found == [("1", 1, 7, 7), ("2", 1, 8, 8)]
    assert dict(solve(line).worker_loads[0].model_loads) == {each["id"]: 7 for each in models}


@pytest.mark.parametrize(
    ("then", "cause"),
    [
        (["horizontal"], "a time for each model"),
        (["level", "level"], "twice"),
        (["even"], "must be among"),
        ("level", "a list"),
    ],
)
def test_an_aim_that_makes_no_sense_is_refused(then, cause):
    with pytest.raises(InputError, match=cause):
        solve(small_line({"a": 1}), then=then)
