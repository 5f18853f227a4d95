"""The Python clients of a server, and the public functions that join several layers.

Start at `async_client`, where each call is written once; `client` runs the same calls without an
event loop. Their `requests` go through a `transport` over a `connection`. `attempts` says when a
failed call is made again, and `refusals` what it raises in the end.
`exporting` writes a line's integer program, and `reports` writes HTML pages, after `checking`.
"""
