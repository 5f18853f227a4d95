"""The units of time that a line's times may be in."""

from fractions import Fraction

SECONDS = {
    "s": Fraction(1),
    "min": Fraction(60),
    "h": Fraction(3600),
    "ms": Fraction(1, 1000),
    "cmin": Fraction(60, 100),
    "tmu": Fraction(36, 1000),
}
"""In one of each unit. A cmin is a hundredth of a minute, and MTM's TMU is 0.00001 h."""

# In a header these would be taken for other things, or not be words of their own.
_FURTHER_NAMES = {
    "s": "秒 초",
    "min": "m 分 分钟 分鐘 분",
    "h": "std stunde 时 時 小时 時間 시간",
    "ms": "msec millisecond milliseconds",
    "cmin": "centiminute centiminutes",
    "tmu": "tmus",
}
_UNIT_OF = {name: unit for unit, names in _FURTHER_NAMES.items() for name in names.split()}


def unit_named(word: str) -> str | None:
    """The key in `SECONDS` for a word such as `Sek.` or `minutes`."""
    # A line in JSON is read without the tables' vocabulary, which takes time to compile.
    from taktline.formats.tables.vocabulary import UNIT_OF

    name = word.strip().removesuffix(".").casefold()
    unit = UNIT_OF.get(name) or _UNIT_OF.get(name)
    return unit if unit in SECONDS else None
