"""Answers gRPC calls. Each passes the `interceptor`, and goes to `servicer` or `job_servicer`.

`validation` refuses bad requests, `deadline` fits a search into a call, and `checking` runs checks.
"""
