"""What `taktline serve` does."""

import time

from taktline.clients import terminal
from taktline.clients.interrupts import stop_request
from taktline.clients.local import local_solver
from taktline.server.address import Address
from taktline.server.listener import Server

WATCH_SECONDS = 0.1


def run(address: Address) -> None:
    solve = local_solver()
    with stop_request() as stop, Server(address, solve) as server:
        if not address.is_loopback:
            terminal.tell("warning: anyone who reaches this address can solve here, unencrypted.")
        terminal.show([f"listening on {server.address}"])
        while not stop.is_set():
            time.sleep(WATCH_SECONDS)
        terminal.tell("Stopping. Open solves return their best balance.")
