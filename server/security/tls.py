"""The server's certificate, and the authority that vouches for its clients."""

import ssl
from pathlib import Path
from typing import NoReturn

import grpc

from taktline.model.errors import Fault, InputError
from taktline.wire.certificates import require_usable_key


class Tls:
    """Tries the files with Python's `ssl` first: gRPC would only say that it cannot bind."""

    def __init__(self, cert: Path, key: Path, ca: Path | None = None) -> None:
        chain, secret = _pem(cert, "tls_cert", "CERTIFICATE"), _pem(key, "tls_key", "PRIVATE KEY")
        authority = _pem(ca, "tls_ca", "CERTIFICATE") if ca else None
        self.asks_for_certificates = authority is not None
        self.context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        try:
            self.context.load_cert_chain(
                cert, key, lambda: _refuse("tls_key", f"{key} is encrypted. Give a plain key.")
            )
        except OSError:
            _refuse("tls_key", f"{key} is not the key of {cert}, or one of them is damaged.")
        require_usable_key(cert)
        if ca:
            self.context.verify_mode = ssl.CERT_REQUIRED
            try:
                self.context.load_verify_locations(ca)
            except OSError:
                _refuse("tls_ca", f"{ca} is damaged.")
        self.credentials = grpc.ssl_server_credentials(
            [(secret, chain)], authority, require_client_auth=self.asks_for_certificates
        )


def _pem(path: Path, place: str, kind: str) -> bytes:
    try:
        content = path.read_bytes()
    except OSError as error:
        _refuse(place, f"{path} cannot be read: {str(error.strerror).lower()}.")
    if f"{kind}-----".encode() not in content:
        _refuse(place, f"{path} holds no {kind.lower()} in PEM form.")
    return content


def _refuse(place: str, message: str) -> NoReturn:
    raise InputError([Fault(place, message)]) from None
