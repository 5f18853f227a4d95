"""A solve before the kernels are compiled. The compile itself is stood in for."""

import os
import subprocess
import sys
from threading import Event

import pytest
from small_lines import small_line, task

import taktline
from taktline import InputError, Solution, SolveStatus, StopReason
from taktline.heuristics.kernels.cache import CacheFolder
from taktline.model.merging import merged
from taktline.solver import first_run
from taktline.solver import warm_up as warming
from taktline.solver.search.limits import SolveLimits

OPTIMAL, FEASIBLE = SolveStatus.SOLVE_STATUS_OPTIMAL, SolveStatus.SOLVE_STATUS_FEASIBLE
LINE = small_line({"a": 6, "b": 6, "c": task(3, "a"), "d": 1})
"""Two workers, who are level at 9 and 7."""


class EmptyCache:
    """In place of the loader. Its compile ends when someone waits for it, unless they give up."""

    def __init__(self):
        self.calls = []
        self.during_wait = lambda: None

    def is_compiled(self):
        return False

    def start_compiler(self, cores, low_priority=False):
        self.calls.append("background" if low_priority else "start")

    def load(self, stopped):
        self.calls.append("wait")
        self.during_wait()
        return not stopped()


@pytest.fixture
def cache(monkeypatch):
    warming.warm_up()
    cache = EmptyCache()
    monkeypatch.setattr(warming, "_loader", lambda: cache)
    monkeypatch.setattr("taktline.solver.solve.kernels_are_compiled", cache.is_compiled)
    monkeypatch.setattr(first_run, "PROOF_SECONDS", 600)
    return cache


def loads(solution):
    spans = [(each.station, each.end - each.start) for each in solution.balance.assignments]
    return sorted(sum(span for at, span in spans if at == station) for station in dict(spans))


def test_a_proof_is_given_without_a_wait_and_is_level(cache):
    heard = []
    solution = taktline.solve(LINE, on_incumbent=heard.append)
    assert (solution.status, loads(solution)) == (OPTIMAL, [7, 9])
    assert heard[-1].status == OPTIMAL
    assert cache.calls == ["background"]


def test_a_line_without_a_balance_is_explained_without_a_wait(cache):
    solution = taktline.solve(small_line(dict.fromkeys("abc", 6), stations=[{"id": "S"}]))
    assert solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE
    assert solution.HasField("conflict")
    assert cache.calls == ["background"]


@pytest.mark.parametrize("keywords", [{"work_limit": 0.1}, {"engine": "heuristic"}])
def test_cp_sat_does_not_answer_where_that_would_break_a_promise(cache, keywords):
    assert taktline.solve(LINE, **keywords).engine != taktline.Engine.ENGINE_CP_SAT
    assert cache.calls == ["start", "wait"]


def test_a_larger_rebalancing_waits_in_spite_of_a_proof(cache):
    line = small_line(dict.fromkeys("abcdefghijklmn", 5))
    today = taktline.solve(line, then=())
    assert "wait" not in cache.calls
    assert not taktline.solve(line, current=today).rebalancing.moves
    assert cache.calls[-1] == "wait"


def test_without_a_proof_the_search_follows_with_a_clock_of_its_own(cache, monkeypatch):
    def limits(options, cancel):
        cache.calls.append(options.seconds)
        return SolveLimits(options, cancel)

    monkeypatch.setattr("taktline.solver.solve.SolveLimits", limits)
    monkeypatch.setattr(first_run, "PROOF_SECONDS", 0)
    assert taktline.solve(LINE, time_limit=50).status == OPTIMAL
    assert cache.calls == ["background", 50, "start", "wait", 50]


@pytest.mark.parametrize("keywords", [{}, {"work_limit": 1}])
def test_a_malformed_line_is_refused_before_any_compile(cache, keywords):
    line = small_line({"a": task(1, "z")})
    with pytest.raises(InputError, match='"z"'):
        taktline.solve(line, **keywords)
    with pytest.raises(InputError, match='"z"'):
        taktline.study(line, "cycle_time", **keywords)
    assert not cache.calls


