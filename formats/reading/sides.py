"""The places and zones of a two-sided line."""

from taktline.v1.line_pb2 import Place

LEFT, RIGHT, EITHER = "L", "R", "E"


def side_places() -> list[Place]:
    """The places `left` and `right`, which reach the zones `L` and `R`."""
    return [Place(id="left", zones=[LEFT]), Place(id="right", zones=[RIGHT])]
