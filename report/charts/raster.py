"""A grid of colours as an image inside the page. Half a million elements would not open."""

import struct
import zlib
from base64 import b64encode
from collections.abc import Sequence

import numpy as np

from taktline.model.problem.lists import Ints

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_BITS, _WITH_PALETTE = 8, 3


def raster(cells: Ints, colours: Sequence[str]) -> str:
    """The data URL of a PNG with a pixel for each cell, which is an index into "#rrggbb"s."""
    height, width = cells.shape
    rows = np.pad(cells.astype(np.uint8), ((0, 0), (1, 0)))  # Each begins with its filter: none.
    chunks = (
        b"IHDR" + struct.pack(">IIBB3x", width, height, _BITS, _WITH_PALETTE),
        b"PLTE" + bytes.fromhex("".join(colours).replace("#", "")),
        b"IDAT" + zlib.compress(rows.tobytes()),
        b"IEND",
    )
    framed = (
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
    return f"data:image/png;base64,{b64encode(_SIGNATURE + b''.join(framed)).decode()}"
