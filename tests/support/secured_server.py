"""`taktline serve` as a plant would run it, behind TLS and a token."""

import secrets

import trustme


def secured(env):
    """A server that wants a certificate and a token, with the files and the token that will do."""
    authority, token = trustme.CA(), secrets.token_hex()
    ca, tokens = env.folder / "ca.pem", env.folder / "tokens"
    authority.cert_pem.write_to_path(ca)
    tokens.write_text(f"mes {token}\n")
    own = _issue(authority, "127.0.0.1", env.folder)
    tls = ("--tls-cert", own["tls_cert"], "--tls-key", own["tls_key"], "--tls-ca", ca)
    workers = ("--processes", 1, "--spare-processes", 0)
    server = env.serve(*tls, "--token-file", tokens, *workers)
    return server, {"tls_ca": ca} | _issue(authority, "mes.example", env.folder), token


def _issue(authority, name, folder):
    """A certificate and its key, as files."""
    issued = authority.issue_cert(name, common_name=name)
    cert, key = folder / f"{name}.pem", folder / f"{name}.key"
    issued.cert_chain_pems[0].write_to_path(cert)
    issued.private_key_pem.write_to_path(key)
    return {"tls_cert": cert, "tls_key": key}
