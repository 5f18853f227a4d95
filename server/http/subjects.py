"""Names the holder of a client certificate in gRPC's words, so that it owns the same jobs."""

import re
from ipaddress import ip_address
from typing import Any

_SHORT_NAMES = {
    "commonName": "CN",
    "countryName": "C",
    "domainComponent": "DC",
    "givenName": "GN",
    "localityName": "L",
    "organizationName": "O",
    "organizationalUnitName": "OU",
    "stateOrProvinceName": "ST",
    "streetAddress": "street",
    "surname": "SN",
    "userId": "UID",
}


def holder_of(certificate: dict[str, Any]) -> str:
    """The subject as in RFC 2253, or else the alternative names, of what `getpeercert` gives."""
    parts = [
        "+".join(f"{_SHORT_NAMES.get(name, name)}={_escaped(text)}" for name, text in part[::-1])
        for part in certificate.get("subject", ())[::-1]
    ]
    if parts:
        return f"subject:{','.join(parts)}"
    names = sorted(
        str(ip_address(name)) if kind == "IP Address" else name
        for kind, name in certificate.get("subjectAltName", ())
        if kind in ("DNS", "email", "IP Address", "URI")
    )
    return f"names:{','.join(names)}" if names else ""


def _escaped(text: str) -> str:
    text = re.sub(r'[,+"\\<>;]|\A[# ]| \Z', r"\\\g<0>", text)
    return "".join(chr(byte) if 32 <= byte < 127 else f"\\{byte:02X}" for byte in text.encode())
