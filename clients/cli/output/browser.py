"""Tells the user where a page is, and shows it in their browser."""

import subprocess
import sys
from pathlib import Path

from taktline.clients.cli import terminal

LAUNCH_SECONDS = 3
"""A launcher that still runs after so long is the browser itself, and is left running."""

_LAUNCHER = "import sys, webbrowser; sys.exit(not webbrowser.open(sys.argv[1]))"


def show_page(page: Path, open_it: bool) -> None:
    """Prints where the page is, and opens it in the browser if asked to."""
    terminal.tell(f"The report is in {page}")
    if open_it and not _opened(page):
        terminal.tell(f"No browser could be started. Open {page.resolve().as_uri()} in one.")


def show_address(url: str, private_folder: Path) -> None:
    """Opens a secret address by way of a private file, since other users can see a command line."""
    page = private_folder / "open.html"
    page.write_text(f'<!doctype html><meta http-equiv="refresh" content="0;url={url}">', "utf-8")
    if not _opened(page):
        terminal.tell("No browser could be started. Open the address above in one.")


def _opened(page: Path) -> bool:
    # In a process of its own, as a browser would print into the result and hold its pipe open.
    launcher = subprocess.Popen(
        [sys.executable, "-I", "-c", _LAUNCHER, page.resolve().as_uri()],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        return launcher.wait(LAUNCH_SECONDS) == 0
    except subprocess.TimeoutExpired:
        return True
