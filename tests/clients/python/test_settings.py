"""What a client refuses before it calls anybody."""

import pytest
import trustme
from cryptography.hazmat.primitives import serialization

from taktline import Client, InputError
from taktline.clients.python.connection import Connection


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    authority = trustme.CA()
    issued = authority.issue_cert("mes.example")
    issued.cert_chain_pems[0].write_to_path("cert")
    issued.private_key_pem.write_to_path("key")
    authority.private_key_pem.write_to_path("other")
    key = serialization.load_pem_private_key(issued.private_key_pem.bytes(), None)
    form = (serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8)
    locked = key.private_bytes(*form, serialization.BestAvailableEncryption(b"password"))
    (tmp_path / "locked").write_bytes(locked)
    (tmp_path / "empty").touch()


def fault(call, *arguments, **options):
    with pytest.raises(InputError) as caught:
        call(*arguments, **options)
    [fault] = caught.value.faults
    return str(fault)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"tls_ca": "gone"}, "tls_ca: gone cannot be read"),
        ({"tls_ca": "empty"}, "tls_ca: empty holds no certificate"),
        ({"tls_cert": "key", "tls_key": "cert"}, "tls_cert: key holds no certificate"),
        ({"tls_cert": "cert"}, "tls_key: is missing"),
        ({"tls_key": "key"}, "tls_cert: is missing"),
        ({"tls_cert": "cert", "tls_key": "other"}, "tls_key: other is not the key of cert"),
        ({"tls_cert": "cert", "tls_key": "locked"}, "tls_key: locked is not the key of cert"),
        ({"retry_for": float("nan")}, "retry_for: must be 0 or more"),
    ],
)
def test_a_setting_that_cannot_work_is_named(files, settings, expected):
    assert fault(Connection, "127.0.0.1:0", **settings).startswith(expected)


def test_a_token_leaves_the_machine_in_the_clear_only_when_told():
    """A `Connection` calls nobody until it is asked for a channel."""
    assert fault(Connection, "plant.example:1", token="sesame").startswith("tls: is needed")
    assert Connection("plant.example:1", token="sesame", insecure=True).route().headers
    assert Connection("plant.example:1", token="sesame", tls=True).route().headers
    assert Connection("localhost:1", token="sesame").route().headers


@pytest.mark.parametrize("token", ["mes sesame", "sesame\r\nx: y", "sesameé"])
def test_a_malformed_token_is_refused_and_not_shown(monkeypatch, token):
    monkeypatch.setenv("TAKTLINE_TOKEN", token)
    message = fault(Connection, "127.0.0.1:0")
    assert message.startswith("TAKTLINE_TOKEN: ")
    assert "sesame" not in message


def test_arguments_that_no_request_can_carry_are_named(door):
    with Client("127.0.0.1:0") as client:
        assert fault(client.submit, door, request_id="") == "request_id: must not be empty"
        assert fault(client.submit, door, labels={"shift": 2}) == "labels: must be text, not 2"
        assert fault(client.get, "\udcff").startswith("id: must be text")
        assert fault(client.list, states=["ready"]).startswith("states: must be among queued")
        assert fault(client.list, limit=0).startswith("limit: ")
        with pytest.raises(TypeError, match="time_limt"):
            client.submit(door, time_limt=1)
