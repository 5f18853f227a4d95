"""The ways in which SCIP's process can end, and what a solve then says."""

import subprocess
import sys

import pytest
from small_lines import small_line

import taktline
from taktline import SolveStatus, StopReason
from taktline.exact.mip import search as integer_search

# The real process, with a search that hands on a worker for each task if told to, and then ends.
CHILD = """
import os, signal, sys, types
import numpy as np
from taktline.exact.mip import scip_process
from taktline.exact.mip.search import ScipReport
from taktline.model.problem import Plan

def solve_with_scip(request, tell):
    blocks = np.arange(request.problem.blocks)
    if {finds}:
        tell(ScipReport(Plan.simple(blocks, 0 * blocks, 0 * blocks), request.workers.start, 0.0))
    {ending}

sys.modules["taktline.exact.mip.scip"] = types.SimpleNamespace(solve_with_scip=solve_with_scip)
scip_process.main()
"""
SIGKILL = "os.kill(os.getpid(), signal.SIGKILL)"
LINE = small_line({"a": 6, "b": 6, "c": 4})


@pytest.fixture
def scip_ends(monkeypatch):
    def arrange(ending, finds=True):
        script = CHILD.format(ending=ending, finds=finds)
        monkeypatch.setattr(integer_search, "COMMAND", (sys.executable, "-P", "-c", script))

    return arrange


@pytest.mark.parametrize(
    ("ending", "words"),
    [
        (SIGKILL, "killed by signal SIGKILL"),
        ("os._exit(1)", "exit code 1"),  # As a kill does on Windows.
        ("raise MemoryError", "out of memory"),
    ],
)
def test_a_killed_solver_is_named_and_its_balance_is_kept(scip_ends, ending, words):
    scip_ends(ending)
    solution = taktline.solve(LINE, engine="ip")
    assert solution.stop_reason == StopReason.STOP_REASON_ENGINE_KILLED
    assert words in solution.explanation
    assert (solution.workers, solution.lower_bound) == (3, 2)
    assert solution.status == SolveStatus.SOLVE_STATUS_FEASIBLE


@pytest.mark.parametrize(
    ("finds", "flags", "exit_code"), [(True, "", 0), (False, "", 1), (False, "--workers 2", 1)]
)
def test_the_command_says_that_it_was_killed(scip_ends, run, finds, flags, exit_code):
    scip_ends(SIGKILL, finds)
    taktline.write_line(LINE, "line.json")
    ran = run(f"solve line.json --engine ip {flags}")
    assert ran.exit_code == exit_code
    assert "Note: SCIP was killed by signal SIGKILL" in ran.stdout
    assert "The engine was killed after" in ran.stdout
    assert "gave up" not in ran.stdout


def test_a_fault_in_the_solver_is_not_taken_for_a_kill(scip_ends):
    scip_ends("raise ValueError('a bad row')")
    with pytest.raises(RuntimeError, match="a bad row"):
        taktline.solve(LINE, engine="ip")


def test_our_own_kill_is_no_fault_though_windows_gives_it_exit_code_1(scip_ends, monkeypatch):
    class OnWindows(subprocess.Popen):
        def wait(self, timeout=None):
            if super().wait(timeout) < 0:
                self.returncode = 1
            return self.returncode

    monkeypatch.setattr(subprocess, "Popen", OnWindows)
    scip_ends("signal.pause()")
    solution = taktline.solve(small_line({"a": 6, "b": 6}), engine="ip", then=())
    assert (solution.stop_reason, solution.explanation) == (StopReason.STOP_REASON_PROOF, "")
