"""What an operator sees and sets: health, reflection, metrics, the log and the environment."""

import os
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


def scrape(address):
    with closing(HTTPConnection(address)) as connection:
        connection.request("GET", "/metrics")
        page = connection.getresponse().read().decode()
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
        ("TLS_CA", "ca.pem", "--tls-cert: is missing"),
        ("TOKEN_FILE", "tokens", "--token-file: tokens cannot be read"),
    ],
)
def test_a_bad_setting_stops_the_start(command, name, value, cause):
    variables = {"TAKTLINE_LISTEN": "127.0.0.1:0", f"TAKTLINE_{name}": value}
    result = command("serve", env=os.environ | variables)
    assert (result.returncode, cause in result.stderr) == (2, True)


def test_a_server_set_up_by_variables_counts_and_logs_and_keeps_secrets(command, tmp_path):
    (tmp_path / "tokens").write_text(f"mes {SECRET}-token\n")
    settings = {"TOKEN_FILE": "tokens", "METRICS": "127.0.0.1:0", "MAX_TASKS": "1", "DATA": ""}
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
        served.process.terminate()
        assert command.finish(served.process).returncode == 0

    assert counts["taktline_jobs_ended_total", "DONE"] == counts["taktline_workers",] == 1
    assert counts["taktline_calls_total", "INVALID_ARGUMENT", "LineBalancerService/Solve"] == 2
    events = [row["event"] for row in served.log() if row.get("job") == job.id]
    assert events == ["job submitted", "job started", "job ended"]
    assert SECRET not in f"{served.log()} {counts}"
    assert len(list(tmp_path.rglob("taktline/jobs.sqlite"))) == 1
