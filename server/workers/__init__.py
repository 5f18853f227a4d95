"""Where a server's searches run. Start at `pool`, the interface of all three kinds.

`processes` are the server's own: `process` is its end of one, and `child` the other end. `cluster`
is Dask: `cluster_worker` is the server's end, and `dask_actor` the other. `in_process` has threads.
Every worker runs `solving`, and answers with `messages`.
"""
