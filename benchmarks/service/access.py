"""Every call, with a token or a certificate that is wrong or missing."""

import secrets
from pathlib import Path

import trustme

from benchmarks.service.finding import Finding
from benchmarks.service.lab import Lab, Server
from benchmarks.service.raw_calls import HEALTH, REFLECTION, SERVICE, path_of, status_of
from taktline.clients.python.connection import Settings

NO_HANDSHAKE = "UNAVAILABLE"
NO_ENTRY = "UNAUTHENTICATED"


def wrong_credentials(lab: Lab, finding: Finding) -> None:
    server, member, token = secured(lab)
    trusting = Settings(tls_ca=member["tls_ca"])
    stranger = trusting | _issue(trustme.CA(), "stranger.example", lab.folder)
    callers = {
        "no token": (member, None, NO_ENTRY),
        "a wrong token": (member, secrets.token_hex(), NO_ENTRY),
        "half the token": (member, token[: len(token) // 2], NO_ENTRY),
        "no certificate": (trusting, token, NO_HANDSHAKE),
        "a stranger's certificate": (stranger, token, NO_HANDSHAKE),
        "no TLS": (Settings(), token, NO_HANDSHAKE),
    }
    paths = [*(path_of(method.name) for method in SERVICE.methods), REFLECTION]
    refusals = 0
    for caller, (settings, given, expected) in callers.items():
        for path in paths:
            code, _ = status_of(lab.channel(server, **settings), path, b"", _bearing(given))
            finding.require(code == expected, f"{path} with {caller} gave {code}")
            refusals += code == expected

    # Otherwise a server that refused everybody would pass.
    channel = lab.channel(server, **member)
    for path in paths:
        code, _ = status_of(channel, path, b"", _bearing(token))
        finding.require(code not in (NO_ENTRY, NO_HANDSHAKE), f"{path} refused a member")
    finding.require(status_of(channel, HEALTH, b"")[0] == "OK", "health wants a token")
    finding.require(token[:16] not in server.program.printed(), "the log shows the token")
    finding.figures.append(f"{len(paths)} calls in {len(callers)} wrong ways: {refusals} refused")


def secured(lab: Lab, *flags: object) -> tuple[Server, Settings, str]:
    """A server that wants a certificate and a token, with the files and the token that will do."""
    authority, token = trustme.CA(), secrets.token_hex()
    ca, tokens = lab.folder / "ca.pem", lab.folder / "tokens"
    authority.cert_pem.write_to_path(ca)
    tokens.write_text(f"mes {token}\n")
    own = _issue(authority, "127.0.0.1", lab.folder)
    tls = ("--tls-cert", own["tls_cert"], "--tls-key", own["tls_key"], "--tls-ca", ca)
    server = lab.serve(*tls, "--token-file", tokens, "--processes", 1, *flags)
    return server, Settings(tls_ca=ca) | _issue(authority, "mes.example", lab.folder), token


def _issue(authority: trustme.CA, name: str, folder: Path) -> Settings:
    """A certificate and its key, as files."""
    issued = authority.issue_cert(name, common_name=name)
    cert, key = folder / f"{name}.pem", folder / f"{name}.key"
    issued.cert_chain_pems[0].write_to_path(cert)
    issued.private_key_pem.write_to_path(key)
    return Settings(tls_cert=cert, tls_key=key)


def _bearing(token: str | None) -> list[tuple[str, str]]:
    return [("authorization", f"Bearer {token}")] if token else []
