"""The calls as JSON over HTTP, on a real server."""

import base64
import json
import re
import shutil
import socket
import subprocess
from contextlib import closing
from http.client import HTTPConnection

import pytest
from google.protobuf.json_format import ParseDict
from google.rpc.error_details_pb2 import BadRequest
from http_calls import post, posted
from project import EXAMPLES, ROOT
from roof_line import BEST, ONE_WORKER, ROOFS
from serving import Served, await_gauge, eventually, made_up, measure, refusal

import taktline
from taktline import InputError, Line, Solution
from taktline.server.calls.service import METHODS
from taktline.server.listener import Server
from taktline.server.security.access import Access
from taktline.server.security.tokens import Tokens
from taktline.wire.address import Address
from taktline.wire.error_details import unpack_detail


def outcome(response):
    return response.status, response.fields.get("code")


def violations(response):
    assert outcome(response) == (400, "invalid_argument")
    [detail] = response.fields["details"]
    sent = BadRequest.FromString(base64.b64decode(detail["value"] + "=="))
    assert (detail["type"], ParseDict(detail["debug"], BadRequest())) == (
        "google.rpc.BadRequest",
        sent,
    )
    return [(each.field, each.description) for each in sent.field_violations]


def test_every_unary_call_answers(serve, door):
    def ask(method, **request):
        asked.add(method)
        response = post(service, method, request)
        assert response.status == 200, response.text
        return response.fields

    service, asked = serve(taktline.solve, http=True), set()
    solution = ask("Solve", line=door, options={"timeLimit": "30s", "threads": 1})["solution"]
    assert taktline.check(door, ParseDict(solution, Solution())).workers == solution["workers"] == 2
    assert ask("Check", line=door, solution=solution)["result"]["valid"] is True
    assert ask("Check", line=door)["result"]["valid"] is False
    found = ask("Sequence", line=ROOFS, solution=ONE_WORKER)
    assert found["solution"]["sequence"]["orders"] == BEST
    run = ask("Simulate", line=door, solution=solution, options={"workpieces": 100})["run"]
    assert run["workpieces"] == 100
    crew = Line(cycle_time=9, tasks=[{"id": "a", "duration": 1}], people=[{"id": "X"}, {"id": "Y"}])
    today = {"balance": {"assignments": [{"task": "a", "station": "1", "people": ["X"]}]}}
    periods = ask("Rotate", line=crew, solution=today, periods=2)["rotation"]["periods"]
    assert {each["balance"]["assignments"][0]["people"][0] for each in periods} == {"X", "Y"}
    assert ask("GetServerInfo")["info"]["limits"]["max_tasks"] == "200000"

    job = ask("SubmitJob", line=door, request_id="a", labels={"Schicht": "früh"})["job"]
    assert service.ended(service.find("a")).labels == {"Schicht": "früh"}
    assert ask("GetJob", id=job["id"])["job"]["state"] == "JOB_STATE_DONE"
    assert [each["id"] for each in ask("ListJobs", states=["JOB_STATE_DONE"])["jobs"]] == [
        job["id"]
    ]
    assert ask("CancelJob", id=job["id"])["job"]["solution"]["workers"] == 2
    assert (ask("DeleteJob", id=job["id"]), service.ids()) == ({}, [])
    assert asked == {name for name, method in METHODS.items() if not method.server_streaming}


@pytest.mark.parametrize(
    ("line", "options"),
    [
        (Line(cycle_time=-1, tasks=[{"id": "a", "predecessors": ["b"]}]), {"threads": -1}),
        (Line(cycle_time=1, tasks=[{"id": str(row)} for row in range(4)]), {}),
    ],
)
def test_field_errors_and_limits_are_those_of_grpc(serve, line, options):
    service, expected = serve(http=True, tasks=3), BadRequest()
    assert unpack_detail(refusal(service.submit, line, options=options), expected)
    found = violations(post(service, "SubmitJob", {"line": line, "options": options}))
    assert found == [(each.field, each.description) for each in expected.field_violations]


