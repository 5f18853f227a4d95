"""Tables that are drawn in text, as Markdown, wikis, databases and web pages give them."""

import re

BAR = "|"

_OTHER_BARS = re.compile("[\u2502\u2503\u2551\uff5c\xa6]")
_RULE = re.compile(r"[-=:+|~_ \t\u2500-\u257f]*")
_STROKE = re.compile(r"[-=~_\u2500\u2501\u2550]{3}|:-|-:|-\|-")
_PADDED_BAR = re.compile(r"(?<!\S)\||\|(?!\S)")
_EMPHASIS = re.compile(r"(\*\*|__|`)(.+)\1")
_LINE_BREAK = re.compile(r"<br ?/?>", re.IGNORECASE)


def with_plain_bars(text: str) -> str:
    """The text with `|` in place of box-drawing and full-width bars."""
    return _OTHER_BARS.sub(BAR, text)


def has_padded_bar(line: str) -> bool:
    """Whether a bar has a space beside it, and so parts cells rather than the ids of a list."""
    return _PADDED_BAR.search(line) is not None


def is_rule(line: str) -> bool:
    """Whether the line is a horizontal rule, such as `|---|---|`."""
    return bool(_RULE.fullmatch(line) and _STROKE.search(line))


def unframed(text: str) -> str:
    """The text without its rules, outer bars and markup. Every row keeps its number."""
    lines = with_plain_bars(text).split("\n")
    ruled = any(map(is_rule, lines))
    lines = ["" if is_rule(line) else line.strip() for line in lines]
    framed = all(line[0] == BAR == line[-1] for line in lines if BAR in line)
    if not (ruled or framed):
        return with_plain_bars(text)
    return "\n".join(_plain_row(line, framed) if BAR in line else line for line in lines)


def _plain_row(line: str, framed: bool) -> str:
    if framed and line.count(BAR) == 2 * line.count(2 * BAR):  # A wiki's header.
        line = line.replace(2 * BAR, BAR)
    cells = re.split(r"(?<!\\)\|", line[1:-1] if framed else line)
    return BAR.join(_plain_cell(cell.strip()) for cell in cells)


def _plain_cell(cell: str) -> str:
    emphasised = _EMPHASIS.fullmatch(cell)
    text = _LINE_BREAK.sub(" ", emphasised[2] if emphasised else cell)
    if "\\|" in text:
        return '"' + text.replace("\\|", BAR).replace('"', '""') + '"'
    return text
