"""What the titles, the corner and the headers of a table of walks or setups say of its figures."""

import re
from collections.abc import Iterable

from taktline.formats.tables.cells.numbers import header_unit
from taktline.formats.tables.cells.vocabulary import folded
from taktline.model.time_units import UNIT_OF

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_DISTANCE = re.compile(
    r"\b(distan\w+|entfernung\w*|abstand|met(er|re|ro)[sn]?|feet|ft|steps|schritte|[cm]m"
    r"|(in|en) m)\b|\bm$"
)
_RETURN = re.compile(r"\b(return\w*|backwards?|rue?ck\w*|retour|vuelta|regreso|retorno)\b")


def stated_unit(captions: Iterable[str]) -> str | None:
    """The first unit of time that is named. In a title such as `Hall H`, a letter is none."""
    for caption in captions:
        words = folded(caption).split()
        named = any(
            word in UNIT_OF and (len(word) > 1 or before in ("", "in", "en", "time", "unit"))
            for before, word in zip(["", *words], words, strict=False)
        )
        for text in (*_BRACKETED.findall(caption), caption * named):
            if unit := header_unit(text):
                return unit
    return None


def distance_caption(captions: Iterable[str]) -> str | None:
    """The caption that makes the figures distances, unless a unit of time comes first."""
    for caption in captions:
        if stated_unit([caption]):
            return None
        if _DISTANCE.search(folded(caption)):
            return caption
    return None


def speaks_of_return(captions: Iterable[str]) -> bool:
    """Whether the figures are return times."""
    return any(_RETURN.search(folded(caption)) for caption in captions)
