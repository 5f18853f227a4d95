"""Jobs from both Python clients and the command line, on a real server behind TLS and a token."""

import json
from importlib.metadata import version
from uuid import uuid4

import either_client
import pytest
from google.protobuf.json_format import Parse
from secured_server import secured
from serving import variables
from typer.testing import CliRunner

import taktline
from benchmarks.service.environment import TrialEnvironment
from taktline import InputError, Line, ServerError
from taktline.clients.cli.app import app
from taktline.v1.job_pb2 import JobState
from taktline.v1.study_pb2 import Study

connect = either_client.connect
FOREVER = {"time_limit": 600, "threads": 1}


@pytest.fixture(scope="module")
def plant():
    with TrialEnvironment(short=True) as env:
        yield secured(env)


@pytest.fixture
def client(connect, plant):
    server, files, token = plant
    return connect(server.address, **files, token=token)


@pytest.fixture
def run(plant):
    """The command in this process, told of the server by its environment alone."""

    def run(*arguments, exit_code=0, **environment):
        runner = CliRunner(env=variables(*plant) | environment)
        result = runner.invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == exit_code, result.output
        return result

    return run


def code_of(call, *arguments, **options):
    with pytest.raises(ServerError) as caught:
        call(*arguments, **options)
    return caught.value.code


def test_a_job_from_submission_to_deletion(client, door):
    name = str(uuid4())
    job = client.submit(door, request_id=name, labels={"order": name}, seed=3)
    assert client.submit(door, request_id=name, labels={"order": name}, seed=3).id == job.id
    assert code_of(client.submit, door, request_id=name, seed=4) == "ALREADY_EXISTS"

    done = client.wait(job.id)
    assert (done.state, done.solution.workers) == (JobState.JOB_STATE_DONE, 2)
    assert client.get(job.id) == client.find(name) == done
    _, request = client.get_with_request(job.id)
    assert (request.line, request.options.seed) == (door, 3)
    assert [each.id for each in client.list(labels={"order": name}, states=["done"])] == [job.id]
    assert not client.list(labels={"order": name}, states=[JobState.JOB_STATE_RUNNING])

    client.delete(job.id)
    assert code_of(client.get, job.id) == code_of(client.delete, job.id) == "NOT_FOUND"


def test_leaving_a_watch_leaves_the_job_and_a_cancel_keeps_its_best(connect, client, endless_file):
    line, enough = taktline.read_line(endless_file), connect.event()
    job = client.submit(line, **FOREVER)
    seen = next(each.solution.workers for each in client.watch(job.id) if each.solution.workers)
    enough.set()
    assert list(client.watch(job.id, cancel=enough)) == []
    assert client.get(job.id).state == JobState.JOB_STATE_RUNNING

    job = client.cancel(job.id)
    assert job.state == JobState.JOB_STATE_CANCELLED
    assert 0 < taktline.check(line, job.solution).workers <= seen


def test_a_malformed_line_is_refused_as_it_is_in_process(client):
    line = Line(tasks=[{"id": f"T{row}"} for row in range(300)])
    with pytest.raises(InputError) as here:
        taktline.solve(line)
    with pytest.raises(InputError) as there:
        client.submit(line)
    assert there.value.faults == here.value.faults


def test_a_study_reports_its_cases_and_returns_them(client, door):
    """No balance fits a cycle of 10, and at 60 the door takes two workers."""
    updates, study = [], Study(kind="STUDY_KIND_CYCLE_TIME", values=[10, 60])
    result = client.study(door, study, on_update=updates.append, time_limit=30)
    assert [case.solution.workers for case in result.cases] == [0, 2]
    assert updates[-1] == result


def test_a_cancelled_study_returns_its_cases_so_far(connect, client, endless_file):
    enough, study = connect.event(), Study(kind="STUDY_KIND_CYCLE_TIME", values=[1000, 1010])

    def stop_at_a_balance(result):
        if any(case.solution.workers for case in result.cases):
            enough.set()

    line = taktline.read_line(endless_file)
    result = client.study(line, study, on_update=stop_at_a_balance, cancel=enough, **FOREVER)
    assert any(case.solution.workers for case in result.cases)
    assert client.list(limit=1)[0].state == JobState.JOB_STATE_CANCELLED


