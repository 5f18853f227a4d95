"""What a command that searches in this process says of the one-time compile."""

from taktline.clients import terminal


def announce_compile() -> None:
    """Says why the command is about to wait."""
    terminal.tell("Compiling the search. This happens once, and takes under a minute.")
