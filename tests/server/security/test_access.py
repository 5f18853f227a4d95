"""Tokens, certificates, and whose jobs are whose."""

import shutil
import socket
import ssl
import subprocess
from contextlib import ExitStack, closing
from http.client import HTTPSConnection

import grpc
import pytest
import trustme
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from http_calls import post
from serving import PATIENCE, Caller, code_of

from benchmarks.service.raw_calls import HEALTH, SERVICE, path_of, status_of
from taktline import Client, InputError, ServerError
from taktline.server.http.probes import metrics_route, probe_routes
from taktline.server.http.web_server import WebServer
from taktline.server.monitoring.health import Health
from taktline.server.security.access import Access
from taktline.server.security.tls import Tls
from taktline.server.security.tokens import Tokens
from taktline.wire.address import Address

GUARDED = [
    *(path_of(method.name) for method in SERVICE.methods),
    "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
]


class Authority:
    def __init__(self, folder):
        self.own = trustme.CA()
        self.ca, self.cert, self.key = (folder / name for name in ("ca", "cert", "key"))
        self.own.cert_pem.write_to_path(self.ca)
        issued = self.own.issue_cert("127.0.0.1")
        issued.cert_chain_pems[0].write_to_path(self.cert)
        issued.private_key_pem.write_to_path(self.key)

    def tls(self, mutual):
        return Tls(self.cert, self.key, self.ca if mutual else None)

    def credentials(self, issued=None):
        pair = (issued.private_key_pem, issued.cert_chain_pems[0]) if issued else ()
        return grpc.ssl_channel_credentials(self.ca.read_bytes(), *(pem.bytes() for pem in pair))

    def member(self, name):
        """A new key each time. trustme would add a random unit to the subject."""
        issued = self.own.issue_cert("a.example", common_name=name, organization_unit_name="plant")
        return self.credentials(issued)


@pytest.fixture(scope="module")
def authority(tmp_path_factory):
    return Authority(tmp_path_factory.mktemp("tls"))


@pytest.fixture
def token_file(tmp_path):
    (file := tmp_path / "tokens").write_text("mes old\nmes new\nerp other\n")
    return file


@pytest.fixture
def call():
    with ExitStack() as callers:
        yield lambda service, *args, **kwargs: callers.enter_context(
            Caller(service.address, *args, **kwargs)
        )


def codes(caller, paths):
    """On the wire, any call can be taken for a stream."""
    streams = (caller.channel.unary_stream(path)(b"", PATIENCE, caller.headers) for path in paths)
    return {code_of(list, stream) for stream in streams}


@pytest.mark.parametrize(
    "header", [None, "Bearer wrong", "Bearer ", "Bearer mes", "Bearer ne", "new", "Basic new"]
)
def test_every_call_but_health_needs_a_token(serve, token_file, header):
    service = serve(access=Access(tokens=Tokens(token_file)))
    service.headers = [("authorization", header)] if header else []
    assert codes(service, GUARDED) == {"UNAUTHENTICATED"}
    assert service.channel.unary_unary(HEALTH)(b"")


def test_a_certificate_must_be_the_authoritys_and_does_not_replace_the_token(
    serve, call, authority, token_file
):
    service = serve(access=Access(authority.tls(mutual=True), Tokens(token_file)))
    forged = authority.credentials(trustme.CA().issue_cert("a.example", common_name="mes"))
    for credentials in (None, authority.credentials(), forged):
        assert codes(call(service, credentials, "new"), [*GUARDED, HEALTH]) == {"UNAVAILABLE"}
    assert codes(call(service, authority.member("mes")), GUARDED) == {"UNAUTHENTICATED"}
    member = call(service, authority.member("mes"), "new")
    assert member.ids() == []
    for path in GUARDED:
        assert status_of(member.channel, path, b"\xff", member.headers)[0] == "INVALID_ARGUMENT"
    assert status_of(member.channel, HEALTH, b"")[0] == "OK"


@pytest.mark.parametrize("proof", ["token", "certificate", "both"])
def test_jobs_and_request_ids_belong_to_the_name_or_else_the_subject(
    serve, call, authority, token_file, door, proof
):
    tokens = None if proof == "certificate" else Tokens(token_file)
    service = serve(access=Access(authority.tls(mutual=proof != "token"), tokens))
    subjects = ("mes", "mes", "erp") if proof == "certificate" else ("one", "two", "one")
    owner, renewed, other = (
        call(service, authority.member(subject), token)
        for subject, token in zip(subjects, ("old", "new", "other"), strict=True)
    )
    ended = owner.cancel(owner.submit(door, request_id="a", labels={"k": "v"}))
    running = owner.submit(door)
    assert renewed.submit(door, request_id="a") == ended

    for job in (ended, running):
        for act in (other.get, other.ended, other.cancel, other.delete):
            assert code_of(act, job) == "NOT_FOUND"
    assert (renewed.find("a"), code_of(other.find, "a")) == (ended, "NOT_FOUND")
    assert other.ids() == other.ids(labels={"k": "v"}) == []
    assert [other.submit(door, request_id="a", options={"seed": 1}).id] == other.ids()
    assert renewed.ids() == [running.id, ended.id]


