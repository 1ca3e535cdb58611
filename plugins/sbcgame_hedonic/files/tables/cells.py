"""What the cells of a network's table may hold besides names and numbers: ticks, signs and times."""

import re
from collections.abc import Iterable, Sequence

from sbcgame import InputError
from sbcgame.errors import excerpt
from sbcgame.exact import Number
from sbcgame.files import Source
from sbcgame.tables import Row
from sbcgame.tables.cells import is_blank, is_date, is_word
from sbcgame.text import listed

SAMPLE = 500
"""So many rows show how well a layout fits. More would slow down the detection for a long file."""
MOST_NOTES = 50
"""The most rows or columns around a table that are taken for no data."""
_ROWS_OF_A_COLUMN = 1000  # as many as `Grid.filled` looks at, so that the two agree

TICKS = frozenset(["x", "X", "×", "✓", "✔"])
SIGNS = {"+": 1, "-": -1, "−": -1}
NO_ANSWER = "*.*"
"""What a code of --missing becomes within a matrix: a blank, but one that leaves no doubt."""

_ZERO = re.compile(r"[+-]?[0.,]+(?:[eE][+-]?\d+)?")
_UNIX_TIME = re.compile(r"(?:[6-9]\d{8}|1\d{9})(?:\d{3}|\.\d+)?")  # from 1989 to 2033


def is_index(text: str) -> bool:
    """Whether the `text` is a whole number as one would number a player: plain digits, and no padding.

    >>> is_index("12"), is_index("012"), is_index("1.0")
    (True, False, False)
    """
    return text.isascii() and text.isdigit() and len(text) < 19 and (text[0] != "0" or text == "0")


def mostly(truths: Iterable[object]) -> bool:
    """Whether more than half of the `truths` are true."""
    return sum(1 if truth else -1 for truth in truths) > 0


def filled(rows: Sequence[Row], column: int) -> list[str]:
    """As `Grid.filled`, for any `rows`: the first cells of a `column`, without the empty ones."""
    return [row.at(column) for row in rows[:_ROWS_OF_A_COLUMN] if row.at(column)]


def is_zero(text: str) -> bool:
    """Whether the cell is blank, or zero in any notation."""
    return is_blank(text) or _ZERO.fullmatch(text) is not None


def without_ruling(rows: list[Row]) -> list[Row]:
    """The rows below a header, without a first one of dashes, such as stands for "no unit"."""
    if len(rows) > 1 and not "".join(rows[0].cells).strip("-–"):
        return rows[1:]
    return rows


def are_times(texts: Sequence[str]) -> bool:
    """Whether they are dates, or the seconds since 1970. Long weights are round, or lie further apart."""
    if not all(map(_UNIX_TIME.fullmatch, texts)):
        return mostly(map(is_date, texts))
    seconds = [int(text.partition(".")[0]) for text in texts]
    return any(second % 100_000 > 9 for second in seconds) and max(seconds) < 2 * min(seconds)


def exact_numbers(source: Source, cells: Iterable[tuple[int, str]]) -> list[Number]:
    """The numbers in `cells`, each of which is a line and a text. Raises InputError with that line."""
    return list(source.numbers(cells=list(cells))["cells"])


def numbers_by_text(source: Source, lines: dict[str, int]) -> dict[str, Number]:
    """The value of each distinct text. `lines` has a line for each, to blame."""
    words = [text for text in lines if is_word(text)]
    if words:
        raise _not_numbers(source, words, lines)
    cells = [(line, text) for text, line in lines.items()]
    return dict(zip(lines, exact_numbers(source, cells), strict=True))


def _not_numbers(source: Source, words: list[str], lines: dict[str, int]) -> InputError:
    """Only the user knows what a grade is worth, or that a word stands for no answer."""
    if len(words) == 1:
        cause = f"{excerpt(words[0])} is not a finite number; if it is a grade, it must be turned into one"
        cause += f"; if it stands for no answer, give --missing {excerpt(words[0])}"
    else:
        cause = f"it has words in place of values: {listed(words, excerpt, most=5)}"
        cause += "; such grades must be turned into numbers first, as only you know what each is worth"
    return source.error(cause, lines[words[0]])
