"""Every rule of the list, through every engine and every other user of the list.

A rule without a line in `rule_cases`, or without support in one of these, fails here.
"""

import pytest
from enumeration import fewest_workers
from rule_cases import CASES
from single_steps import check as check_as_it_is
from single_steps import compile_line

import taktline
from taktline import InputError, Line, Rule, Solution, check, solve
from taktline.model.options import ENGINE_CHOICES
from taktline.model.problem import Feature
from taktline.model.rules import RULES
from taktline.model.rules.base import LineRule
from taktline.model.validation import validate
from taktline.solver.explain.members import LineMembers, LinePart
from taktline.solver.request.able_engines import handled_by, rule_names
from taktline.v1.solution_pb2 import ENGINE_INTEGER_PROGRAM

FLOOR = {Feature.TRANSITIONS, Feature.COPIES, Feature.REACH, Feature.SIMULTANEOUS}
FLOOR |= {Feature.U_SHAPE, Feature.SAFETY_MARGIN, Feature.PEOPLE}
"""What the integer program refuses."""


def cases(wanted=lambda rule: True):
    rows = [(rule, *case) for rule in RULES if wanted(rule) for case in CASES[rule.kind]]
    ids = [case.__name__ for _, case, _ in rows]
    return pytest.mark.parametrize(("rule", "case", "workers"), rows, ids=ids)


def can_be_dropped(rule):
    return rule.members is not LineRule.members


def solved(line):
    return solve(line, engine="cp", threads=1, then=[])


def test_the_list_has_every_rule_of_the_schema_once_and_each_has_a_case():
    kinds = sorted(rule.kind for rule in RULES)
    not_of_a_balance = {Rule.RULE_UNSPECIFIED, Rule.RULE_CLAIMS, Rule.RULE_SEQUENCE}
    assert kinds == sorted(set(Rule.values()) - not_of_a_balance)
    assert all(CASES[kind] for kind in kinds)


@pytest.mark.parametrize("engine", ENGINE_CHOICES)
@cases()
def test_a_rule_costs_a_worker(rule, case, workers, engine):
    # The heuristics cannot always prove their balance, and then use all that they are given.
    work_limit = 0.1 if engine == "heuristic" else 10
    for ruled in (False, True):
        line = case(ruled)
        if engine == "ip" and (refused := compile_line(line)[0].features & FLOOR):
            with pytest.raises(InputError, match=f"does not handle {rule_names(refused)}"):
                solve(line, engine=engine)
            continue
        solution = solve(line, engine=engine, threads=1, work_limit=work_limit)
        assert check_as_it_is(line, solution).valid
        assert solution.workers == workers + ruled
        assert engine == "heuristic" or solution.lower_bound == solution.workers


@cases()
def test_enumeration_agrees(rule, case, workers):
    assert [fewest_workers(case(ruled)) for ruled in (False, True)] == [workers, workers + 1]


@cases(can_be_dropped)
def test_the_checker_names_the_rule_that_was_left_out(rule, case, workers):
    rule.leave_out(eased := case(True))
    solution = solved(eased)
    assert solution.workers == workers
    assert rule.kind in {each.rule for each in check(case(True), solution).violations}


@cases(can_be_dropped)
def test_a_conflict_can_hold_the_rule_and_drop_it(rule, case, workers):
    whole = LineMembers(validate(case(True)))
    members, tasks = [*whole.specific, *whole.general], list(whole.line.tasks)
    own = [member for member in members if member.rule == rule.kind]
    assert all(whole.rule(member).statement(member) for member in own)
    for kept in (members, [member for member in members if member not in own]):
        line = whole.line_of(LinePart(kept, tasks))
        assert fewest_workers(line) == workers + (kept is members)


@cases(lambda rule: rule.study_group)
def test_a_study_counts_what_the_rule_costs(rule, case, workers):
    result = taktline.study(case(True), "rules", engine="cp", threads=1, then=[])
    without = next(each for each in reversed(result.cases) if not getattr(each, rule.study_group))
    assert without.solution.workers <= workers < result.cases[-1].solution.workers
    counts = without.ergonomics_violations, without.zone_violations, without.assignment_violations
    assert sum(counts) > 0


@cases()
def test_workers_and_times_that_are_left_out_are_found_under_the_rule(rule, case, workers):
    line = case(True)
    found = solved(line).balance.assignments
    stations = [{"task": a.task, "station": a.station, "people": a.people} for a in found]
    assert check(line, Solution(balance={"assignments": stations})).valid


@cases()
def test_a_workbook_keeps_the_rule(rule, case, workers, tmp_path):
    taktline.write_line(line := case(True), tmp_path / "line.xlsx")
    assert taktline.read_line(tmp_path / "line.xlsx") == line


def test_every_engine_declares_every_feature_but_the_integer_program_those_of_the_floor():
    for engine in frozenset.union(*ENGINE_CHOICES.values()):
        refused = FLOOR if engine == ENGINE_INTEGER_PROGRAM else set()
        assert handled_by(engine) == set(Feature) - refused


def test_an_engine_refuses_by_name_what_it_does_not_declare(monkeypatch):
    line = Line(cycle_time=1, tasks=[{"id": "a", "duration": 1, "zone": "x"}])
    monkeypatch.setattr("taktline.exact.cpsat.constraints.HANDLES", frozenset())
    with pytest.raises(InputError, match="engine: it does not handle zone_overlap"):
        solve(line, engine="cp")
    assert solve(line).workers == 1
