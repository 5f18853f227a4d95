"""The short forms of `python -m benchmarks.service`: the outcomes, and none of the timings."""

import subprocess
import sys

import pytest
from project import ROOT

from benchmarks.service.finding import Finding
from benchmarks.service.lab import Lab
from benchmarks.service.trials import TRIALS


@pytest.fixture(scope="module")
def lab():
    with Lab(short=True) as lab:
        yield lab


@pytest.mark.parametrize("name", [name for name in TRIALS if name != "access"])
def test_a_trial_finds_no_fault(lab, name):
    finding = Finding()
    TRIALS[name](lab, finding)
    assert finding.faults == []
    assert finding.figures


def test_the_command_prints_a_verdict():
    """On the one trial whose verdict owes nothing to the speed of the machine."""
    command = [sys.executable, "-m", "benchmarks.service", "access", "--short"]
    ran = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    assert ran.stdout.splitlines()[2].replace(" ", "").startswith("|access|holds|")
