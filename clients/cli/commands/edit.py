"""`taktline edit`."""

from pathlib import Path
from typing import Annotated

import typer

from taktline.clients.cli import terminal
from taktline.clients.cli.flags.line import LineFlags


def edit(
    line_flags: LineFlags,
    line_file: Annotated[
        Path | None,
        typer.Argument(metavar="[LINE]", readable=False, help="A table, a workbook or JSON."),
    ] = None,
    current: Annotated[
        Path | None,
        typer.Option("--from", metavar="BALANCE", readable=False, help="Today's balance."),
    ] = None,
    listen: Annotated[
        str, typer.Option(metavar="HOST:PORT", help="On loopback. Port 0 takes any free port.")
    ] = "127.0.0.1:0",
    no_open: Annotated[bool, typer.Option("--no-open", help="Start no browser.")] = False,
    data: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            envvar="TAKTLINE_DATA",
            help="Where drafts are kept. Your data folder unless given.",
        ),
    ] = None,
) -> None:
    """Change a balance on screen, in your browser.

    It prints its address first, and runs until Ctrl-C. Every change is kept as a draft.
    """
    from platformdirs import user_data_path

    from taktline.clients.cli.output.browser import show_address
    from taktline.clients.editor.drafts import Drafts
    from taktline.clients.editor.editor import Editor
    from taktline.clients.editor.serving import EditorServer
    from taktline.wire.address import Address

    address, keywords = Address.parse(listen, "listen"), line_flags.given()
    editor = Editor(Drafts((data or user_data_path("taktline")) / "editor"), Path.cwd())
    server = EditorServer(editor, address)
    terminal.show([server.url])
    if path := line_file or current:
        editor.open(path, keywords, str(current.resolve()) if current else "")
    terminal.tell("The editor runs until you press Ctrl-C. Its address is for you alone.")
    if not no_open:
        show_address(server.url, editor.drafts.folder)
    server.run()
