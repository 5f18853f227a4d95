"""The `taktline` command, and `python -m taktline`."""

from taktline.clients.cli.app import main

__all__ = ["main"]

if __name__ == "__main__":
    main()
