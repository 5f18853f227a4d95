"""Timing one station anew after an edit by hand."""

from itertools import groupby
from random import Random

from floor_lines import floor_line
from judgement import valid_workers
from random_balances import random_balance
from small_lines import small_line, task, way

from taktline import Assignment, Balance
from taktline.model.valid_line import ValidLine
from taktline.solver.checking.retiming import Retimer


def retimed(line, *rounds, **options):
    """Each round is a worker's tasks. The result has each task with its start."""
    rows = [Assignment(task=t, worker=k) for k, own in enumerate(rounds, 1) for t in own]
    return [(a.task, a.start) for a in Retimer(ValidLine(line)).timed("1", rows, **options)]


def test_a_valid_balance_stays_valid_and_keeps_its_orders():
    checked = 0
    for seed in range(250):
        line = floor_line(seed)
        if not (balance := random_balance(line, Random(seed))):
            continue
        retimer, again = Retimer(ValidLine(line)), Balance()
        rows = sorted(balance.assignments, key=lambda a: (a.station, a.worker, a.start, a.end))
        for station, own in groupby(rows, lambda each: each.station):
            again.assignments.extend(retimer.timed(station, list(own)))
        assert valid_workers(line, again) == valid_workers(line, balance), seed
        if not line.rules.adjacent:
            assert [a.task for a in again.assignments] == [a.task for a in rows], seed
        checked += 1
    assert checked > 50


def test_a_loose_task_goes_where_it_adds_no_walk():
    zones = {"a": "l", "b": "l", "c": "r", "d": "r", "e": "l"}
    line = small_line({k: task(1, zone=z) for k, z in zones.items()}, walks=[way("lr", 2)])
    line.tasks[4].predecessors.append("a")
    assert retimed(line, "abcde", loose=["e"]) == [("a", 0), ("e", 1), ("b", 2), ("c", 5), ("d", 6)]


def test_an_overloaded_worker_overruns_and_overlaps_nothing():
    assert retimed(small_line({"a": 6, "b": 6}), "ba") == [("b", 0), ("a", 6)]


def test_an_order_against_precedence_stays():
    assert retimed(small_line({"a": 2, "b": task(3, "a")}), "ba") == [("b", 0), ("a", 3)]


def test_only_a_search_reorders_the_rounds_for_a_loose_task():
    """The loose "c" waits for "b", and ends in time only if "b" is done before "a"."""
    line = small_line({"a": 5, "b": 4, "c": task(5, "b")}, max_workers_per_station=2)
    assert retimed(line, "ab", "c", loose=["c"], search=False) == [("a", 0), ("b", 5), ("c", 9)]
    assert retimed(line, "ab", "c", loose=["c"]) == [("b", 0), ("a", 4), ("c", 4)]
