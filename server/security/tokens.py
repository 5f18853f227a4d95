"""The token file: rows of `NAME TOKEN`. No message quotes a row, which may hold a secret."""

import hashlib
import re
import threading
from codecs import BOM_UTF8
from pathlib import Path

from taktline.model.errors import Fault, InputError
from taktline.server.monitoring import logs

_ROW = re.compile(r"(\S+)\s+([!-~]+)")


class Tokens:
    """Follows the file as it changes, so that rotating a token takes no restart."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock = threading.Lock()
        try:
            self._content: bytes | None = path.read_bytes()
        except OSError as error:
            message = f"{path} cannot be read: {str(error.strerror).lower()}."
            raise InputError([Fault("token_file", message)]) from None
        self._can_change = path.is_file()  # A pipe can be read only once.
        self._names, faults = _parse(self._content)
        if not self._names and not faults:
            faults = ["there is no token in it. Give rows of NAME TOKEN."]
        if faults:
            raise InputError(Fault("token_file", f"{path}: {fault}") for fault in faults)

    def name_of(self, authorization: str) -> str | None:
        """The name behind the value of an `authorization` header."""
        if self._can_change:
            with self._lock:
                self._refresh()
        return self._names.get(_digest(bearer_token_in(authorization)))

    def _refresh(self) -> None:
        try:
            content = self._path.read_bytes()
        except OSError as error:
            if self._content is not None:
                logs.error("token file unreadable, so its last tokens hold", cause=error.strerror)
            self._content = None
            return
        if content != self._content:
            # The good rows count even so: a slip in one row must not keep a withdrawn token alive.
            self._content, (self._names, faults) = content, _parse(content)
            report = logs.error if faults else logs.info
            report("token file read again", tokens=len(self._names), faults=faults)


def bearer_token_in(authorization: str) -> bytes:
    """The token in the value of an `authorization` header, or nothing if it holds none."""
    scheme, _, token = authorization.partition(" ")
    return token.strip().encode(errors="replace") if scheme.lower() == "bearer" else b""


def _parse(content: bytes) -> tuple[dict[bytes, str], list[str]]:
    """The name for each token's digest, and what is wrong with the other rows."""
    names: dict[bytes, str] = {}
    shared, faults = set(), []
    for number, raw in enumerate(content.removeprefix(BOM_UTF8).splitlines(), 1):
        row = raw.decode(errors="replace").strip()
        if not row or row.startswith("#"):
            continue
        match = _ROW.fullmatch(row)
        if not match or "\N{REPLACEMENT CHARACTER}" in row:
            faults.append(f"row {number} is not NAME TOKEN, in UTF-8 and with an ASCII token.")
        elif names.setdefault(digest := _digest(match[2].encode()), match[1]) != match[1]:
            faults.append(f"row {number} repeats the token of another name.")
            shared.add(digest)
    return {digest: name for digest, name in names.items() if digest not in shared}, faults


def _digest(token: bytes) -> bytes:
    """Looking up a digest takes a time that says nothing of the token."""
    return hashlib.sha256(token).digest()
