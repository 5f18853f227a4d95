"""Runs, against values that can be worked out by hand, and against the independent checker."""

import math
import sys
from importlib import import_module
from random import Random

import pytest
from floor_lines import add_floor_rules
from google.protobuf.json_format import MessageToDict
from later_rules import add_people
from order_books import add_order_book
from project import ROOT
from random_lines import random_line, simple_line
from small_lines import small_line, task, today

import taktline
from taktline import InputError, simulate, solve
from taktline.model.budget import Budget
from taktline.solver.running.simulate import simulate_within
from taktline.v1.run_pb2 import RunOptions

TOOLS = ROOT.parent / "shared" / "tools"
PAIR = today(a=1, b=2)


def pair(**fields):
    return small_line({"a": 10, "b": task(10, "a")}, variation=1, **fields)


@pytest.mark.parametrize("places", [0, 1, 3])
def test_two_exponential_stations_make_what_the_markov_chain_says(places):
    run = simulate(pair(buffer=places, time_unit="s"), PAIR)
    share = (places + 2) / (places + 3)
    assert run.time_per_unit == pytest.approx(10 / share, rel=0.005)
    assert run.units_per_shift == pytest.approx(8 * 360 * share, rel=0.005)
    first, last = run.stations
    assert [first.blocked, last.starved] == pytest.approx([1 - share] * 2, abs=0.005)


def test_a_paced_line_waits_for_its_slowest():
    run = simulate(pair(), PAIR)
    assert run.time_per_unit == pytest.approx(10 * (1 + 2 / math.e - 0.5 / math.e**2), rel=0.005)
    assert run.stop_share == pytest.approx(1 - (1 - 1 / math.e) ** 2, abs=0.005)
    assert [each.overrun_share for each in run.workers] == pytest.approx(
        [1 / math.e] * 2, abs=0.005
    )


def test_the_margin_holds_the_true_value_nineteen_times_in_twenty():
    runs = [simulate(pair(buffer=1), PAIR, workpieces=5000, seed=seed) for seed in range(200)]
    assert 180 <= sum(abs(r.time_per_unit - 40 / 3) <= r.time_per_unit_margin for r in runs) <= 198


def test_a_seed_repeats_on_any_number_of_threads():
    one, two, other = (
        simulate_within(pair(), PAIR, RunOptions(workpieces=999, seed=seed), Budget(), threads)
        for seed, threads in ((1, 1), (1, 2), (2, 2))
    )
    assert one == two != other
    assert one.workpieces == 999


def balanced_lines(count):
    for seed, random in enumerate(map(Random, range(count))):
        line = (random_line, simple_line)[seed % 2](seed, 7)
        for share, add in ((0.6, add_floor_rules), (0.3, add_order_book), (0.3, add_people)):
            if random.random() < share:
                add(line, random)
        line.tasks[0].machine_time = random.choice([0, 1, 4])
        if (
            solution := solve(line, engine="heuristic", threads=1, work_limit=0.01, then=[])
        ).workers:
            yield line, solution


def test_a_line_on_which_nothing_varies_never_stops():
    steady = [(line, found) for line, found in balanced_lines(60) if not found.HasField("run")]
    assert len(steady) > 8
    for line, found in steady:
        run = simulate(line, found, workpieces=200)
        assert (run.stop_share, run.time_per_unit) == (0, line.cycle_time), line.name


@pytest.mark.skipif(not (TOOLS / "output.py").exists(), reason="needs the independent checker")
def test_random_lines_make_what_the_independent_checker_says(monkeypatch):
    monkeypatch.syspath_prepend(TOOLS)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    checker, random = import_module("output"), Random(0)
    for line, found in balanced_lines(40):
        line.variation = random.choice([0.05, 0.3])
        if random.random() < 0.5:
            line.buffer = random.choice([0, 2])
        if any(0 in person.durations.values() for person in line.people):
            continue  # The checker takes a person's own time of 0 for the usual time.
        plain, balance = (
            MessageToDict(m, preserving_proto_field_name=True) for m in (line, found.balance)
        )
        expected, _ = checker.run(plain, balance["assignments"], None, 1500)
        run = simulate(line, found, workpieces=1500)
        assert run.time_per_unit == pytest.approx(
            expected, abs=4 * run.time_per_unit_margin + 1e-3
        ), line.name


@pytest.mark.parametrize(
    ("line", "keywords", "words"),
    [
        (pair(u_shaped=True), {}, "not defined on a U"),
        (pair(cycle_time=9), {}, "not valid on this line"),
        (pair(buffer=-1), {}, "a buffer has 0 to"),
        (pair(), {"workpieces": 5}, "workpieces: must be a whole number"),
        (pair(), {"shift": "8h"}, "shift: must be a finite number"),
    ],
)
def test_what_cannot_be_run_is_refused_by_name(line, keywords, words):
    with pytest.raises(InputError, match=words):
        simulate(line, PAIR, **keywords)


def test_a_server_runs_a_balance_as_this_process_does(address):
    with taktline.Client(address) as client:
        assert client.simulate(pair(), PAIR, workpieces=500) == simulate(
            pair(), PAIR, workpieces=500
        )
        with pytest.raises(InputError, match="not defined on a U"):
            client.simulate(pair(u_shaped=True), PAIR)


def test_the_smallest_crew_that_delivers_is_above_the_fewest():
    tasks = {
        name: task(1, before)
        for name, before in zip("abcdefghijkl", ["", *"abcdefghijk"], strict=True)
    }
    line = small_line(tasks, cycle_time=4, variation=0.3)
    cases = taktline.study(line, "output", time_limit=20).cases
    assert [(case.solution.workers, case.meets_takt) for case in cases] == [(3, False), (4, True)]


def test_buffer_places_go_where_they_buy_most():
    tasks = {"a": task(9, deviation=6), "b": task(9, "a", deviation=6), "c": task(5, "b")}
    cases = taktline.study(small_line(tasks), "buffers", [1, 2], current=today(a=1, b=2, c=3)).cases
    assert [dict(case.buffers) for case in cases] == [{}, {"1": 1}, {"1": 2}]
    times = [case.solution.run.time_per_unit for case in cases]
    assert times[0] > times[1] > times[2] > 9


def test_the_command_line_gives_no_false_comfort(run, tmp_path):
    (tmp_path / "t.csv").write_text("Task,Time (s)\na,58\nb,59\n")
    flags = "t.csv --cycle-time 60 --variation 10%"
    assert "s a unit; planned: 60 s." in run(f"solve {flags} --output b.json").stdout
    text = run(f"simulate {flags} b.json --shift 7.5h --report r.html").stdout
    assert "in a shift of 7.5 h, of 450 planned" in text
    assert "Chance of overrunning" in (tmp_path / "r.html").read_text()
    assert "not all at once" in run(f"solve {flags} --confidence 95% --max-copies 2").stdout
    assert "such as 10%" in run("solve t.csv --cycle-time 60 --variation 10").stderr