def test_bad_json_is_refused_with_its_place_and_stores_nothing(serve):
    service = serve(http=True, values=5000)
    cases = {
        b'{"line": {"tasks": [{"duraton": 1}]}}': ("line.tasks[0].duraton", 'mean "duration"'),
        b'{"line": {"cycle_time": true}}': ("line.cycle_time", "a plain number"),
        b'{"options": {"time_limit": 10}}': ("options.time_limit", '"1.5s"'),
        b'{"options": {"then": ["level"]}}': ("options.then[0]", "AIM_LEVEL"),
        b'{"study": {"values": ["x"]}}': ("study.values[0]", "a plain number"),
        b'{"request_id": "a", "requestId": "b"}': ("request_id", "twice"),
        b'{"\\ud800": 1}': ("\\ud800", "has no field"),
        b'{"line": }': ("line 1, column 10", "not valid JSON"),
        b"[]": ("", "in { }"),
        b'{"request_id": "\xfc"}': ("", "byte 17 is not UTF-8"),
        b"[" * 4000: ("", "nested too deeply"),
        b"[" + b"1," * 5000: ("", "at most 5,000 values"),
    }
    for request, (place, cause) in cases.items():
        field, description = violations(post(service, "SubmitJob", request))[0]
        assert (field, cause in description) == (place, True), description
    assert service.ids() == []


def test_reading_stops_before_the_faults_fill_the_memory(serve, monkeypatch):
    monkeypatch.setattr("taktline.formats.json.reader.MOST_FAULTS", 3)
    request = {"line": {"tasks": [{"tools": [0.5] * 99}]}}
    found = violations(post(serve(http=True), "Solve", request))
    assert (len(found), found[0]) == (4, ("", "there are over 3 faults. These are the first."))


def test_each_refusal_has_its_http_status(serve, searches, door):
    service = serve(http=True, capacity=1, queue=0, message_bytes=10_000)
    with posted(service, "Solve", {"line": door}) as connection:
        searches.next().end(RuntimeError("it broke"))
        assert connection.getresponse().status == 500
    service.submit(door, request_id="a")
    taken = {"line": door, "request_id": "a", "options": {"seed": 1}}
    assert outcome(post(service, "SubmitJob", taken)) == (409, "already_exists")
    assert outcome(post(service, "GetJob", {"id": "none"})) == (404, "not_found")
    assert outcome(post(service, "Optimize")) == (404, "unimplemented")
    busy, large = (post(service, "Solve", each) for each in ({"line": door}, bytes(10_001)))
    assert outcome(busy) == outcome(large) == (429, "resource_exhausted")
    assert (busy.getheader("Retry-After"), large.getheader("Retry-After")) == ("1", None)
    assert busy.fields["details"][0]["debug"] == {"retry_delay": "1s"}
    assert post(service, "GetServerInfo", more={"Connect-Timeout-Ms": "1.5"}).status == 400


def test_every_call_needs_the_token_that_grpc_needs(serve, door, tmp_path):
    (tmp_path / "tokens").write_text("mes one\nerp two\n")
    service = serve(http=True, access=Access(tokens=Tokens(tmp_path / "tokens")))
    for method in METHODS:
        for headers in ({}, {"Authorization": "Bearer wrong"}):
            refused = post(service, method, b"not even JSON", headers=headers)
            assert outcome(refused) == (401, "unauthenticated")
            assert refused.getheader("WWW-Authenticate").startswith("Bearer")
    service.headers = [("authorization", "Bearer one")]
    asked = {"id": service.submit(door).id}
    assert post(service, "GetJob", asked, more={"Host": "behind-a-proxy.example"}).status == 200
    assert post(service, "GetJob", asked, headers={"Authorization": "Bearer two"}).status == 404


