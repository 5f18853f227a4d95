"""The preprocessing: weights, blocks, ranges of stations, and windows."""

import numpy as np
import pytest
from floor_lines import floor_line
from random_lines import compiled, random_line
from single_steps import compile_line
from small_lines import places, small_line, task, today, way

from taktline import solve
from taktline.model import valid_line, validation
from taktline.model.problem import Plan
from taktline.model.problem.reshaping import mirrored, restricted
from taktline.model.problem.windows import cut_window
from taktline.model.valid_line import ValidLine
from taktline.model.weights import ticks
from taktline.solver.warm_up import warm_up

CHAIN = {"a": 6, "b": task(6, "a"), "c": task(6, "b"), "d": 1}
FOUR = [{"id": name} for name in "WXYZ"]


@pytest.mark.parametrize(
    ("number", "millionths"),
    [
        (0.1, 100_000),
        (0.0000005, 0),
        (0.0000015, 2),
        (0.0000025, 2),
        (1234567.000001, 1234567000001),
    ],
)
def test_numbers_are_rounded_half_even_from_their_decimal_form(number, millionths):
    assert ticks(number) == millionths


def test_weights_follow_proportions_and_demand():
    by_model = {"model_durations": {"City": 8}, "ergonomic_score": 4}
    line = small_line(
        {"a": task(80, proportion=0.1, ergonomic_score=5), "b": by_model},
        models=[{"id": "City", "demand": 3}, {"id": "Sport", "demand": 1}],
    )
    valid = ValidLine(line)
    assert (valid.durations, valid.scores) == ([8_000_000, 6_000_000], [500_000, 3_000_000])


def test_chains_that_meet_become_one_block_with_all_their_zones():
    tasks = {"a": task(1, zone="1"), "b": 2, "c": task(4, zone="2"), "d": task(3, "a")}
    problem, names = compile_line(small_line(tasks, adjacent=["bc", "ab"]))
    assert names.blocks.tasks == [[0, 1, 2], [3]]
    assert problem.duration.tolist() == [7, 3]
    assert problem.zones.rows() == [[0, 1], []]
    assert problem.predecessors.rows() == [[], [0]]


def test_a_block_holds_its_inner_walks_and_needs_copies_for_its_way_back():
    tasks = {"a": task(4, zone="l"), "b": task(3, "a", zone="r"), "c": task(1, "b", zone="r")}
    line = small_line(tasks, adjacent=["ab"], walks=[way("lr", 1, 3)], max_copies=2)
    problem, _ = compile_line(line)
    assert (problem.duration.tolist(), problem.extra_copies.tolist()) == ([8, 1], [1, 0])
    assert problem.transitions.dense().tolist() == [[[1, 0], [1, 0]], [[3, 0], [3, 0]]]


def test_blocks_that_share_a_worker_keep_only_the_places_that_reach_them_all():
    tasks = {"a": task(1, zone="l"), "b": task(1, zone="r"), "c": task(1, zone="l"), "d": 1}
    problem, names = compile_line(
        small_line(tasks, same_worker=["ab"], places=places("l", "lr", "r"))
    )
    reach = {name: problem.reach.rows()[block] for name, block in names.blocks.block_of.items()}
    assert reach == {"a": [1], "b": [1], "c": [0, 1], "d": [0, 1, 2]}


def test_a_mirror_turns_every_way_round_and_a_cut_keeps_those_of_its_blocks():
    problems = [each for _, each, _ in compiled(map(floor_line, range(60))) if each.transitions]
    assert len(problems) > 10
    for problem in problems:
        times, kept = problem.transitions.dense(), np.arange(0, problem.blocks, 2)
        turned = times[:, ::-1, ::-1].transpose(0, 2, 1)
        np.testing.assert_equal(mirrored(problem).transitions.dense(), turned)
        cut = restricted(problem, kept, range(problem.stations))
        np.testing.assert_equal(cut.transitions.dense(), times[:, kept][:, :, kept])


def test_joint_blocks_keep_their_lag_from_either_end_until_one_is_cut_away():
    """Task "c" starts 4 after the chain of "a" and "b" does, and ends 3 before it."""
    tasks = {"a": 4, "b": 5, "c": 2}
    line = small_line(tasks, adjacent=["ab"], simultaneous=["bc"], max_workers_per_station=2)
    problem, names = compile_line(line)
    chain, lone = (names.blocks.block_of[name] for name in "ac")
    assert np.ravel(problem.joints[:4]).tolist() == [chain, lone, 4, -3]
    assert np.ravel(mirrored(problem).joints[:4]).tolist() == [1 - chain, 1 - lone, 3, -4]
    assert restricted(problem, np.array([chain]), range(1)).joints is None


def ranges(line):
    problem, names = compile_line(line)
    return {
        name: (problem.first[block], problem.last[block])
        for name, block in names.blocks.block_of.items()
    }


def test_ranges_leave_room_for_what_comes_before_and_after():
    line = small_line(CHAIN, stations=FOUR, max_workers_per_station=3)
    assert ranges(line) == {"a": (0, 1), "b": (1, 2), "c": (2, 3), "d": (0, 3)}


def test_a_tool_narrows_the_ranges_of_its_neighbours_too():
    line = small_line(CHAIN, stations=FOUR)
    line.tasks[1].tools.append("lift")
    line.stations[1].tools.append("lift")
    assert ranges(line) == {"a": (0, 0), "b": (1, 1), "c": (2, 3), "d": (0, 3)}


def test_two_mirrors_give_the_problem_back():
    for _, problem, _ in compiled([*map(random_line, range(60)), *map(floor_line, range(60))]):
        np.testing.assert_equal(mirrored(mirrored(problem)), problem)


def test_a_window_keeps_its_blocks_inside_and_pastes_back_in_place():
    problem, _ = compile_line(small_line({name: CHAIN[name] for name in "abc"}, stations=FOUR))
    zeros = np.zeros(3, np.int64)
    plan = Plan.simple(np.array([0, 1, 2]), zeros, zeros)
    window = cut_window(problem, plan, range(1, 4))
    assert window.problem.predecessors.rows() == [[], [0]]
    assert (window.problem.first.tolist(), window.problem.last.tolist()) == ([0, 1], [1, 2])
    moved = window.plan._replace(station=np.array([0, 2]))
    assert window.pasted(moved, plan).station.tolist() == [0, 1, 3]


def test_every_column_survives_a_cut_of_the_whole_line():
    for _, problem, _ in compiled([*map(random_line, range(30)), *map(floor_line, range(60))]):
        whole = restricted(problem, np.arange(problem.blocks), range(problem.stations))
        np.testing.assert_equal(whole, problem._replace(open_ended=False))


def test_a_solve_validates_and_weighs_its_line_once(monkeypatch):
    warm_up()  # Loading the kernels weighs a line of their own.
    calls = []
    for module, name in ((valid_line, "Weights"), (validation, "weight_faults")):
        step = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *on, s=step: calls.append(s.__name__) or s(*on))
    line = small_line({"a": task(6, ergonomic_score=1), "b": task(8, proportion=0.5), "c": 6})
    given = {"start": today(a=1, b=2, c=3), "current": today(a=1, b=2, c=2), "frozen_tasks": ["a"]}
    assert solve(line, workers=2, then=["strain"], **given).cycle_time == 10
    assert sorted(calls) == ["Weights", "weight_faults"]
