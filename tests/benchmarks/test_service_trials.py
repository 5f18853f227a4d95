"""The short forms of `python -m benchmarks.service`: the outcomes, and none of the timings."""

import subprocess
import sys

import pytest
from project import ROOT

from benchmarks.service.environment import TrialEnvironment
from benchmarks.service.result import TrialResult
from benchmarks.service.trials import TRIALS


@pytest.fixture(scope="module")
def env():
    with TrialEnvironment(short=True) as env:
        yield env


@pytest.mark.parametrize("name", [name for name in TRIALS if name not in ("access", "dask")])
def test_a_trial_finds_no_fault(env, name):
    """The tests of the cluster run its trial, and the next test runs the other."""
    result = TrialResult()
    TRIALS[name](env, result)
    assert result.faults == []
    assert result.figures


def test_the_command_prints_a_verdict():
    """On the one trial whose verdict owes nothing to the speed of the machine."""
    command = [sys.executable, "-m", "benchmarks.service", "access", "--short"]
    ran = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    assert ran.stdout.splitlines()[2].replace(" ", "").startswith("|access|holds|")
