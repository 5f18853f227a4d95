"""Every call, with a token or a certificate that is wrong or missing."""

import secrets
from pathlib import Path

import trustme

from benchmarks.service.environment import ServerProcess, TrialEnvironment
from benchmarks.service.raw_calls import HEALTH, REFLECTION, SERVICE, path_of, status_of
from benchmarks.service.result import TrialResult
from taktline.clients.python.connection import Settings

NO_HANDSHAKE = "UNAVAILABLE"
NOT_ADMITTED = "UNAUTHENTICATED"


def wrong_credentials(env: TrialEnvironment, result: TrialResult) -> None:
    """Checks that every call refuses wrong credentials, and takes the right ones."""
    server, member, token = secured(env)
    trusting = Settings(tls_ca=member["tls_ca"])
    stranger = trusting | _issue(trustme.CA(), "stranger.example", env.folder)
    callers = {
        "no token": (member, None, NOT_ADMITTED),
        "a wrong token": (member, secrets.token_hex(), NOT_ADMITTED),
        "half the token": (member, token[: len(token) // 2], NOT_ADMITTED),
        "no certificate": (trusting, token, NO_HANDSHAKE),
        "a stranger's certificate": (stranger, token, NO_HANDSHAKE),
        "no TLS": (Settings(), token, NO_HANDSHAKE),
    }
    paths = [*(path_of(method.name) for method in SERVICE.methods), REFLECTION]
    refusals = 0
    for caller, (settings, given, expected) in callers.items():
        for path in paths:
            code, _ = status_of(env.channel(server, **settings), path, b"", _bearing(given))
            result.require(code == expected, f"{path} with {caller} gave {code}")
            refusals += code == expected

    # Otherwise a server that refused everybody would pass.
    channel = env.channel(server, **member)
    for path in paths:
        code, _ = status_of(channel, path, b"", _bearing(token))
        result.require(code not in (NOT_ADMITTED, NO_HANDSHAKE), f"{path} refused a member")
    result.require(status_of(channel, HEALTH, b"")[0] == "OK", "health wants a token")
    result.require(token[:16] not in server.program.printed(), "the log shows the token")
    result.figures.append(f"{len(paths)} calls in {len(callers)} wrong ways: {refusals} refused")


def secured(env: TrialEnvironment, *flags: object) -> tuple[ServerProcess, Settings, str]:
    """A server that wants a certificate and a token, with the files and the token that will do."""
    authority, token = trustme.CA(), secrets.token_hex()
    ca, tokens = env.folder / "ca.pem", env.folder / "tokens"
    authority.cert_pem.write_to_path(ca)
    tokens.write_text(f"mes {token}\n")
    own = _issue(authority, "127.0.0.1", env.folder)
    tls = ("--tls-cert", own["tls_cert"], "--tls-key", own["tls_key"], "--tls-ca", ca)
    workers = ("--processes", 1, "--spare-processes", 0)
    server = env.serve(*tls, "--token-file", tokens, *workers, *flags)
    return server, Settings(tls_ca=ca) | _issue(authority, "mes.example", env.folder), token


def _issue(authority: trustme.CA, name: str, folder: Path) -> Settings:
    """A certificate and its key, as files."""
    issued = authority.issue_cert(name, common_name=name)
    cert, key = folder / f"{name}.pem", folder / f"{name}.key"
    issued.cert_chain_pems[0].write_to_path(cert)
    issued.private_key_pem.write_to_path(key)
    return Settings(tls_cert=cert, tls_key=key)


def _bearing(token: str | None) -> list[tuple[str, str]]:
    return [("authorization", f"Bearer {token}")] if token else []