def test_the_commands_from_submission_to_deletion(run, door_file, tmp_path):
    submit = ("jobs", "submit", door_file, "--request-id", "r1", "--label", "note=a=\x1b[2J")
    [job] = run(*submit, "--cycle-time", 70).stdout.splitlines()
    assert json.loads(run(*submit, "--cycle-time", 70, "--json").stdout)["id"] == job
    assert run("jobs", "find", "r1").stdout == f"{job}\n"
    assert "ALREADY_EXISTS" in run(*submit, exit_code=3).stderr

    assert run("jobs", "watch", job).stdout.endswith("done: 2 workers, optimal\n")
    [row] = run("jobs", "watch", job, "--json").stdout.splitlines()
    result = run("jobs", "result", job, "--json", "--output", tmp_path / "best.json")
    assert json.loads(result.stdout) == json.loads(row)["solution"]
    assert taktline.read_solution(tmp_path / "best.json").cycle_time == 70

    wanted = ("--label", "note=a=\x1b[2J", "--state", "done,failed")
    _, listed = run("jobs", "list", *wanted).stdout.splitlines()
    assert listed.startswith(f"{job}  done")
    assert listed.endswith(r"door  2 workers, optimal  note=a=\x1b[2J")

    assert run("jobs", "delete", job).stdout == ""
    assert json.loads(run("jobs", "list", *wanted, "--json").stdout)["jobs"] == []
    assert "no such job" in run("jobs", "result", job, exit_code=3).stderr


def test_a_job_that_waits_has_no_balance_yet(run, door_file, endless_file):
    """The server has one worker, which the first job takes."""
    first = run("jobs", "submit", endless_file, "--time-limit", 600).stdout.strip()
    second = run("jobs", "submit", door_file).stdout.strip()
    result = run("jobs", "result", second, "--json", exit_code=1)
    assert json.loads(result.stdout)["status"] == "SOLVE_STATUS_UNKNOWN"
    assert "still queued" in result.stderr
    assert "no balance yet, position 1 in the queue" in run("jobs", "list", "--limit", 1).stdout
    assert run("jobs", "cancel", first).stdout.startswith("cancelled: ")
    assert "door: 2 workers, optimal." in run("jobs", "result", second, "--wait").stdout


def test_an_infeasible_job_is_exit_1(run, door_file):
    job = run("jobs", "submit", door_file, "--cycle-time", 10).stdout.strip()
    assert run("jobs", "watch", job, exit_code=1).stdout.endswith("done: infeasible\n")


def test_the_result_of_a_study_is_its_table(run, door_file):
    study = ("study", "sweep", door_file, "--over", "cycle-time", "--values", "60,70")
    job = run(*study, "--detach").stdout.strip()
    assert run("jobs", "watch", job).stdout.endswith("done: study, 2 of 2 cases\n")
    cases = json.loads(run("jobs", "result", job, "--json").stdout)["cases"]
    assert [case["value"] for case in cases] == [60, 70]


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["--label", "shift"], '--label: "shift" is not NAME=VALUE'),
        (["--label", "a=1", "--label", "a=2"], '--label: "a" is given two values'),
        (["--state", "ready"], "--state: must be among queued"),
        (["--tls-ca", "gone.pem"], "--tls-ca: gone.pem cannot be read"),
    ],
)
def test_a_bad_flag_is_exit_2(run, flags, expected):
    assert expected in run("jobs", "list", *flags, exit_code=2).stderr


def test_the_server_describes_itself(client, run):
    info = client.info()
    assert (info.version, info.limits.max_tasks) == (version("taktline"), 200_000)
    assert set(info.rules) == set(taktline.Rule.values()[1:])
    assert Parse(run("server-info").stdout, type(info)()) == info


def test_solve_takes_the_same_way_in(run, door_file):
    assert "2 workers, optimal" in run("solve", door_file).stdout
    assert "needs a token" in run("solve", door_file, TAKTLINE_TOKEN="", exit_code=3).stderr
    refused = run("solve", door_file, TAKTLINE_TOKEN="sesame", exit_code=3).output
    assert "does not accept the token" in refused
    assert "sesame" not in refused
