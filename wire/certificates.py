"""Which keys gRPC's TLS can sign with. Given another, it only fails every handshake."""

import base64
import re
from collections.abc import Iterator
from pathlib import Path

from taktline.model.errors import Fault, InputError

# The object identifiers of algorithms and curves, as DER has them.
_ELLIPTIC_CURVE = "2a8648ce3d0201"
_USABLE = {"2a864886f70d010101": "RSA", "2a8648ce3d030107": "P-256", "2b81040022": "P-384"}
_UNUSABLE = {
    "2b6570": "an Ed25519 key",
    "2b6571": "an Ed448 key",
    "2b81040023": "a P-521 key",
    "2a864886f70d01010a": "an RSA-PSS key",
}
_VERSION_TAG = 0xA0
_KEY_FIELD = 5
"""After the serial number, the signature's algorithm, the issuer, the validity and the subject."""


def require_usable_key(cert: Path) -> None:
    """Raises `InputError` unless gRPC can use the key of a certificate that OpenSSL has read."""
    if (kind := _key_kind(cert.read_bytes())) not in _USABLE:
        message = (
            f"{cert} is for {_UNUSABLE.get(kind, 'a kind of key')} that gRPC cannot connect with. "
            f"Make a certificate for one of these: {', '.join(_USABLE.values())}."
        )
        raise InputError([Fault("tls_cert", message)])


def _key_kind(pem: bytes) -> str:
    """The first certificate's algorithm, or its curve if it has one. See RFC 5280, section 4.1."""
    der = base64.b64decode(re.findall(rb"BEGIN [A-Z0-9 ]*CERTIFICATE-----([^-]*)", pem)[0])
    signed = _first(_first(der))
    fields = [content for tag, content in _elements(signed) if tag != _VERSION_TAG]
    algorithm, *parameters = (content.hex() for _, content in _elements(_first(fields[_KEY_FIELD])))
    return parameters[0] if algorithm == _ELLIPTIC_CURVE else algorithm


def _first(der: bytes) -> bytes:
    return next(_elements(der))[1]


def _elements(der: bytes) -> Iterator[tuple[int, bytes]]:
    """The tag and the content of each."""
    while der:
        start, size = 2, der[1]
        if size > 127:
            start += size - 128
            size = int.from_bytes(der[2:start])
        yield der[0], der[start : start + size]
        der = der[start + size :]
