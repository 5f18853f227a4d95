"""Guesses the code page of a table that is not in Unicode, as Excel's plain "CSV" is not."""

import re
from collections.abc import Iterable

SAMPLE_BYTES = 1 << 16

_LATIN = ("cp1252", "cp850", "mac_roman", "cp1250")
_OTHER_SCRIPTS = ("cp1251", "cp932", "cp949", "gb18030", "cp950", "cp1253", "cp1255", "cp1256")
_COMMON_LETTERS = frozenset("äöüßéèêàâçîôûùëïáíóúñãõÄÖÜÉÑ°º€ \xa0")
_UTF_8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\x82][\x80-\xbf]")


def guess_code_page(data: bytes, headers: Iterable[str]) -> str | None:
    """None for UTF-8, and for a file that mixes it with something else, which no guess can mend.

    `headers` are known to be in the file.
    """
    if _decoded(data, "utf-8") is not None:
        return None
    first = re.search(rb"[\x80-\xff]", data)
    sample = data[data.rfind(b"\n", 0, first.start() if first else 0) + 1 :][:SAMPLE_BYTES]
    latin = _is_latin(sample)
    if latin and _UTF_8_LETTER.search(sample):
        return None
    fitting = [page for page in (*_LATIN, *_OTHER_SCRIPTS) if _decoded(data, page) is not None]
    texts = {page: sample.decode(page, "ignore") for page in fitting}
    if non_ascii := [header for header in headers if not header.isascii()]:
        for page, text in texts.items():
            if all(header in text for header in non_ascii):
                return page
    if not latin and (likeliest := _by_language(sample, fitting)):
        return likeliest
    return max(
        (page for page in _LATIN if page in texts),
        key=lambda page: sum(each in _COMMON_LETTERS for each in texts[page]),
    )


def _is_latin(sample: bytes) -> bool:
    """Accented letters come alone or in pairs. Other scripts make whole words of high bytes."""
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    return 2 * sum(run for run in runs if run > 2) < sum(runs)


def _by_language(sample: bytes, pages: list[str]) -> str | None:
    from charset_normalizer import from_bytes

    words = [word for word in re.split(rb'[\s,;"]+', sample)[:-1] if not word.isascii()]
    candidates = [page for page in pages if page in _OTHER_SCRIPTS]
    best = from_bytes(b" ".join(words), cp_isolation=candidates).best() if candidates else None
    return best.encoding if best and best.encoding in candidates else None


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None
