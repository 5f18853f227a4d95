"""Where a server listens."""

import ipaddress
import re
from typing import NamedTuple, Self

from taktline.model.errors import Fault, InputError

DEFAULT_ADDRESS = "127.0.0.1:50051"


class Address(NamedTuple):
    """A host and a port, written as HOST:PORT."""

    host: str
    """A name or an IP address; IPv6 without its brackets."""
    port: int

    @classmethod
    def parse(cls, text: str, place: str) -> Self:
        """Reads HOST:PORT. Raises `InputError` at `place`, the argument that the text came from."""
        match = re.fullmatch(r"(?:([\w.-]+)|\[([\w:.%]+)\]):([0-9]{1,5})", text, re.ASCII)
        if not match or int(match[3]) > 65535:
            message = f'"{text}" is not an address. Give HOST:PORT, such as {DEFAULT_ADDRESS}.'
            raise InputError([Fault(place, message)])
        return cls(match[1] or match[2], int(match[3]))

    @property
    def on_loopback(self) -> list[Self]:
        """The loopback IP addresses that the host stands for, if any, each with the port."""
        if self.host.lower() == "localhost":
            return [self._replace(host="127.0.0.1"), self._replace(host="::1")]
        try:
            ip = ipaddress.ip_address(self.host)
        except ValueError:
            return []
        return [self._replace(host=str(ip))] if ip.is_loopback else []

    @property
    def is_loopback(self) -> bool:
        """Whether only this machine can reach the address."""
        return bool(self.on_loopback)

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"
