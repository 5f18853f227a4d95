"""`solve` as one search: its incumbents, its limits, and how it stops."""

import random
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from time import monotonic

import numpy as np
import pytest
from project import LINES
from serving import PATIENCE
from small_lines import small_line, task

from taktline import InputError, SolveStatus, StopReason, check, read_line, solve
from taktline.model.budget import Budget
from taktline.model.options import Keywords, Options
from taktline.solver.search.deadline import Deadline, TooLateError
from taktline.solver.search.scheduler import EngineScheduler
from taktline.v1.service_pb2 import SolveOptions


@pytest.fixture(scope="module")
def endless(endless_file):
    return read_line(endless_file)


@pytest.fixture(scope="module")
def band():
    return read_line(LINES / "bands" / "band-a2.json")


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_every_incumbent_is_valid_and_news_and_the_result_has_their_history(threads):
    line, updates = read_line(LINES / "plants" / "plant-100.json.xz"), []
    solution = solve(line, work_limit=1.5, threads=threads, on_incumbent=updates.append)
    assert all(check(line, update).valid for update in updates)
    for old, new in pairwise((update.workers, -update.lower_bound) for update in updates):
        assert new != old
        assert new[0] <= old[0] and new[1] <= old[1]
    assert updates[-1].workers == solution.workers
    assert solution.progress[-1].workers == solution.workers
    assert {update.workers for update in updates} <= {step.workers for step in solution.progress}


def test_a_proof_ends_the_search(band):
    solution = solve(band, time_limit=PATIENCE)
    assert (solution.workers, solution.lower_bound) == (12, 12)
    assert solution.stop_reason == StopReason.STOP_REASON_PROOF


def test_a_work_limit_repeats_itself_even_beside_other_solves(endless):
    def balance(seed):
        solution = solve(endless, work_limit=1.3, threads=1, seed=seed)
        assert solution.stop_reason == StopReason.STOP_REASON_WORK_LIMIT
        return solution.balance

    state = random.getstate()
    with ThreadPoolExecutor() as pool:
        first, again, other = pool.map(balance, [-7, -7, 7])
    assert first == again != other
    assert random.getstate() == state


@pytest.mark.parametrize("engine", ["hybrid", "heuristic", "cp"])
def test_the_limit_that_ends_a_search_is_named(endless, engine):
    solution = solve(endless, time_limit=0.5, engine=engine)
    assert solution.stop_reason == StopReason.STOP_REASON_TIME_LIMIT


def test_cp_sat_alone_keeps_a_work_limit(band):
    solution = solve(band, work_limit=0.05, threads=1, engine="cp")
    assert solution.stop_reason == StopReason.STOP_REASON_WORK_LIMIT


def test_a_cancel_returns_the_best_so_far(endless):
    cancel = threading.Event()
    solution = solve(
        endless, time_limit=PATIENCE, on_incumbent=lambda _: cancel.set(), cancel=cancel
    )
    assert solution.stop_reason == StopReason.STOP_REASON_CANCELLED
    assert check(endless, solution).valid


def test_a_cancel_before_any_balance_is_unknown_and_not_infeasible(band):
    cancel = threading.Event()
    cancel.set()
    solution = solve(band, cancel=cancel)
    assert solution.status == SolveStatus.SOLVE_STATUS_UNKNOWN
    assert "cancelled" in solution.explanation


def test_an_error_in_the_callback_stops_the_search_and_reaches_the_caller(endless):
    with pytest.raises(ZeroDivisionError):
        solve(endless, work_limit=1e9, on_incumbent=lambda _: 1 / 0)


def test_a_malformed_line_is_an_error_however_short_the_limit():
    with pytest.raises(InputError, match="nowhere"):
        solve(small_line({"a": {"duration": 1, "predecessors": ["nowhere"]}}), time_limit=1e-9)


@pytest.mark.parametrize(("places", "workers"), [(1, 3), (2, 2)])
def test_a_proof_for_lone_workers_does_not_count_for_crews(places, workers):
    tasks = {"a": 3, "b": 3, "c": task(7, "ab"), "d": task(7, "ab")}
    solution = solve(small_line(tasks, max_workers_per_station=places))
    assert (solution.workers, solution.lower_bound) == (workers, workers)


def test_unlimited_places_still_seat_a_large_crew_that_must_work_together():
    names = [f"T{row}" for row in range(12)]
    tasks = dict.fromkeys(names, 6)
    line = small_line(tasks, same_station=[names], max_workers_per_station=10**6)
    assert solve(line, engine="heuristic").workers == 12


def test_a_slow_step_is_left_behind_after_the_deadline():
    release = threading.Event()
    with pytest.raises(TooLateError):
        Deadline(monotonic(), threading.Event()).wait_for(lambda: release.wait(PATIENCE))
    release.set()


def test_a_renewed_deadline_waits_again():
    deadline = Deadline(monotonic() - PATIENCE, threading.Event())
    assert deadline.has_run_out()
    deadline.renew()
    assert not deadline.has_run_out()


class Steady:
    """An engine whose turns all cost the same, and all succeed or none."""

    is_exclusive, start_after = False, 0.0

    def __init__(self, weight, succeeds):
        self.weight, self.succeeds, self.turns = weight, succeeds, 0

    def share(self):
        return self.weight

    def turn(self, random, budget):
        self.turns += 1
        budget.spend(1)
        return self.succeeds


def test_the_scheduler_gives_time_by_share_and_by_success():
    engines = [Steady(1, False), Steady(2, False), Steady(1, True), Steady(0, True)]
    EngineScheduler(engines, Budget(work_limit=700)).run(random.Random(0))
    assert [engine.turns for engine in engines] == pytest.approx([100, 200, 400, 0], abs=5)


def test_an_engine_whose_share_rises_does_not_wait_out_its_turn_at_a_small_one():
    steady, late = Steady(1, False), Steady(0.001, False)
    late.share = lambda: 0.001 if steady.turns < 10 else 1
    EngineScheduler([steady, late], Budget(work_limit=210)).run(random.Random(0))
    assert late.turns == pytest.approx(100, abs=3)


def test_numbers_from_numpy_count_as_plain_ones(door):
    plain = solve(door, work_limit=0.5, threads=1, seed=3, workers=2)
    given = {"threads": np.int64(1), "seed": np.int32(3), "workers": np.float64(2)}
    solution = solve(door, work_limit=np.float32(0.5), time_limit=np.int64(60), **given)
    assert (solution.cycle_time, solution.balance) == (plain.cycle_time, plain.balance)
    assert check(door, solve(door), time_limit=np.float32(5)).valid


@pytest.mark.parametrize("value", [["cp"], {"cp": 1}, np.array(["a", "b"]), object(), 1.5j])
@pytest.mark.parametrize("keyword", Keywords.__annotations__)
def test_an_option_of_the_wrong_type_is_an_input_error(door, keyword, value):
    with pytest.raises(InputError, match=keyword):
        solve(door, **{keyword: value})


def test_each_option_is_typed_explained_and_sent():
    """The dataclass is their one home. The type checker and the wire need lists of their own."""
    assert Options.__annotations__ == Keywords.__annotations__
    assert set(SolveOptions.DESCRIPTOR.fields_by_name) == set(Options.__annotations__)
    assert all(f" {name}: " in solve.__doc__ for name in Options.__annotations__)
