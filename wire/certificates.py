"""Reads and checks PEM files. Given a bad one, gRPC would only fail to bind or to connect."""

import base64
import os
import re
import ssl
from pathlib import Path
from typing import NoReturn

from taktline.model.errors import Fault, InputError

File = str | os.PathLike[str]

# The object identifiers of algorithms and curves, as DER has them. The usable ones stand in a
# certificate only for its own key, since a signature has other identifiers.
_USABLE = {
    "RSA": "06092a864886f70d010101",
    "P-256": "06082a8648ce3d030107",
    "P-384": "06052b81040022",
}
_UNUSABLE = {
    "a P-521 key": "06052b81040023",
    "an Ed25519 key": "06032b657003",
    "an Ed448 key": "06032b657103",
    "an RSA-PSS key": "06092a864886f70d01010a",
    "a kind of key": "",
}


def read_certificates(file: File, place: str, trusting: ssl.SSLContext | None = None) -> bytes:
    """The content of a file of certificates. Any given context trusts them from now on."""
    content = _read(file, place)
    try:
        (trusting or ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)).load_verify_locations(file)
    except OSError:
        _refuse(place, f"{file} holds no certificate in PEM form.")
    return content


def read_key_pair(
    cert: File | None, key: File | None, context: ssl.SSLContext
) -> tuple[bytes, bytes]:
    """The contents of a key and of its certificate chain, which the context is given too."""
    if cert is None or key is None:
        place = "tls_cert" if cert is None else "tls_key"
        _refuse(place, "is missing. Give both a certificate and its key.")
    chain, secret = read_certificates(cert, "tls_cert"), _read(key, "tls_key")
    try:
        # Without a password, OpenSSL would ask for one at the terminal.
        context.load_cert_chain(cert, key, password="")
    except OSError:
        _refuse("tls_key", f"{key} is not the key of {cert}, in PEM form and without a password.")
    der = base64.b64decode(re.findall(rb"BEGIN [A-Z0-9 ]*CERTIFICATE-----([^-]*)", chain)[0])
    if not any(bytes.fromhex(mark) in der for mark in _USABLE.values()):
        kind = next(kind for kind, mark in _UNUSABLE.items() if bytes.fromhex(mark) in der)
        advice = f"Make a certificate for one of these: {', '.join(_USABLE)}."
        _refuse("tls_cert", f"{cert} is for {kind} that gRPC cannot connect with. {advice}")
    return secret, chain


def _read(file: File, place: str) -> bytes:
    try:
        return Path(file).read_bytes()
    except OSError as error:
        _refuse(place, f"{file} cannot be read: {str(error.strerror).lower()}.")


def _refuse(place: str, message: str) -> NoReturn:
    raise InputError([Fault(place, message)]) from None
