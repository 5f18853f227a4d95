"""The HTTP front. A `web_server` offers the service's `json_calls`, or the `probes` and metrics.

`subjects` names the holder of a client certificate as gRPC does.
"""
