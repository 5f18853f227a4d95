"""What an operator sees and sets: health, reflection, metrics, the log and the environment."""

import os
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection

import pytest
import typer
from google.protobuf.descriptor_pool import DescriptorPool
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)
from prometheus_client.parser import text_string_to_metric_families
from serving import Caller, Served, code_of, eventually

from taktline import Line
from taktline.clients.cli.app import app

NAME = "taktline.v1.LineBalancerService"
SECRET = "top-secret"


def fetch(address, path):
    with closing(HTTPConnection(address)) as connection:
        connection.request("GET", path)
        response = connection.getresponse()
        return response.status, response.read().decode()


def scrape(address):
    _, page = fetch(address, "/metrics")
    samples = (each for family in text_string_to_metric_families(page) for each in family.samples)
    return {(each.name, *sorted(each.labels.values())): each.value for each in samples}


def test_health_follows_the_server_from_cold_to_stopped(serve):
    service = serve()
    health = HealthStub(service.channel)
    watch = health.Watch(HealthCheckRequest(service=NAME))
    assert next(watch).status == HealthCheckResponse.NOT_SERVING
    service.server.await_workers(0)
    assert next(watch).status == HealthCheckResponse.SERVING
    assert health.Check(HealthCheckRequest()).status == HealthCheckResponse.SERVING
    assert code_of(health.Check, HealthCheckRequest(service="other")) == "NOT_FOUND"
    service.stop()
    assert next(watch).status == HealthCheckResponse.NOT_SERVING
    assert code_of(next, watch) == "UNAVAILABLE"


def test_reflection_describes_every_service(serve):
    database = ProtoReflectionDescriptorDatabase(serve().channel)
    pool = DescriptorPool(database)
    services = {name: pool.FindServiceByName(name) for name in database.get_services()}
    assert "grpc.health.v1.Health" in services
    request = services[NAME].methods_by_name["SubmitJob"].input_type
    assert "tasks" in request.fields_by_name["line"].message_type.fields_by_name


def test_every_flag_has_a_variable_of_its_name():
    flags = typer.main.get_command(app).commands["serve"].params
    expected = [f"TAKTLINE{flag.opts[0][1:].upper().replace('-', '_')}" for flag in flags]
    assert [flag.envvar for flag in flags] == expected
    assert "TAKTLINE_TOKEN_FILE" in expected


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("MAX_MEMORY", "lots", '--max-memory: "lots" is not a size'),
        ("KEEP_DAYS", "nan", "--keep-days: must be above 0"),
        ("LOG_LEVEL", "loud", "--log-level: must be one of debug, info"),
        ("DRAIN", "nan", "--drain: must be from 0"),
        ("TLS_CA", "ca.pem", "--tls-cert: is missing"),
        ("TOKEN_FILE", "tokens", "--token-file: tokens cannot be read"),
    ],
)
def test_a_bad_setting_stops_the_start(run, monkeypatch, name, value, cause):
    monkeypatch.setenv(f"TAKTLINE_{name}", value)
    monkeypatch.setenv("GRPC_ENABLE_FORK_SUPPORT", "0")  # So that it is taken back afterwards.
    result = run("serve --listen 127.0.0.1:0")
    assert (result.exit_code, cause in result.stderr) == (2, True)


def test_fork_support_is_off_before_grpc_is_loaded():
    script = """
import os, sys
sys.addaudithook(lambda event, arguments: event == "import" and arguments[0] == "grpc"
    and print(os.environ.get("GRPC_ENABLE_FORK_SUPPORT")))
sys.argv[1:] = ["serve", "--listen", "no address"]
from taktline.__main__ import main
main()
"""
    plain = {name: value for name, value in os.environ.items() if not name.startswith("GRPC_")}
    ran = subprocess.run([sys.executable, "-c", script], env=plain, capture_output=True, text=True)
    assert (ran.returncode, ran.stdout) == (2, "0\n")


def test_a_server_set_up_by_variables_counts_and_logs_and_keeps_secrets(command, tmp_path):
    (tmp_path / "tokens").write_text(f"mes {SECRET}-token\n")
    settings = {"TOKEN_FILE": "tokens", "METRICS": "127.0.0.1:0", "MAX_TASKS": "1", "DATA": ""}
    settings |= {"LOG_LEVEL": "debug", "DRAIN": "600"}
    variables = {f"TAKTLINE_{name}": value for name, value in settings.items()}
    variables["XDG_DATA_HOME"] = str(tmp_path)
    line = Line(name=SECRET, cycle_time=5, tasks=[{"id": SECRET, "duration": 3}])

    with Served(command, token=f"{SECRET}-token", env=os.environ | variables) as served:
        job = served.ended(served.submit(line, request_id=SECRET, labels={SECRET: SECRET}))
        line.tasks[0].predecessors.append(f"{SECRET}-typo")
        assert code_of(served.solve, line) == "INVALID_ARGUMENT"
        assert code_of(served.solve, Line(tasks=[{}, {}])) == "INVALID_ARGUMENT"
        with Caller(served.address, token=f"{SECRET}-wrong") as stranger:
            assert code_of(stranger.get, job) == "UNAUTHENTICATED"

        [start] = eventually(lambda: [row for row in served.log() if row["event"] == "serving"])
        counts = scrape(start["metrics"])
        assert fetch(start["metrics"], "/readyz") == (200, "ok\n")

        served.process.terminate()
        eventually(lambda: not served.is_serving())
        assert fetch(start["metrics"], "/readyz") == (503, "the server is stopping\n")
        assert fetch(start["metrics"], "/healthz") == (200, "ok\n")
        line.tasks[0].ClearField("predecessors")
        assert served.solve(line).workers == 1, "it answers while it drains"
        served.process.terminate()
        assert command.finish(served.process).returncode == 0

    assert counts["taktline_jobs_ended_total", "DONE"] == counts["taktline_workers",] == 1
    assert counts["taktline_calls_total", "INVALID_ARGUMENT", "LineBalancerService/Solve"] == 2
    assert counts["taktline_queue_seconds_count", "job"] == 1
    assert counts["taktline_store_bytes",] > 0
    assert counts["taktline_worker_memory_bytes", "largest"] > 10**7
    assert any(row.get("method") == "Health/Check" for row in served.log())
    events = [row["event"] for row in served.log() if row.get("job") == job.id]
    assert events == ["job submitted", "job started", "job ended"]
    assert SECRET not in f"{served.log()} {counts}"
    assert len(list(tmp_path.rglob("taktline/jobs.sqlite"))) == 1