def test_a_cancel_during_the_wait_gives_what_there_is(cache):
    start, cancel = taktline.solve(LINE), Event()
    cache.during_wait = cancel.set
    solution = taktline.solve(LINE, work_limit=1, cancel=cancel)
    assert (solution.workers, solution.stop_reason) == (0, StopReason.STOP_REASON_CANCELLED)
    assert taktline.solve(LINE, work_limit=1, cancel=cancel, start=start).workers == 2
    result = taktline.study(LINE, "cycle_time", [10], cancel=cancel)
    assert not result.cases[0].HasField("solution")


def found(workers, bound, **fields):
    balance = {"assignments": [{"task": "a", "station": str(workers)}]}
    return Solution(workers=workers, lower_bound=bound, balance=balance, **fields)


def test_what_is_streamed_never_gets_worse(cache, monkeypatch):
    runs = iter([[found(9, 3), found(7, 5)], [found(8, 3), found(7, 4), found(6, 4), found(5, 4)]])

    def solution(solver, listener, cancel):
        for each in next(runs):
            listener(each)
        return each

    monkeypatch.setattr("taktline.solver.solve.LineSolver.run", solution)
    heard = []
    assert taktline.solve(LINE, on_incumbent=heard.append).status == OPTIMAL
    assert [(each.workers, each.lower_bound) for each in heard] == [(9, 3), (7, 5), (6, 5), (5, 5)]


def test_the_early_balance_stands_if_the_search_finds_none():
    solution = merged(found(7, 5), Solution(stop_reason="STOP_REASON_CANCELLED"))
    assert (solution.workers, solution.lower_bound, solution.status) == (7, 5, FEASIBLE)
    assert solution.stop_reason == StopReason.STOP_REASON_CANCELLED


def test_a_bound_on_the_workers_is_not_carried_to_a_longer_cycle():
    early = found(4, 2, cycle_time=11, cycle_time_bound=9)
    solution = merged(early, found(4, 4, cycle_time=12, cycle_time_bound=10))
    assert (solution.cycle_time, solution.cycle_time_bound, solution.lower_bound) == (11, 10, 2)
    assert solution.status == FEASIBLE


def test_the_command_speaks_of_the_compile_only_if_it_waits(cache, run, door_file):
    assert "Compiling" not in run(f"solve {door_file}").stderr
    assert "Compiling" in run(f"solve {door_file} --work-limit 0.1").stderr


def test_warm_up_says_where_the_search_is_kept_or_that_it_cannot_be(run, tmp_path, monkeypatch):
    folder = CacheFolder(tmp_path / "cache" / "key")

    def compile_one(on_compile):
        folder.write("kernel", b"code")
        folder.note_use("kernel")
        folder.mark_complete()

    monkeypatch.setattr("taktline.heuristics.kernels.cache.cache_folder", lambda: folder)
    monkeypatch.setattr(warming, "warm_up", compile_one)
    folder.path.parent.touch()
    refused = run("warm-up")
    assert (refused.exit_code, "Set TAKTLINE_CACHE" in refused.stderr) == (2, True)
    folder.path.parent.unlink()
    done = run("warm-up")
    assert (done.exit_code, str(folder.path) in done.stdout) == (0, True)


def test_without_the_compiler_the_kernels_give_the_same_balance(tmp_path):
    """The seeded search draws the same numbers, and no integer overflows unasked."""
    line = small_line({name: 4e8 + 3e7 * row for row, name in enumerate("abcdefg")}, cycle_time=1e9)
    taktline.write_line(line, tmp_path / "line.json")
    keywords = {"engine": "heuristic", "threads": 1, "work_limit": 0.001}
    program = (
        "import taktline\n"
        "from taktline.heuristics.compile_kernels import STEPS\n"
        "for step in STEPS: step()\n"
        f"print(taktline.solve(taktline.read_line('line.json'), **{keywords}).balance, end='')"
    )
    plain = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", program],
        cwd=tmp_path,
        env=os.environ | {"NUMBA_DISABLE_JIT": "1", "TAKTLINE_CACHE": "cache"},
        capture_output=True,
        text=True,
    )
    assert (plain.stderr, (tmp_path / "cache").exists()) == ("", False)
    assert plain.stdout == str(taktline.solve(line, **keywords).balance) != ""
