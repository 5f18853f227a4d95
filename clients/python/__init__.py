"""The Python clients of a server, and the public functions that join several layers.

Start at `client`; `async_client` is the same for asyncio. Each makes its calls through its
`transport`. Both stand on `connection` and `credentials`, on `requests` and `streams`, and on
`attempts` and `refusals` for failed calls.
`exporting` writes a line's integer program, and `reports` writes HTML pages, after `checking`.
"""
