"""A client's certificates and token. gRPC would take bad ones, and only fail to connect."""

import os
import re
import ssl
from pathlib import Path

import grpc

from taktline.model.errors import Fault, InputError
from taktline.wire.certificates import require_usable_key

TOKEN_VARIABLE = "TAKTLINE_TOKEN"
ROOTS_VARIABLE = "SSL_CERT_FILE"
GRPC_ROOTS_VARIABLE = "GRPC_DEFAULT_SSL_ROOTS_FILE_PATH"
"""gRPC reads this one itself, and it wins."""

File = str | os.PathLike[str]


def tls_credentials(
    ca: File | None, cert: File | None, key: File | None
) -> grpc.ChannelCredentials:
    """Reads and checks the PEM files. Without `ca`, those of `SSL_CERT_FILE` are trusted, or else
    the public authorities."""
    place = "tls_ca"
    if ca is None and not os.environ.get(GRPC_ROOTS_VARIABLE):
        place, ca = ROOTS_VARIABLE, os.environ.get(ROOTS_VARIABLE) or None
    authorities, chain, secret = _read(ca, place), _read(cert, "tls_cert"), _read(key, "tls_key")
    if ca is not None:
        _require_certificates(ca, place)
    if cert is not None:
        _require_certificates(cert, "tls_cert")
        _require_key_of(cert, key)
        require_usable_key(Path(cert))
    elif key is not None:
        raise InputError([Fault("tls_cert", "is missing. A key goes with a certificate.")])
    return grpc.ssl_channel_credentials(authorities, secret, chain)


def bearer_token(given: str | None) -> str:
    """The one given, or else the environment's. Empty for none."""
    token = (os.environ.get(TOKEN_VARIABLE, "") if given is None else given).strip()
    if not re.fullmatch(r"[!-~]*", token):
        place = TOKEN_VARIABLE if given is None else "token"
        message = "must be one word of printable ASCII. Give the token alone, without its name."
        raise InputError([Fault(place, message)])
    return token


def _read(file: File | None, place: str) -> bytes | None:
    try:
        return None if file is None else Path(file).read_bytes()
    except OSError as error:
        raise InputError([Fault(place, f"{file} cannot be read: {error.strerror}.")]) from None


def _require_certificates(file: File, place: str) -> None:
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(file)
    except ssl.SSLError:
        raise InputError([Fault(place, f"{file} holds no certificate in PEM form.")]) from None


def _require_key_of(cert: File, key: File | None) -> None:
    if key is None:
        raise InputError([Fault("tls_key", "is missing. A certificate goes with its key.")])
    try:
        # Without a password, OpenSSL would ask for one at the terminal.
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_cert_chain(cert, key, password="")
    except ssl.SSLError:
        message = f"{key} is not the key of {cert}, in PEM form and without a password."
        raise InputError([Fault("tls_key", message)]) from None
