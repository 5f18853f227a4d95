"""The gRPC server. Start at `listener`, which puts the parts together.

`rpc` speaks gRPC, `calls` answers requests, and `jobs` keeps those that outlast their call. Both
run `searches` on `workers`. `security` says who may call, and `monitoring` what goes on.
"""
