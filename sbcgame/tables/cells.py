"""Rows, and the questions that every layout asks about their cells."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple
from unicodedata import normalize

from sbcgame.tables.numerals import is_numeral
from sbcgame.tables.titles import is_about, named_ends, title_words

__all__ = [
    "count_up",
    "is_about",
    "is_blank",
    "is_date",
    "is_word",
    "likeness",
    "named_ends",
    "title_words",
]

SAMPLE = 1000
"""So many rows show what a column is like. More would slow down the detection of a long file's layout."""

_BLANK = re.compile(r"[-–\u2014−*.\\/×]*|x|n/?a|nan", re.IGNORECASE)
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{2,4}(?:,?[ T].*)?|\d\d?:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?")
_UNSEEN = re.compile(r"[\s\u200b-\u200d\u2060]+")
_DECIMAL = re.compile(r"\+?\d{1,18}(?:[.,]\d{0,30})?(?:e\+?\d\d?)?", re.ASCII)


class Row(NamedTuple):
    """The number of a `line`, and its `cells` as stripped text.

    >>> Row(3, ("Ann", "5")).at(1), Row(3, ("Ann", "5")).at(2)
    ('5', '')
    """

    line: int
    cells: tuple[str, ...]

    def at(self, column: int) -> str:
        """The cell in a `column`, counted from 0. It is empty beyond the row's end."""
        if column < len(self.cells):
            return self.cells[column]
        return ""

    def trimmed(self) -> "Row":
        """The row without the empty cells at its end."""
        end = len(self.cells)
        while end and not self.cells[end - 1]:
            end -= 1
        if end == len(self.cells):
            return self
        return Row(self.line, self.cells[:end])


def filled(rows: Sequence[Row], column: int) -> list[str]:
    """The cells of a `column` that are not empty, in the first thousand `rows`.

    >>> filled([Row(1, ("a", "1")), Row(2, ("b",))], 1)
    ['1']
    """
    return [cells[column] for _, cells in rows[:SAMPLE] if column < len(cells) and cells[column]]


def is_blank(text: str) -> bool:
    """Whether the `text` is empty, or a mark such as a dash that leaves a cell open.

    >>> is_blank("-"), is_blank("0")
    (True, False)
    """
    return _BLANK.fullmatch(text) is not None


def is_word(text: str) -> bool:
    """Whether the `text` is neither blank nor a number.

    >>> is_word("Ann"), is_word("n/a"), is_word("1,5")
    (True, False, False)
    """
    return not is_blank(text) and not is_numeral(text)


def is_date(text: str) -> bool:
    """Whether the `text` is a date in figures, or a time of day.

    >>> is_date("2024-05-01"), is_date("9:30"), is_date("2024")
    (True, True, False)
    """
    return _DATE.fullmatch(text) is not None


def likeness(name: str) -> str:
    """What is left of a `name` without the differences of spelling that seldom tell two players apart.

    >>> likeness("Bo Li") == likeness("boli"), likeness("2.0")
    (True, '2')
    """
    if name.isascii() and name.isdigit() and name[0] != "0":  # the usual case in a long file
        return name
    plain = _UNSEEN.sub("", normalize("NFKC", name).casefold()).strip("#'\"").rstrip(".,;") or name
    if _DECIMAL.fullmatch(plain):
        return str(Fraction(plain.replace(",", ".")))
    return plain


def mostly(truths: Iterable[object]) -> bool:
    """Whether more than half of the `truths` are true.

    >>> mostly(map(is_word, ["Ann", "Bo", "7"]))
    True
    """
    votes = [bool(truth) for truth in truths]
    return 2 * sum(votes) > len(votes)


def count_up(texts: Sequence[str]) -> bool:
    """Whether the `texts` are 0, 1, 2... or 1, 2, 3...

    >>> count_up(["1", "2", "3"]), count_up(["2", "3"])
    (True, False)
    """
    return any(all(text == str(at) for at, text in enumerate(texts, start)) for start in (0, 1))
