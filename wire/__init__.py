"""What client and server share, so that neither imports the other.

`address` reads HOST:PORT, `channel` has the gRPC settings, `options` puts the keywords of a solve
into a request, and `error_details` puts faults into a status. `background` turns a solve into a
stream of incumbents. `certificates` reads TLS files, and `private_token` lets a user's clients
find the token of that user's server.
"""
