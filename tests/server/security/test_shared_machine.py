"""A server with default settings keeps its jobs from the machine's other users.

Another user is a caller without the private token, which lies in a file that only its user reads.
"""

import os
import shutil
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from select import select

import either_client
import grpc
import pytest
from project import RELEASES
from serving import Caller, Served, code_of, eventually, refusal

from taktline import Client, ServerError
from taktline.clients.python.connection import Connection
from taktline.server.listener import Server
from taktline.server.security.access import Access
from taktline.wire.address import Address
from taktline.wire.private_token import own_server, published, token_file

connect = either_client.connect
EMPTY_HTTP2_SETTINGS = b"\0\0\0\4\0\0\0\0\0"
"""With this greeting, gRPC takes a listener for a server and keeps the connection."""


@pytest.fixture
def guest_of():
    with ExitStack() as guests:
        yield lambda service, token="": guests.enter_context(Caller(service.address, token=token))


@contextmanager
def other_listener(address):
    """Another program on the address. Gives the tokens that it hears."""

    def hear(request, context):
        heard.append(dict(context.invocation_metadata()).get("authorization"))
        return b""

    heard, handlers = [], {"ListJobs": grpc.unary_unary_rpc_method_handler(hear)}
    service = grpc.method_handlers_generic_handler("taktline.v1.LineBalancerService", handlers)
    server = grpc.server(ThreadPoolExecutor(1), [service], options=[("grpc.so_reuseport", 0)])
    server.add_insecure_port(str(address))
    server.start()
    try:
        yield heard
    finally:
        server.stop(None).wait()


@pytest.mark.parametrize("token", ["", "guessed"])
def test_a_guest_reaches_nothing_of_the_users_even_with_its_ids(serve, guest_of, door, token):
    user = serve()
    guest = guest_of(user, token)
    ended, running = user.cancel(user.submit(door, request_id="a")), user.submit(door)
    assert code_of(guest.ids) == "UNAUTHENTICATED"
    assert code_of(guest.find, "a") == code_of(guest.find, "unused") == "UNAUTHENTICATED"
    for job in (ended, running):
        for act in (guest.get, guest.ended, guest.cancel, guest.delete):
            assert code_of(act, job) == "NOT_FOUND"
    own = guest.submit(door, request_id="a")
    assert user.ids() == [own.id, running.id, ended.id]
    assert user.find("a") == user.submit(door, request_id="a") == ended


def test_a_guest_has_its_jobs_by_their_ids_and_takes_no_request_id_from_the_user(
    serve, guest_of, door
):
    user = serve()
    guest = guest_of(user)
    job = guest.submit(door, request_id="a")
    assert guest.submit(door, request_id="a").id == guest.get(job).id == user.find("a").id
    taken = refusal(guest.submit, door, request_id="a", options={"seed": 1})
    assert (taken.code().name, job.id[:8] in taken.details()) == ("ALREADY_EXISTS", False)
    own = user.submit(door, request_id="a")
    assert guest.cancel(job) == guest.ended(job)
    guest.delete(job)
    assert user.ids() == [own.id]


def test_insecure_opens_every_job_to_every_caller(serve, guest_of, door):
    with serve() as user:
        jobs = [user.submit(door, request_id="a"), guest_of(user).submit(door, request_id="b")]
    anyone = guest_of(serve(access=Access(insecure=True)))
    assert own_server(Address.parse(anyone.address, "")) is None
    assert anyone.ids() == [job.id for job in reversed(jobs)]
    for job in jobs:
        assert anyone.find(job.request_id).id == job.id
        assert anyone.submit(door, request_id=job.request_id).id == job.id


def test_the_jobs_of_a_release_are_the_users_and_open_to_who_holds_an_id(serve, guest_of, tmp_path):
    (tmp_path / "data").mkdir()
    shutil.copy(RELEASES[0] / "jobs.sqlite", tmp_path / "data")
    user = serve(capacity=0, keep_days=1e6)
    guest, done = guest_of(user), user.find("done")
    assert (guest.get(done), code_of(guest.find, "done")) == (done, "UNAUTHENTICATED")
    with Client(user.address) as client:
        request = client.get_with_request(done.id)[1]
    again = {"line": request.line, "options": request.options, "request_id": "done"}
    assert user.submit(**again).id == done.id != guest.submit(**again).id


