"""Numbers as people write them. One decimal mark holds for all the numbers that are read together."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias
from unicodedata import normalize

from sbcgame import exact
from sbcgame.errors import InputError, excerpt
from sbcgame.exact import Number
from sbcgame.limits import MAX_DIGITS
from sbcgame.tables.line_error import LineError

Cell: TypeAlias = tuple[int, str]
"""A line's number and some text from that line."""

VULGAR = "¼-¾⅐-⅞"
"""The fractions that are one character, for a character class."""

_OTHER = {".": ",", ",": "."}
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF0B, 0xFF1A)}  # East Asian digits and signs
_GAPS = " '\u2019\u00a0\u2009\u202f"
_NUMERAL = re.compile(rf"[+\-−]?[.,]?\d(?:[.,]?\d|[{_GAPS}]\d\d\d)*\.?(?:[eE][+-]?\d+|/\d+)?", re.ASCII)
_MIXED = re.compile(r"([+\-−]?)(?:([0-9]{1,99})(?:\s+|-))?([0-9]{1,9})/([0-9]{1,9})")
_DOUBTFUL = re.compile(r"[+\-−]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_GROUPED = {
    mark: re.compile(
        rf"[+\-−]?[1-9]\d{{0,2}}([{other}{_GAPS}])\d{{3}}(?:\1\d{{3}})*(?:[{mark}]\d*)?", re.ASCII
    )
    for mark, other in _OTHER.items()
}


def is_numeral(text: str) -> bool:
    """Whether it is written like a number. It may still be beyond the limits."""
    return _NUMERAL.fullmatch(text[: 2 * MAX_DIGITS].translate(_NARROW)) is not None or is_mixed(text)


def is_mixed(text: str) -> bool:
    """Whether it is written like 23 1/2, 23-1/2, 23½ or ½."""
    return _mixed(text) is not None


def _mixed(text: str) -> Fraction | None:
    """The value of a mixed number. A plain 1/2 is none."""
    if len(text) > MAX_DIGITS or (text.isascii() and "/" not in text):
        return None
    spelled = text
    if re.search(f"[{VULGAR}]$", text):
        gap = " " if re.fullmatch("[0-9]", text[-2:-1]) else ""
        spelled = text[:-1] + gap + normalize("NFKC", text[-1])
    spelled = spelled.replace("\u2044", "/")
    found = _MIXED.fullmatch(spelled)
    if not found:
        return None
    sign, whole, numerator, denominator = found.groups()
    if (whole is None and spelled == text) or int(numerator) >= int(denominator):
        return None
    size = int(whole or 0) + Fraction(int(numerator), int(denominator))
    return size if sign in ("", "+") else -size


def read_numbers(cells: Sequence[Cell], mark: str | None, usual: str | None = None) -> list[Number]:
    """The cells' exact values. `mark` is the decimal mark, if the user has given it.

    `usual` is the mark to assume in a number such as 1.234, where no other number settles it.
    """
    texts = [text for _, text in cells]
    joined = "".join(texts)
    if joined.isascii() and joined.isdigit() and all(texts) and max(map(len, texts)) <= MAX_DIGITS:
        return list(map(int, texts))
    if not joined.isascii():
        texts = [text.translate(_NARROW) for text in texts]
        joined = joined.translate(_NARROW)
    distinct = list(dict.fromkeys(texts))
    mark = mark or _decimal_mark(cells, distinct, {sign for sign in _OTHER if sign in joined}, usual)
    read: dict[str, Number] = {}
    try:
        for text in distinct:
            read[text] = _number(text, mark)
    except InputError as error:
        raise LineError(str(error), cells[texts.index(text)][0]) from None
    return list(map(read.__getitem__, texts))


def _decimal_mark(cells: Sequence[Cell], distinct: list[str], present: set[str], usual: str | None) -> str:
    """The mark that the first unambiguous number shows. `present` are the marks that occur at all."""
    if not present:
        return usual or "."
    doubtful = None
    for text in distinct:
        last = max(_OTHER, key=text.rfind)
        if last not in text or not is_numeral(text):
            continue
        if not _DOUBTFUL.fullmatch(text):
            return last if text.count(last) == 1 else _OTHER[last]
        doubtful = doubtful or text
    if doubtful is None or present == {usual}:
        return usual or "."
    sign = doubtful[-4]
    raise LineError(
        f"{doubtful!r} is ambiguous: give --decimal '{sign}' if it means "
        f"{Fraction(doubtful.replace(',', '.').replace('−', '-'))}, "
        f"or --decimal '{_OTHER[sign]}' if it means {doubtful.replace(sign, '')}",
        next(line for line, text in cells if text.translate(_NARROW) == doubtful),
    )


def _number(text: str, mark: str) -> Number:
    units, _, decimals = text.partition(mark)
    digits = units + decimals
    if len(text) <= MAX_DIGITS and text.isascii() and digits.isdigit():  # the usual case, made quick
        top = int(digits)
        bottom = 10 ** len(decimals)
        return Fraction(top, bottom) if top % bottom else top // bottom
    mixed = _mixed(text)
    if mixed is not None:
        return exact.number(mixed)
    if len(text) > MAX_DIGITS or not is_numeral(text):
        return exact.number(text)  # for its message
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(f"[{_OTHER[mark]}{_GAPS}]", "", text)
    elif _OTHER[mark] in text or text.count(mark) > 1:
        raise InputError(f"{excerpt(text)} is not a number where the decimal mark is '{mark}'")
    return exact.number(text.replace(mark, "."))