def test_a_token_is_rotated_without_a_restart(serve, call, token_file, door):
    service = serve(access=Access(tokens=Tokens(token_file)))
    old, newest = call(service, token="old"), call(service, token="newest")
    job = old.submit(door)
    token_file.write_text("mes newest\na row that slipped\n")
    assert (code_of(old.ids), newest.ids()) == ("UNAUTHENTICATED", [job.id])
    token_file.unlink()
    assert (code_of(old.ids), newest.ids()) == ("UNAUTHENTICATED", [job.id])


def test_a_token_file_as_windows_saves_it(token_file):
    token_file.write_bytes("\ufeff# Werk 2\r\n\r\n  Montage-Süd\tabc= \r\n".encode())
    assert Tokens(token_file).name_of("bearer abc=") == "Montage-Süd"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"# none yet\n", "there is no token"),
        (b"s3cret\n", "row 1 is not NAME TOKEN"),
        (b"mes a\nthe erp s3cret\n", "row 2 is not NAME TOKEN"),
        (b"mes s3cret\nerp s3cret\n", "row 2 repeats the token of another name"),
        ("mes s3cret\n".encode("utf-16"), "row 1 is not NAME TOKEN, in UTF-8"),
    ],
)
def test_a_faulty_token_file_is_refused_without_quoting_it(token_file, content, cause):
    token_file.write_bytes(content)
    with pytest.raises(InputError, match=cause) as caught:
        Tokens(token_file)
    assert "s3cret" not in str(caught.value)


def test_faulty_tls_files_are_named(authority, tmp_path):
    trustme.CA().private_key_pem.write_to_path(other_key := tmp_path / "other")
    cases = {
        r"tls_cert: .* cannot be read": (tmp_path / "missing", authority.key),
        r"tls_cert: .* holds no certificate": (authority.key, authority.cert),
        r"tls_key: .* is not the key of": (authority.cert, other_key),
        r"tls_ca: .* holds no certificate": (authority.cert, authority.key, authority.key),
    }
    for cause, files in cases.items():
        with pytest.raises(InputError, match=cause):
            Tls(*files)


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs the openssl command")
@pytest.mark.parametrize(
    ("kind", "refused"),
    [
        ("ed25519", "an Ed25519 key"),
        ("ec -pkeyopt ec_paramgen_curve:P-521", "a P-521 key"),
        ("rsa-pss -pkeyopt rsa_keygen_bits:2048", "an RSA-PSS key"),
        ("ec -pkeyopt ec_paramgen_curve:P-384", None),
        ("rsa:2048", None),
    ],
)
def test_a_key_connects_or_is_refused_at_the_start(serve, tmp_path, kind, refused):
    cert, key = tmp_path / "cert", tmp_path / "key"
    making = f"openssl req -x509 -nodes -newkey {kind} -keyout key -out cert -subj /CN=mes"
    names = ["-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run([*making.split(), *names], cwd=tmp_path, check=True, capture_output=True)
    if refused:
        for side in (Tls, lambda *_: Client(tls_cert=cert, tls_key=key)):
            with pytest.raises(InputError, match=f"tls_cert: .* is for {refused} that gRPC"):
                side(cert, key)
    else:
        address = serve(access=Access(Tls(cert, key, cert))).address
        with Client(address, tls_ca=cert, tls_cert=cert, tls_key=key) as client:
            assert client.list() == []


def test_plain_tls_trusts_the_authorities_of_ssl_cert_file(serve, authority, monkeypatch):
    address = serve(access=Access(authority.tls(mutual=False))).address
    monkeypatch.delenv("GRPC_DEFAULT_SSL_ROOTS_FILE_PATH", raising=False)
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    with Client(address, tls=True, retry_for=0) as client, pytest.raises(ServerError):
        client.list()
    monkeypatch.setenv("SSL_CERT_FILE", str(authority.ca))
    with Client(address, tls=True) as client:
        assert client.list() == []
    monkeypatch.setenv("SSL_CERT_FILE", "gone.pem")
    with pytest.raises(InputError, match=r"SSL_CERT_FILE: gone\.pem cannot be read"):
        Client(address, tls=True)


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "192.0.2.1", "localhost.example"])
def test_beyond_loopback_it_takes_tls_and_a_way_to_authenticate(authority, token_file, host):
    """The guard alone, which opens no socket."""
    address, tokens, tls = Address(host, 1), Tokens(token_file), authority.tls(mutual=False)
    for access in (Access(), Access(tls), Access(tokens=tokens)):
        with pytest.raises(InputError, match="beyond loopback"):
            access.guard(address, "listen")
    for access in (Access(tls, tokens), Access(authority.tls(mutual=True)), Access(insecure=True)):
        access.guard(address, "listen")


