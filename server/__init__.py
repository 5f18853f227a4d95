"""The server. Start at `listener`, which puts the parts together.

`rpc` and `http` bring requests, `calls` answers them, and `jobs` keeps those that outlast their
call. Both run `searches` on `workers`. `security` says who may call, and `monitoring` what goes on.
"""
