"""What users call: `python` has the clients of a server, and `cli` the command line."""
