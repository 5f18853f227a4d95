"""Answers gRPC calls. Each passes the `interceptor`, and goes to `servicer` or `job_servicer`.

The interceptor has `receiving` and `counting` for the request, `tracing` for the headers, and
`statuses` and `record` for the end. `validation` refuses bad requests, `call_search` runs a search
within its `deadline`, and `checking` runs checks.
"""
