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
"""The seconds in each unit. A cmin is a hundredth of a minute, and MTM's TMU is 0.00001 h."""

MINUTES_AND_SECONDS, HOURS_AND_MINUTES = "m:ss", "h:mm"
"""What a time such as 1:30 may be meant as."""

_NAMES = {
    "s": "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundo segundos",
    "min": "min mins minute minutes minuten minuto minutos mn",
    "h": "h hr hrs hour hours stunden heure heures hora horas",
    "ms": "ms",
    "cmin": "cmin cmn hm",
    "tmu": "tmu",
}
UNIT_OF = {name: unit for unit, names in _NAMES.items() for name in names.split()}
"""The unit for each word that names one wherever it stands."""

# In a header these would be taken for other things, or not be words of their own.
_FURTHER_NAMES = {
    "s": "秒 초 detik sn saniye giây сек",
    "min": "m 分 分钟 分鐘 분 menit dk dakika phút мин",
    "h": "std stunde 时 時 小时 時間 시간",
    "ms": "msec millisecond milliseconds",
    "cmin": "centiminute centiminutes",
    "tmu": "tmus",
}
_FURTHER_UNIT_OF = {name: unit for unit, names in _FURTHER_NAMES.items() for name in names.split()}


def meant_unit(of_table: str | None, given: str | None) -> str | None:
    """The table's unit, or else the given one. A header's minutes may be hundredths of them."""
    return given if not of_table or (of_table, given) == ("min", "cmin") else of_table


def unit_named(word: str) -> str | None:
    """The key in `SECONDS` for a word such as `Sek.` or `minutes`."""
    name = word.strip().removesuffix(".").casefold()
    return UNIT_OF.get(name) or _FURTHER_UNIT_OF.get(name)
