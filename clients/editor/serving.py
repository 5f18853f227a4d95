"""Runs the editor's web server on loopback."""

import os
import socket

import uvicorn

from taktline.clients.editor.editor import Editor
from taktline.clients.editor.web import EditorSite
from taktline.model.errors import Fault, InputError
from taktline.wire.address import Address


class EditorServer:
    """Listens from the moment that it is made, and answers while `run` runs."""

    def __init__(self, editor: Editor, address: Address) -> None:
        if not address.is_loopback:
            message = "the editor can read and write your files, so it listens on loopback only."
            raise InputError([Fault("listen", f"{message} From another machine, use ssh -L.")])
        family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
        try:
            self._socket = socket.create_server(address, family=family)
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error
            raise InputError([Fault("listen", f"cannot listen on {address}: {cause}.")]) from None
        # Without this, each answer of two parts would wait 40 ms for the browser's acknowledgement.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        site = EditorSite(editor)
        self.url = f"http://{address._replace(port=self._socket.getsockname()[1])}/{site.secret}/"
        # An access log would hold the secret.
        config = uvicorn.Config(site, lifespan="off", ws="none", log_config=None, access_log=False)
        config.timeout_graceful_shutdown = 2
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        """Serves until Ctrl-C, or until `stop` is called."""
        self._server.run([self._socket])

    def stop(self) -> None:
        """Makes `run` return. Any thread may call it."""
        self._server.should_exit = True