def test_a_client_finds_each_servers_token_and_the_next_after_a_restart(
    connect, searches, door, tmp_path, monkeypatch
):
    monkeypatch.setenv("TAKTLINE_TOKEN", "for-another-server")
    with Server(Address("localhost", 0), searches) as other:
        with Server(Address("127.0.0.1", 0), searches, data=tmp_path) as server:
            client, file = connect(f"localhost:{server.address.port}"), token_file(server.address)
            job, first = client.submit(door, request_id="a"), file.read_text().strip()
            assert file.stat().st_mode & 0o077 == file.parent.stat().st_mode & 0o077 == 0
            assert connect(str(other.address)).list() == []
        assert not file.exists()
        with Server(server.address, searches, data=tmp_path):
            assert [each.id for each in client.list()] == [client.find("a").id] == [job.id]
            with Caller(str(server.address), token=first) as outdated:
                assert code_of(outdated.ids) == "UNAUTHENTICATED"


def test_a_call_that_meets_a_server_just_starting_is_made_again(connect, serve, door, monkeypatch):
    service = serve()
    job, own = service.submit(door), own_server(Address.parse(service.address, ""))
    found = [None, own, own]
    monkeypatch.setattr("taktline.clients.python.connection.own_server", lambda _: found.pop(0))
    assert connect(service.address).get(job.id).id == job.id


def test_the_token_goes_to_no_other_host_or_address(serve):
    """A `Connection` calls nobody."""
    port = serve().server.address.port
    for host in ("plant.example", "127.0.0.2", "[::1]"):
        assert not Connection(f"{host}:{port}", insecure=True).route().token
    route = Connection(f"localhost:{port}").route()
    assert (route.address.host, bool(route.token)) == ("127.0.0.1", True)


def test_a_new_token_never_goes_down_an_older_connection(connect):
    """Who listened on the port before the server can keep the connections made then."""

    def has_connected():
        with pytest.raises(ServerError):
            client.list(timeout=0.1)
        return select([listener], [], [], 0)[0]

    def heard_a_call_on(connection):
        has_connected()
        if select([connection], [], [], 0)[0]:
            heard[connection] = heard.get(connection, b"") + connection.recv(1 << 16)
        return b"ListJobs" in heard.get(connection, b"")

    def next_connection():
        eventually(has_connected)
        connection = connections.enter_context(listener.accept()[0])
        connection.sendall(EMPTY_HTTP2_SETTINGS)
        eventually(lambda: heard_a_call_on(connection))
        return connection

    with socket.create_server(("127.0.0.1", 0)) as listener, ExitStack() as connections:
        address, heard = Address(*listener.getsockname()), {}
        client = connect(str(address), retry_for=0)
        older = next_connection()
        with published(address, "new"):
            newer = next_connection()
        heard_a_call_on(older)
    assert [b"Bearer new" in heard[each] for each in (older, newer)] == [False, True]


def test_the_log_holds_no_key_and_the_next_on_a_killed_servers_port_gets_no_token(
    command, guest_of, door
):
    with Served(command) as served:
        guest, address = guest_of(served), Address.parse(served.address, "")
        job, token = guest.submit(door, request_id="a"), own_server(address)[1]
        guest.ended(job)
        own = served.submit(door, request_id="b")
        assert own.id in refusal(served.submit, door, request_id="b", options={"seed": 1}).details()
        guest.delete(job)
        eventually(lambda: "job deleted" in str(served.log()))
        served.process.kill()
        served.process.wait()
    log = str(served.log())
    assert [each in log for each in (job.id[:16], job.id, own.id, token)] == [True] + [False] * 3

    assert token_file(address).exists()
    with other_listener(address) as heard, Client(served.address) as client:
        client.list()
    assert heard == [None]


def test_a_server_without_a_home_stays_closed_and_says_why(serve, door, monkeypatch, caplog):
    monkeypatch.setenv("XDG_STATE_HOME", os.devnull)
    service = serve()
    assert service.get(service.submit(door)).id
    assert code_of(service.ids) == "UNAUTHENTICATED"
    assert "no private token" in caplog.text
