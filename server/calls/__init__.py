"""The service's calls, which know nothing of the protocol that brings them. Start at `service`.

A front describes each as a `call`. The `gate` lets it in, `counting` and `validation` refuse bad
requests, `call_search` runs a search within its `deadline`, and `job_calls` answers for the jobs.
"""
