"""The server's certificate, and the authority that vouches for its clients."""

import ssl
from pathlib import Path

from taktline.wire.certificates import read_certificates, read_key_pair


class Tls:
    """The checked contents of the server's PEM files, and an `ssl` context that serves them."""

    def __init__(self, cert: Path | None, key: Path | None, ca: Path | None = None) -> None:
        self.context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.key_pair = read_key_pair(cert, key, self.context)
        self.authority = read_certificates(ca, "tls_ca", self.context) if ca else None
        self.asks_for_certificates = ca is not None
        if ca:
            self.context.verify_mode = ssl.CERT_REQUIRED
