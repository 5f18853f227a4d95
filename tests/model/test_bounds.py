"""A bound that is too high is a false proof, so each is held against enumeration."""

from functools import cache
from random import Random

import numpy as np
import pytest
from enumeration import fewest_workers
from floor_lines import floor_line
from random_lines import random_line, simple_line
from single_steps import check, compile_line
from small_lines import places, small_line, task, way

from taktline.heuristics.beam import simple_line as simple
from taktline.heuristics.beam.search import Beam, beam_search
from taktline.model.bounds import workers as bounds
from taktline.model.bounds.packing import fewest_bins
from taktline.model.budget import Budget
from taktline.model.errors import InfeasibleError
from taktline.solver.explain.reasons import refuse_overload
from taktline.v1.solution_pb2 import Solution


@cache
def feasible():
    lines = map(random_line, range(1000, 1200))
    mixed = [(line, fewest) for line in lines if (fewest := fewest_workers(line))]
    return mixed + simple_lines()


@cache
def feasible_floors():
    return [
        (line, fewest) for line in map(floor_line, range(250)) if (fewest := fewest_workers(line))
    ]


@cache
def simple_lines():
    lines = [simple_line(seed, most_tasks=7) for seed in range(150)]
    return [(line, fewest_workers(line)) for line in lines]


@pytest.mark.parametrize("bound", bounds.BOUNDS)
def test_no_bound_is_above_the_optimum(bound):
    for line, fewest in feasible():
        assert bound(compile_line(line)[0]) <= fewest, line.name


@pytest.mark.parametrize("bound", bounds.BOUNDS)
def test_nor_is_one_on_the_floor_where_it_is_declared_to_hold(bound):
    for line, fewest in feasible_floors():
        problem, _ = compile_line(line)
        assert not problem.features <= bounds.BOUNDS[bound] or bound(problem) <= fewest, line.name


def test_no_line_with_a_balance_is_refused_as_overloaded():
    for line, _ in feasible() + feasible_floors():
        problem, names = compile_line(line)
        refuse_overload(problem, names, bounds.lower_bound(problem))


def at(station, duration):
    return task(duration, eligible_stations=[station])


STATIONS = [{"id": name} for name in "XYZ"]
SHARPEST = {
    bounds.packing: small_line({"a": 6, "b": 7, "c": 6}),
    bounds.kept_apart: small_line(
        {name: task(1, zone=name) for name in "abc"}, incompatible_zones=["abc"]
    ),
    bounds.machines: small_line(
        {name: task(1, machine=name) for name in "abcde"}, max_machines_per_worker=2
    ),
    bounds.station_limits: small_line(
        {name: task(1, uses={"rack": 0.6}) for name in "abc"}, station_limits={"rack": 1}
    ),
    bounds.reach: small_line({name: task(1, zone=name) for name in "abc"}, places=places(*"abc")),
    bounds.transitions: small_line(
        dict.fromkeys("abc", 3), setups=[way(one + other, 3) for one in "abc" for other in "abc"]
    ),
    bounds.safety_margin: small_line({n: task(3, deviation=4) for n in "abc"}, safety_deviations=1),
    bounds.people: small_line(
        dict.fromkeys("abcd", 5), people=[{"id": "X"}, *({"id": n, "pace": 0.5} for n in "YZW")]
    ),
    bounds.heads_and_tails: small_line({"a": 2, "b": task(9, "a"), "c": task(2, "b")}),
    bounds.confined_work: small_line({n: at(n, 1) for n in "XYZ"}, stations=STATIONS),
}


@pytest.mark.parametrize("bound", bounds.BOUNDS)
def test_each_bound_proves_what_no_other_does(bound):
    problem, _ = compile_line(SHARPEST[bound])
    assert bound(problem) == fewest_workers(SHARPEST[bound]) == 3
    assert all(other(problem) < 3 for other in bounds.BOUNDS if other is not bound)


def test_heads_and_tails_count_only_the_manned_stations_of_a_fixed_line():
    """The chain needs three, and its ranges of stations would ask for five."""
    stations = [{"id": name, "max_workers": int(name in "VXZ")} for name in "VWXYZ"]
    line = small_line({"a": 2, "b": task(9, "a"), "c": task(2, "b")}, stations=stations)
    assert bounds.heads_and_tails(compile_line(line)[0]) == fewest_workers(line) == 3


def test_an_overloaded_station_is_named_with_its_tasks():
    problem, names = compile_line(small_line({"a": at("Y", 6), "b": at("Y", 6)}, stations=STATIONS))
    with pytest.raises(InfeasibleError, match='"a" and "b" can only be done at station "Y"'):
        refuse_overload(problem, names, bounds.lower_bound(problem))


def test_bin_packing_never_asks_for_more_bins_than_it_takes():
    random = Random(0)
    for _ in range(150):
        sizes = [random.randint(1, 24) for _ in range(random.randint(1, 6))]
        line = small_line({f"T{row}": size for row, size in enumerate(sizes)}, cycle_time=24)
        assert -(-sum(sizes) // 24) <= fewest_bins(np.array(sizes), 24) <= fewest_workers(line)


@pytest.mark.parametrize("ends", [[False], [True], [False, True]])
def test_a_wide_beam_finds_the_optimum_and_proves_that_one_fewer_fails(ends):
    wide = Beam(width=500, effort_limit=10**6, size_bias=3, urgency_bias=3)
    for line, fewest in simple_lines():
        problem, names = compile_line(line)
        laid_out = [simple.simple_line(problem, backward) for backward in ends]
        assert beam_search(laid_out, fewest - 1, wide, Budget()) == (None, True, True), line.name
        plan = beam_search(laid_out, fewest, wide, Budget()).plan
        result = check(line, Solution(balance=names.balance(plan)))
        assert (result.valid, result.workers) == (True, fewest), line.name


@pytest.mark.parametrize("beam", [Beam(1, 10**6, 30, 0), Beam(500, 3, 0, 30)])
def test_a_beam_that_cuts_corners_claims_no_proof(beam):
    proofs = []
    for line, fewest in simple_lines():
        laid_out = [simple.simple_line(compile_line(line)[0])]
        plan, exhaustive, _ = beam_search(laid_out, fewest, beam, Budget())
        assert plan or not exhaustive, line.name
        proofs.append(exhaustive)
    assert not all(proofs)
