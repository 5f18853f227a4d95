"""`taktline edit`."""

from pathlib import Path

from taktline.clients.cli import terminal
from taktline.clients.cli.flags.declaring import argument, env_flag, flag, switch
from taktline.clients.cli.flags.line import LineFlags


def edit(
    line_flags: LineFlags,
    line_file: Path | None = argument("[LINE]", "A table, a workbook or JSON.", None),
    current: Path | None = flag("BALANCE", "Today's balance.", "--from"),
    listen: str = flag(
        "HOST:PORT", "On loopback. Port 0 takes any free port.", default="127.0.0.1:0"
    ),
    no_open: bool = switch("Start no browser."),
    data: Path | None = env_flag("DIR", "Where drafts are kept. Your data folder unless given."),
) -> None:
    """Change a balance on screen, in your browser.

    It prints its address first, and runs until Ctrl-C. Every change is kept as a draft.
    """
    from platformdirs import user_data_path

    from taktline.clients.cli.output.browser import show_address
    from taktline.clients.editor.drafts import Drafts
    from taktline.clients.editor.editor import Editor
    from taktline.clients.editor.serving import EditorServer
    from taktline.solver.garbage import collection_paused
    from taktline.wire.address import Address

    address, keywords = Address.parse(listen, "listen"), line_flags.given()
    editor = Editor(Drafts((data or user_data_path("taktline")) / "editor"), Path.cwd())
    server = EditorServer(editor, address)
    if path := line_file or current:
        with editor.taking_notes(), collection_paused():
            editor.open(path, keywords, str(current.resolve()) if current else "")
    terminal.show([server.url])
    terminal.tell("The editor runs until you press Ctrl-C. Its address is for you alone.")
    if not no_open:
        show_address(server.url, editor.drafts.folder)
    server.run()
