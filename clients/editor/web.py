"""Serves the editor's page to its own user, and to no other user or web page.

Every address begins with a secret, as loopback is open to all users of a machine. The checks of
`Host` and `Origin` keep out pages that a browser has loaded from elsewhere.
"""

import gc
import json
import secrets
from collections.abc import Callable
from functools import cache
from pathlib import Path
from threading import Thread
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.types import Receive, Scope, Send

from taktline.clients.editor import commands
from taktline.clients.editor.commands.opening import keep_copy
from taktline.clients.editor.editing.crew import posts_for
from taktline.clients.editor.editing.targets import targets
from taktline.clients.editor.editor import Editor
from taktline.clients.editor.views.look import Look
from taktline.clients.editor.views.page import Page
from taktline.clients.editor.views.templates import ASSETS
from taktline.clients.python.checking import check_valid_line, checked_glance
from taktline.formats.files.limits import MOST_BYTES
from taktline.model.errors import InputError
from taktline.report import rendering
from taktline.report.balance.violations import sentence
from taktline.report.solution_page import solution_page
from taktline.solver.garbage import collection_paused
from taktline.solver.warm_up import warm_up
from taktline.v1.solution_pb2 import CheckResult
from taktline.wire.address import Address

_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Cross-Origin-Resource-Policy": "same-origin",
}
_POLICY = (
    "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; "
    "style-src 'self' 'unsafe-inline'; script-src 'self'; connect-src 'self'"
)


class EditorSite:
    """The ASGI application of one editor."""

    def __init__(self, editor: Editor) -> None:
        self.secret = secrets.token_urlsafe(24)
        self._editor, self._page = editor, Page(editor)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        response = await self._answer(Request(scope, receive))
        response.headers.update(_HEADERS)
        await response(scope, receive, send)

    async def _answer(self, request: Request) -> Response:
        secret, slash, name = request.scope["path"].removeprefix("/").partition("/")
        if not (secrets.compare_digest(secret.encode(), self.secret.encode()) and slash):
            return PlainTextResponse("Use the whole address that the editor printed.", 403)
        host = request.headers.get("host", "")
        if not _is_loopback(host) or request.headers.get("origin") not in (None, f"http://{host}"):
            return PlainTextResponse("The editor answers only its own page.", 403)
        if request.method == "GET":
            return await run_in_threadpool(self._get, name)
        calls: dict[str, Callable[..., object]] = {
            "view": self._view,
            "targets": self._targets,
            "posts": self._posts,
        }
        if request.method != "POST" or name not in (*calls, "upload"):
            return PlainTextResponse("There is no such call.", 404)
        length = request.headers.get("content-length", "")
        if not length.isdecimal() or int(length) > MOST_BYTES:
            return PlainTextResponse(f"A file may have at most {MOST_BYTES >> 20} MiB.", 413)
        body = await request.body()
        if name == "upload":
            file_name = request.query_params.get("name", "")
            try:
                path = await run_in_threadpool(keep_copy, self._editor, file_name, body)
            except OSError as error:
                return PlainTextResponse(f"The file could not be kept: {error.strerror}.", 507)
            return JSONResponse({"path": str(path)})
        return JSONResponse(await run_in_threadpool(calls[name], **json.loads(body)))

    def _get(self, name: str) -> Response:
        if name == "report":
            return self._report()
        if name not in (assets := _assets()):
            return PlainTextResponse("There is no such page.", 404)
        content, kind = assets[name]
        return Response(content, media_type=kind, headers={"Content-Security-Policy": _POLICY})

    def _view(
        self, look: dict[str, Any], have: list[str], version: str, do: Any = None, poll: Any = False
    ) -> dict[str, Any]:
        """Runs any command, and draws what the tab then shows."""
        with self._editor.lock:
            if poll and version == self._editor.version:
                _warm_up_once()
                return {}
            if do:
                look |= commands.perform(self._editor, do["name"], do["arguments"], version) or {}
            with collection_paused():
                return self._page.drawn(Look(**look), set(have))

    def _targets(self, tasks: list[int], stations: list[str], version: str) -> list[object]:
        """It runs outside the lock and gives way to a drop, since a board never changes."""
        editor, answers = self._editor, list[object]()
        with editor.lock:
            if version != editor.version or not (board := editor.step.board).line.cycle:
                return answers
        held = board.with_chains(board.line.columns.listed[row] for row in tasks)
        for spot, answer, reason in targets(board, held, stations):
            with editor.lock:
                if version != editor.version:
                    break
            answers.append([spot.station, spot.worker, answer, sentence(reason)])
        return answers

    def _posts(self, person: int, version: str) -> list[object]:
        with self._editor.lock:
            if version != self._editor.version:
                return []
            board = self._editor.step.board
        found = posts_for(board, board.line.message.people[person].id)
        return [[spot.station, spot.worker, answer] for spot, answer, _ in found]

    def _report(self) -> Response:
        with self._editor.lock:
            if not (step := self._editor.draft and self._editor.draft.step):
                return PlainTextResponse("Open a line first.", 404)
        line, solution = step.board.line, step.solution()
        verdict = check_valid_line(line, solution) if step.board.assigned else CheckResult()
        return HTMLResponse(
            solution_page(
                line, solution, verdict, simulated=checked_glance(line, solution, verdict)
            )
        )


def _is_loopback(host: str) -> bool:
    try:
        return Address.parse(host, "").is_loopback
    except InputError:
        return False


@cache
def _warm_up_once() -> None:
    """Loads the kernels when the page has first been drawn and is idle."""

    def load() -> None:
        warm_up()
        gc.collect()
        gc.freeze()  # Otherwise every few drops would wait 100 ms for a look at all the modules.

    Thread(target=load, name="warm-up", daemon=True).start()


@cache
def _assets() -> dict[str, tuple[str, str]]:
    """The content and the media type of each file that the page loads, by its name."""

    def text(path: Path) -> str:
        return path.read_text("utf-8")

    styles = [
        *(rendering.ASSETS / name for name in rendering.STYLES),
        *sorted(ASSETS.glob("*.css")),
    ]
    scripts = [rendering.ASSETS / "arrows.js", *ASSETS.glob("*.js")]
    return {
        "": (text(ASSETS / "frame.html"), "text/html"),
        "style.css": ("\n".join(map(text, styles)), "text/css"),
        **{path.name: (text(path), "text/javascript") for path in scripts},
    }
