"""How a server on loopback hands a token to the clients of its own user, and to nobody else.

The token is new with each run, and lies in a file that is named for the exact address. The server
locks that file for as long as it holds the address. A client takes only a locked file, so whoever
gets the port later is sent nothing, and could do nothing with an old token.
"""

import socket
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from platformdirs import user_state_path

from taktline.wire.address import Address


def token_file(address: Address) -> Path:
    """Where the token of this user's server at an IP address and port is kept."""
    # Several machines may share a home folder. A Mac changes its name with its network.
    machine = "mac" if sys.platform == "darwin" else socket.gethostname()
    return user_state_path("taktline") / "tokens" / f"{machine}-{address.host}-{address.port}"


@contextmanager
def published(address: Address, token: str) -> Iterator[None]:
    """Offers the token of the server that has bound the address. Raises `OSError` if it cannot."""
    import fcntl  # Windows lacks it, and runs no server.

    path = token_file(address)
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False) as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX)
            print(token, file=file, flush=True)
            Path(file.name).replace(path)
        finally:
            Path(file.name).unlink(missing_ok=True)
        try:
            yield
        finally:
            with suppress(OSError):
                if path.read_text().strip() == token:  # The next server may have the port by now.
                    path.unlink()


def own_server(address: Address) -> tuple[Address, str] | None:
    """The IP address and the token of this user's server at the address, if one runs there."""
    for each in address.on_loopback:
        with suppress(OSError, ImportError, RuntimeError), token_file(each).open() as file:
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
            except BlockingIOError:
                return each, file.read().strip()
    return None
