"""The `taktline` command, and `python -m taktline`."""

from taktline.clients.cli import main

__all__ = ["main"]

if __name__ == "__main__":
    main()
