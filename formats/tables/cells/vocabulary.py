"""Matches a header against the names of fields, whatever its case, accents and unit."""

import re
import unicodedata
from functools import lru_cache

from taktline.model.time_units import UNIT_OF

Synonyms = str | tuple[str, ...]

LONGEST_HEADER = 100

_BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]")
_TRAILING_UNIT = re.compile(rf"( (in|en))? ({'|'.join(UNIT_OF)}|mm? ss|pct|percent)$")
_SIGNS = str.maketrans({"#": " no ", "°": "o", "%": " pct "})


def folded(text: str) -> str:
    """The words of a header, without case, accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text[:LONGEST_HEADER].translate(_SIGNS)).casefold()
    return " ".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", letters)))


def bare(header: str) -> str:
    """The folded header, without its unit or any remark in brackets."""
    words = folded(_BRACKETS.sub(" ", header[:LONGEST_HEADER])) or folded(header)
    return _TRAILING_UNIT.sub("", words)


@lru_cache(maxsize=4096)
def _spellings(header: str) -> list[str]:
    """The header as a whole, and each half of one such as `Zeit / Time`."""
    halves = re.split(r" / |\n", header) if len(header) <= LONGEST_HEADER else []
    return [_without_umlauts(bare(each).replace(" ", "")) for each in {header, *halves}]


def _without_umlauts(name: str) -> str:
    """Drops the e of ae, oe and ue, so that `Vorgaenger` is `Vorgänger`."""
    return re.sub("(?<=[aou])e", "", name)


class Vocabulary:
    """The names of some fields. Each field has one or more lists of them, the surest first.

    Names are parted by spaces, and written as `folded` leaves them but without its spaces. Each is
    a regular expression, in which `*` stands for any letters.
    """

    def __init__(self, **names: Synonyms) -> None:
        """A field may have a trailing `_`, where Python keeps its name for itself."""
        self._tiers = {
            field.rstrip("_"): [
                _pattern(tier) for tier in ([tiers] if isinstance(tiers, str) else tiers)
            ]
            for field, tiers in names.items()
        }

    @property
    def all_fields(self) -> list[str]:
        """The fields, in the order in which they were given."""
        return list(self._tiers)

    def rank(self, field: str, header: str) -> int | None:
        """The header's rank among the field's names, 0 for the surest, or None if it is none."""
        spellings = _spellings(header)
        for rank, pattern in enumerate(self._tiers[field]):
            for spelling in spellings:
                if pattern.fullmatch(spelling):
                    return rank
        return None

    def fields(self, header: str) -> list[str]:
        """The fields that the header is a name of."""
        return [field for field in self._tiers if self.rank(field, header) is not None]


def _pattern(names: str) -> re.Pattern[str]:
    return re.compile("|".join(_without_umlauts(names).split()).replace("*", ".*"))
