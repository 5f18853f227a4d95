"""`Check` with too little time to find the times that a balance leaves out."""

import pytest
from serving import PATIENCE, refusal
from small_lines import small_line, task, today, way

import taktline
from taktline import Solution, Verdict
from taktline.v1.service_pb2 import CheckRequest

NO_TIME = 1e-9
SIDES = {"a": task(4, zone="l"), "b": task(4, zone="r")}
LINE = small_line(SIDES, walks=[way("lr", 1.5)])
"""One worker needs 11 with the walk there and back, which only a search proves."""
TOGETHER = Solution(balance=today(a=1, b=1))


def test_a_check_that_runs_out_of_time_is_undecided_and_names_no_violation(address):
    with taktline.Client(address) as client:
        hurried = client.check(LINE, TOGETHER, time_limit=NO_TIME)
        assert client.check(LINE, TOGETHER, time_limit=60).verdict == Verdict.VERDICT_INVALID
        assert client.check(LINE, Solution(balance=today(a=1, b=2))).verdict == (
            Verdict.VERDICT_VALID
        )
    assert (hurried.verdict, hurried.valid) == (Verdict.VERDICT_UNDECIDED, False)
    assert (hurried.violations, hurried.undecided_stations) == ([], ["1"])


def test_a_violation_that_needs_no_search_stands_beside_an_undecided_station():
    line = small_line(SIDES | {"c": 1}, walks=[way("lr", 1.5)])
    result = taktline.check(line, TOGETHER, time_limit=NO_TIME)
    assert (result.verdict, result.undecided_stations) == (Verdict.VERDICT_INVALID, ["1"])
    assert [violation.tasks for violation in result.violations] == [["c"]]


@pytest.mark.parametrize(("seconds", "cause"), [(-1, "must be"), (61, "at most 60 seconds")])
def test_a_time_limit_out_of_range_is_refused(serve, seconds, cause):
    request = CheckRequest(line=LINE, solution=TOGETHER, time_limit={"seconds": seconds})
    message = refusal(serve().stub.Check, request, PATIENCE).details()
    assert message.startswith("time_limit: ")
    assert cause in message


def test_the_command_says_undecided_too(run):
    taktline.write_line(LINE, "line.json")
    taktline.write_solution(TOGETHER, "balance.json")
    result = run(f"check line.json balance.json --time-limit {NO_TIME}")
    assert result.exit_code == 1
    assert 'no schedule was found in time for station "1"' in result.stdout
    assert result.stdout.splitlines()[-1].startswith("undecided: no violation")


def test_a_report_and_a_sequence_do_not_call_it_invalid_either(run, monkeypatch, tmp_path):
    for module in ("solver.checking.check", "clients.python.checking"):
        monkeypatch.setattr(f"taktline.{module}.DEFAULT_TIME_LIMIT", NO_TIME)
    monkeypatch.setattr("taktline.solver.checking.tuning.GIVEN_SECONDS_PER_TASK", 0)
    line = taktline.Line(orders=[{"id": "car"}])
    line.MergeFrom(LINE)
    taktline.write_line(line, "line.json")
    taktline.write_solution(TOGETHER, "balance.json")
    result = run("report line.json balance.json --output page.html")
    assert (result.exit_code, "The check is undecided" in result.stderr) == (1, True)
    assert "Undecided" in (tmp_path / "page.html").read_text(encoding="utf-8")
    with pytest.raises(taktline.InputError, match="no start times were found in time"):
        taktline.sequence(line, TOGETHER)
