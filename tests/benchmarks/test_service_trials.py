"""The short forms of `python -m benchmarks.service`: the outcomes, and none of the timings."""

import subprocess
import sys

import pytest
from project import ROOT

from benchmarks.service.__main__ import TRIALS
from benchmarks.service.environment import TrialEnvironment
from benchmarks.service.result import TrialResult


@pytest.fixture(scope="module")
def env():
    with TrialEnvironment(short=True) as env:
        yield env


@pytest.mark.parametrize("name", [name for name in TRIALS if name != "latency"])
def test_a_trial_finds_no_fault(env, name, monkeypatch):
    """The next test runs the trial that is left out here."""
    monkeypatch.setenv("XDG_STATE_HOME", str(env.folder))  # The trials share a server's token.
    result = TrialResult()
    TRIALS[name](env, result)
    assert result.faults == []
    assert result.figures


def test_the_command_prints_a_verdict():
    """The speed of the machine decides between two verdicts, and the exit code follows."""
    command = [sys.executable, "-m", "benchmarks.service", "latency", "--short"]
    ran = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    name, verdict = ran.stdout.splitlines()[2].replace(" ", "").split("|")[1:3]
    assert name == "latency"
    assert (verdict, ran.returncode) in [("holds", 0), ("MISSES", 1)], ran.stdout + ran.stderr