@pytest.mark.parametrize("flag", ["--listen", "--http", "--metrics"])
def test_the_command_refuses_to_listen_beyond_loopback(command, flag):
    # The port is taken, so that nothing would be bound even if the guard were to fail.
    with socket.create_server(("127.0.0.1", 0)) as taken:
        places = {"--listen": "127.0.0.1:0", flag: f"0.0.0.0:{taken.getsockname()[1]}"}
        result = command("serve", *(word for pair in places.items() for word in pair))
    assert result.returncode == 2
    assert result.stderr.startswith(f"error: {flag}: 0.0.0.0:")
    assert "give --insecure" in result.stderr


def with_subject(authority, subject):
    """A certificate like trustme's, but with just this subject."""
    leaf = authority.own.issue_cert("b.example", "a.example", "::1", "mes@a.example")
    model = x509.load_pem_x509_certificate(leaf.cert_chain_pems[0].bytes())
    builder = x509.CertificateBuilder(
        model.issuer,
        x509.Name.from_rfc4514_string(subject, {"E": x509.NameOID.EMAIL_ADDRESS}),
        model.public_key(),
        model.serial_number,
        model.not_valid_before_utc,
        model.not_valid_after_utc,
        list(model.extensions),
    )
    key = serialization.load_pem_private_key(authority.own.private_key_pem.bytes(), None)
    pem = builder.sign(key, hashes.SHA256()).public_bytes(serialization.Encoding.PEM)
    return trustme.LeafCert(leaf.private_key_pem.bytes(), pem, [])


@pytest.mark.parametrize(
    "subject",
    [
        "E=mes@a.example,CN=mes,OU=Halle 2,O=Werk,STREET=Weg 1,L=Ulm,ST=BW,C=DE",
        "CN=mes+UID=7,2.5.4.4=Roth,2.5.4.42=Eva,2.5.4.5=12,DC=plant,DC=example",
        r"CN=\ Süd\, \"2\"\+3\;\<a=b\>\\\ ,O=\#1",
        "",
    ],
)
def test_a_certificate_owns_the_same_jobs_over_http(serve, call, authority, door, subject):
    service = serve(access=Access(authority.tls(mutual=True)), http=True)
    issued = with_subject(authority, subject)
    job = call(service, authority.credentials(issued)).submit(door)

    def over_http(certificate):
        trust = ssl.create_default_context(cafile=authority.ca)
        if certificate:
            certificate.configure_cert(trust)
        return post(service, "GetJob", {"id": job.id}, headers={}, tls=trust).status

    assert over_http(issued) == 200
    assert over_http(authority.own.issue_cert("a.example", common_name="erp")) == 404
    for stranger in (None, trustme.CA().issue_cert("a.example")):
        with pytest.raises(OSError):
            over_http(stranger)


def metrics_page(access):
    page = WebServer(Address("127.0.0.1", 0), "metrics", access.tls)
    page.start([metrics_route(access.tokens), *probe_routes(Health())])
    return closing(page)


def test_a_guarded_metrics_page_asks_what_the_calls_ask(authority, token_file):
    access = Access(authority.tls(mutual=False), Tokens(token_file))
    trust, statuses = ssl.create_default_context(cafile=authority.ca), []
    with metrics_page(access) as page:
        for path, token in (("/metrics", "wrong"), ("/metrics", "new"), ("/readyz", "wrong")):
            with closing(HTTPSConnection(*page.address, context=trust)) as connection:
                connection.request("GET", path, headers={"Authorization": f"Bearer {token}"})
                statuses.append(connection.getresponse().status)
    assert statuses == [401, 200, 503], "a probe needs no token, and this server is not warm"


def test_the_metrics_page_has_three_paths_and_answers_head_as_it_does_get(token_file):
    def ask(method, path):
        with socket.create_connection(page.address) as connection:
            connection.sendall(f"{method} {path} HTTP/1.0\r\n\r\n".encode())
            head, _, body = connection.makefile(newline="").read().partition("\r\n\r\n")
        return [row for row in head.splitlines() if not row.startswith("date")], body

    access = Access(tokens=Tokens(token_file))
    statuses = {"/healthz?x": 200, "/readyz": 503, "/metrics": 401, "/": 404, "/healthy": 404}
    with metrics_page(access) as page:
        for path, status in statuses.items():
            head, body = ask("GET", path)
            assert (int(head[0].split()[1]), bool(body)) == (status, True)
            assert ('www-authenticate: Bearer realm="taktline"' in head) == (status == 401)
            assert ask("HEAD", path) == (head, "")
