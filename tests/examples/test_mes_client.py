"""The example in Node, against a real server that wants a certificate and a token."""

import json
import os
import shutil
import subprocess

import pytest
from project import EXAMPLES
from secured_server import secured
from serving import variables

import taktline
from benchmarks.service.environment import TrialEnvironment

EXAMPLE = EXAMPLES / "mes-client"


@pytest.fixture(scope="module")
def plant():
    if not (shutil.which("node") and (EXAMPLE / "node_modules").is_dir()):
        give_up = pytest.fail if os.environ.get("TAKTLINE_TEST_EVERYTHING") == "1" else pytest.skip
        give_up("needs Node, and `npm ci` in examples/mes-client")
    with TrialEnvironment(short=True) as env:
        yield secured(env)


@pytest.fixture
def mes(plant):
    processes = []

    def start(*arguments, **environment):
        command = ["node", EXAMPLE / "mes.js", *map(str, arguments)]
        environment = os.environ | variables(*plant) | environment
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        processes.append(subprocess.Popen(command, env=environment, text=True, **pipes))
        return processes[-1]

    yield start
    for process in processes:
        with process:
            process.kill()


def finish(process, exit_code):
    stdout, stderr = process.communicate(timeout=240)
    assert process.returncode == exit_code, stderr
    return stdout if exit_code == 0 else stderr


def solution_in(text, folder):
    (folder / "answer.json").write_text(text)
    return taktline.read_solution(folder / "answer.json")


def test_an_order_sent_twice_has_one_answer(mes, door_file, door, tmp_path):
    answer = finish(mes(door_file, "order-1"), 0)
    assert finish(mes(door_file, "order-1"), 0) == answer
    verdict = taktline.check(door, solution_in(answer, tmp_path))
    assert (verdict.valid, verdict.workers) == (True, 2)


def test_it_follows_its_job_across_a_restart(mes, plant, endless_file, tmp_path):
    process, server = mes(endless_file, "order-2", 2), plant[0]
    assert any("JOB_STATE_" in row for row in process.stderr)
    server.program.kill()
    server.start()
    solution = solution_in(finish(process, 0), tmp_path)
    assert taktline.check(taktline.read_line(endless_file), solution).valid


def test_a_wrong_token_is_an_error(mes, door_file):
    assert "UNAUTHENTICATED" in finish(mes(door_file, "order-3", TAKTLINE_TOKEN="wrong"), 2)


def test_a_misspelt_field_is_not_dropped(mes, tmp_path):
    line = {"cycle_time": 1, "tasks": [{"id": "a", "duration": 1, "predecesors": ["b"]}]}
    (tmp_path / "line.json").write_text(json.dumps(line))
    assert "line.tasks.0.predecesors" in finish(mes(tmp_path / "line.json", "order-4"), 2)


def test_the_lock_file_names_no_registry():
    packages = json.loads((EXAMPLE / "package-lock.json").read_text())["packages"]
    assert not any("resolved" in package for package in packages.values())