def test_a_guest_has_only_the_jobs_whose_ids_it_holds(serve, door):
    service = serve(http=True)
    users = service.submit(door)
    own = post(service, "SubmitJob", {"line": door}, headers={}).fields["job"]
    assert post(service, "GetJob", {"id": own["id"]}, headers={}).status == 200
    assert post(service, "GetJob", {"id": users.id}, headers={}).status == 404
    assert post(service, "ListJobs", headers={}).status == 401


@pytest.mark.parametrize("insecure", [False, True])
def test_a_web_page_cannot_call(serve, door, insecure):
    service, request = serve(http=True, access=Access(insecure=insecure)), {"line": door}
    own = service.server.http_address
    refused = [
        (415, "Content-Type", "text/plain"),
        (415, "Content-Type", "text/plain; application/json"),
        (415, "Content-Type", "application/x-www-form-urlencoded"),
        (415, "Content-Type", ""),
        (415, "Content-Encoding", "gzip"),
        (403, "Origin", "https://page.example"),
        (403, "Origin", "null"),
        (403, "Origin", f"http://{own}"),
        (403, "Host", f"page.example:{own.port}"),
        (403, "Host", "localhost.page.example"),
        (403, "Host", "127.0.0.1.page.example"),
    ]
    for status, name, value in refused:
        assert post(service, "SubmitJob", request, more={name: value}).status == status, value
    for verb in ("GET", "OPTIONS"):
        response = post(service, "SubmitJob", request, verb=verb)
        assert (response.status, response.getheader("Access-Control-Allow-Origin")) == (405, None)
    assert service.ids() == []
    for host in ("localhost", f"LOCALHOST:{own.port}", f"[::1]:{own.port}", "[::1]"):
        more = {"Host": host, "Content-Type": "Application/JSON; charset=utf-8"}
        assert post(service, "GetServerInfo", b"", more=more).status == 200


def test_a_stream_has_a_row_for_each_incumbent_as_it_is_found(serve, searches, door):
    service = serve(http=True)
    with posted(service, "SolveStream", {"line": door}, more={"X-Request-Id": "a"}) as connection:
        (search := searches.next()).find(made_up(5))
        response = connection.getresponse()
        first = json.loads(response.readline())
        search.end(made_up(4))
        [last] = map(json.loads, response.read().splitlines())
    rows = [(row["solution"]["workers"], row["is_final"]) for row in (first, last)]
    assert rows == [(5, False), (4, True)]
    headers = [response.getheader(name) for name in ("Content-Type", "X-Request-Id")]
    assert headers == ["application/x-ndjson", "a"]
    assert outcome(post(service, "WatchJob", {"id": "none"})) == (404, "not_found")


@pytest.mark.parametrize("method", ["Solve", "SolveStream"])
def test_closing_the_connection_stops_the_search(serve, searches, door, method):
    service, labels = serve(http=True), {"method": f"LineBalancerService/{method}"}
    before = measure("calls_total", **labels, code="CANCELLED")
    with posted(service, method, {"line": door}):
        (search := searches.next()).find(made_up(5))
    assert search.cancel.wait(30), "sooner than its time limit"
    eventually(lambda: measure("calls_total", **labels, code="CANCELLED") == before + 1)


def test_streams_share_their_quota_with_grpc_and_a_dropped_one_makes_room(serve, door):
    service = serve(http=True, streams=1, capacity=0)
    job = service.submit(door)
    with posted(service, "WatchJob", {"id": job.id}) as watch, watch.getresponse() as response:
        assert json.loads(response.readline())["job"]["id"] == job.id
        assert refusal(next, service.watch(job)).code().name == "RESOURCE_EXHAUSTED"
    await_gauge("open_streams", 0)
    assert next(service.watch(job)).job.id == job.id


