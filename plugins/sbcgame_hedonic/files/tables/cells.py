"""Rows and cells, and what kind of thing a cell holds."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sbcgame.exact import Number
from sbcgame.files import Source
from sbcgame_hedonic.files.readings import Fit

SAMPLE = 500
"""So many rows show what a column is like."""

TICKS = frozenset(["x", "X", "×", "✓", "✔"])
SIGNS = {"+": 1, "-": -1, "−": -1}

_NO_VALUE = re.compile(r"[-–—−*.\\/×]*|x|n/?a|nan", re.IGNORECASE)
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{2,4}(?:,?[ T].*)?|\d\d?:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?")
_UNIX_TIME = re.compile(r"(?:[6-9]\d{8}|1\d{9})(?:\d{3}|\.\d+)?")  # from 1989 to 2033


class Row(NamedTuple):
    """The last of the `cells` is never empty."""

    line: int
    cells: tuple[str, ...]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Frame(NamedTuple):
    """A table's labels, where it has them, and the rows of values within."""

    across: Sequence[str] | None
    down: Sequence[str] | None
    body: list[Row]
    counted: Fit = Fit.NO
    """How surely a number above the values counts the players."""

    def has_empty_diagonal(self) -> bool:
        return all(is_zero(row.at(at)) for at, row in enumerate(self.body))


def column(rows: Sequence[Row], at: int) -> list[str]:
    """The filled cells of the first rows."""
    return [text for row in rows[:SAMPLE] if (text := row.at(at))]


def is_blank(text: str) -> bool:
    """Whether it is empty, or a mark such as a dash that stands for no value."""
    return _NO_VALUE.fullmatch(text) is not None


def is_zero(text: str) -> bool:
    return is_blank(text) or re.fullmatch(r"[+-]?[0.,]+(?:[eE][+-]?\d+)?", text) is not None


def is_word(text: str) -> bool:
    return not is_blank(text) and not Source.is_numeral(text)


def is_date(text: str) -> bool:
    return _DATE.fullmatch(text) is not None


def are_times(texts: Sequence[str]) -> bool:
    """Dates, or the seconds since 1970. Long weights are round, or lie further apart."""
    if not all(map(_UNIX_TIME.fullmatch, texts)):
        return mostly(map(is_date, texts))
    seconds = [int(text.partition(".")[0]) for text in texts]
    return any(second % 100_000 > 9 for second in seconds) and max(seconds) < 2 * min(seconds)


def mostly(truths: Iterable[object]) -> bool:
    listed = list(map(bool, truths))
    return 2 * sum(listed) > len(listed)


def count_up(texts: Sequence[str]) -> bool:
    """Whether they are 0, 1, 2... or 1, 2, 3..."""
    return any(all(text == str(at) for at, text in enumerate(texts, start)) for start in (0, 1))


def exact_numbers(source: Source, cells: Iterable[tuple[int, str]]) -> list[Number]:
    return list(source.numbers(cells=list(cells))["cells"])


def numbers_by_text(source: Source, lines: dict[str, int]) -> dict[str, Number]:
    """`lines` has a line for each text, to blame."""
    return dict(zip(lines, exact_numbers(source, zip(lines.values(), lines, strict=True)), strict=True))
