"""A sequence as a job, from its submission to its launch list."""

import csv
import json

import pytest
from roof_line import BEST, ONE_WORKER, ROOFS, WITHOUT_TASKS

import taktline


@pytest.fixture
def files(tmp_path):
    taktline.write_line(ROOFS, tmp_path / "line.json")
    taktline.write_line(WITHOUT_TASKS, tmp_path / "book.json")
    taktline.write_solution(ONE_WORKER, tmp_path / "balance.json")


@pytest.mark.usefixtures("files")
@pytest.mark.parametrize(
    ("arguments", "costs"),
    [("line.json balance.json", "0 spacing faults, overload 0"), ("book.json", "0 spacing faults")],
)
def test_submit_watch_list_and_result(run, address, monkeypatch, tmp_path, arguments, costs):
    monkeypatch.setenv("TAKTLINE_SERVER", address)
    submit = f"jobs submit-sequence {arguments} --request-id monday --label week=2"
    job = run(submit).stdout.strip()
    assert json.loads(run(f"{submit} --json").stdout)["id"] == job

    watch = run(f"jobs watch {job}")
    assert (watch.exit_code, watch.stdout.splitlines()[-1]) == (0, f"done: {costs}, proven best")
    assert f"{costs}, proven best  week=2" in run("jobs list").stdout

    result = run(f"jobs result {job} --output launch.csv")
    assert (result.exit_code, "is proven best" in result.stdout) == (0, True)
    with (tmp_path / "launch.csv").open(encoding="utf-8-sig") as file:
        assert [row["order"] for row in csv.DictReader(file)] == BEST


@pytest.mark.usefixtures("files")
def test_a_job_that_waits_has_no_sequence_yet(run, serve, monkeypatch, tmp_path):
    monkeypatch.setenv("TAKTLINE_SERVER", serve(capacity=0).address)
    job = run("jobs submit-sequence book.json").stdout.strip()
    assert "no sequence yet" in run("jobs list").stdout
    result = run(f"jobs result {job} --output launch.csv")
    assert result.exit_code == 1
    assert result.stdout == "queued: no sequence yet, position 1 in the queue\n"
    assert not (tmp_path / "launch.csv").exists()
    assert json.loads(run(f"jobs result {job} --json").stdout)["status"] == "SOLVE_STATUS_UNKNOWN"
    assert run(f"jobs cancel {job}").stdout == "cancelled: no sequence found\n"