def test_a_timeout_shortens_a_solve_and_ends_a_wait_or_a_watch(serve, searches, door):
    service, soon = serve(http=True, capacity=1), {"Connect-Timeout-Ms": "300"}
    with posted(service, "Solve", {"line": door}, more={"Connect-Timeout-Ms": "30000"}):
        assert searches.next().options["time_limit"] < 30
    job = service.submit(door)
    searches.next()
    assert outcome(post(service, "Solve", {"line": door}, more=soon)) == (504, "deadline_exceeded")
    last = json.loads(post(service, "WatchJob", {"id": job.id}, more=soon).text.splitlines()[-1])
    assert last.get("error", last)["code"] == "deadline_exceeded"


def test_a_server_that_stops_answers_its_open_calls(serve, searches, door):
    service = serve(http=True)
    job, _ = service.submit(door), searches.next()
    with (
        posted(service, "WatchJob", {"id": job.id}) as watch,
        posted(service, "Solve", {"line": door}) as solve,
    ):
        updates = watch.getresponse()
        searches.next().find(made_up(5))
        service.stop()
        solution = json.load(solve.getresponse())["solution"]
        assert json.loads(updates.read().splitlines()[-1])["error"]["code"] == "unavailable"
    assert (solution["workers"], solution["stop_reason"]) == (5, "STOP_REASON_CANCELLED")


def test_a_silent_connection_and_a_stalled_request_are_let_go(serve, monkeypatch):
    monkeypatch.setattr("taktline.server.http.web_server.FIRST_REQUEST_SECONDS", 0.5)
    monkeypatch.setattr("taktline.server.http.json_calls.UPLOAD_SECONDS", 0.05)
    service = serve(http=True)
    with socket.create_connection(service.server.http_address, 30) as silent:
        assert outcome(post(service, "Solve", more={"Content-Length": "9"})) == (499, "canceled")
        assert silent.recv(1) == b""


def test_the_port_has_the_probes_and_no_metrics(serve):
    def status(path):
        with closing(HTTPConnection(*address)) as connection:
            connection.request("GET", path)
            return connection.getresponse().status

    address = serve(http=True).server.http_address
    assert [status(path) for path in ("/healthz", "/readyz", "/metrics")] == [200, 503, 404]


def test_localhost_takes_each_of_its_addresses(searches):
    """Otherwise another user could listen on the one that is left, and be sent the token."""
    with Server(Address("127.0.0.1", 0), searches, http=Address("localhost", 0)) as server:
        for address in server.http_address.on_loopback:
            family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
            with pytest.raises(OSError):
                socket.create_server(address, family=family).close()


def test_a_taken_port_is_named_and_opens_no_store(searches, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        http, data = Address(*taken.getsockname()), tmp_path / "data"
        with pytest.raises(InputError, match=f"http: cannot listen on {http}: address already in"):
            Server(Address("127.0.0.1", 0), searches, http=http, data=data)
    assert not data.exists()


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_the_commands_of_the_docs_work(command):
    page = (ROOT / "docs" / "http.md").read_text(encoding="utf-8")
    [script] = re.findall(r"^```sh\n(.*?)^```$", page, re.MULTILINE | re.DOTALL)
    with Served(command, "--http", "127.0.0.1:0") as served:
        address = served.process.stdout.readline().removeprefix("HTTP on ").strip()
        script = "export no_proxy='*'\n" + script.replace("127.0.0.1:8080", address)
        ran = subprocess.run(["sh", "-ec", script], cwd=EXAMPLES.parent, capture_output=True)
        assert ran.returncode == 0, ran.stderr
        solved, *streamed, submitted = map(json.loads, ran.stdout.splitlines())
        assert solved["solution"]["workers"] == streamed[-1]["solution"]["workers"] == 2
        assert served.find("order-4711").id == submitted["job"]["id"]
        served.process.terminate()
        assert command.finish(served.process).returncode == 0
    ended = [row for row in served.log() if row["event"] == "solve ended"]
    assert (len(ended), len({row["x_request_id"] for row in ended})) == (2, 2)
