"""Where the kernels' machine code is kept. Asking that does not load numba."""

import os
from pathlib import Path

from platformdirs import user_cache_path

VARIABLE = "TAKTLINE_CACHE"
CONTENTS = "contents"
"""The file that a compile writes last."""


def cache_root() -> Path:
    """The folder with a folder for each version of the kernels. It may not exist yet."""
    return Path(os.environ.get(VARIABLE) or user_cache_path("taktline")).absolute()


def were_ever_compiled() -> bool:
    """Whether some version of the kernels has been compiled, which need not be this one."""
    return any(cache_root().glob(f"*/{CONTENTS}"))
