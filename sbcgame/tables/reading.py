"""One attempt at reading a file, and how well a layout fits."""

from enum import IntEnum
from typing import NamedTuple

from sbcgame.errors import InputError
from sbcgame.tables.source import Source


class Fit(IntEnum):
    """How well a layout suits a file.

    It is `STATED` if the file says so itself, as by its titles; `LIKELY` if the file has the typical shape;
    `POSSIBLE` if that shape is no better than another's; and else `NO`.

    >>> Fit.STATED > Fit.LIKELY > Fit.POSSIBLE > Fit.NO
    True
    """

    NO = 0
    POSSIBLE = 1
    LIKELY = 2
    STATED = 3


class _Doubt(NamedTuple):
    text: str
    line: int | None
    minor: bool


class Reading:
    """One attempt at the file `source`. Its warnings and its report reach the user only if it is accepted.

    >>> from sbcgame.files import Source
    >>> reading = Reading(Source("class.csv", b"Ann,Bo"))
    >>> reading.warn("the first row is read as an edge", line=1)
    >>> reading.guesses()
    ['the first row is read as an edge']
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self.how = ""
        """How the file was understood, for the report."""
        self.asides: list[str] = []
        """What became of the lines and columns that are no data, for the report."""
        self.first_rows: list[str] = []
        """The first rows in words, as they were taken. A refusal shows them."""
        self.objection = ""
        """Why this reading is too poor to be chosen, unless the user asks for it."""
        self._doubts: list[_Doubt] = []

    def error(self, cause: str, line: int | None = None) -> InputError:
        """The error to raise. Its `cause` reaches the user with the file's name and the `line` in front."""
        return self.source.error(cause, line)

    def warn(self, doubt: str, line: int | None = None, *, minor: bool = False) -> None:
        """Note a `doubt` about a `line`. A `minor` one, as about a footnote, is no sign of a wrong layout."""
        self._doubts.append(_Doubt(doubt, line, minor))

    def guesses(self) -> list[str]:
        """The doubts so far that are not minor."""
        return [doubt.text for doubt in self._doubts if not doubt.minor]

    def leave_out(self, what: str, line: int) -> None:
        """Report that a `line` is no data, but `what`, such as "a title"."""
        self.asides.append(f"{self.source.line_noun} {line} is {what}")

    def fork(self) -> "Reading":
        """A further attempt, which goes on from this one and leaves it as it is."""
        fork = Reading(self.source)
        fork.asides = list(self.asides)
        fork._doubts = list(self._doubts)
        return fork

    def accept(self) -> None:
        """Pass the warnings and the report on to the user."""
        for doubt in self._doubts:
            self.source.warn(doubt.text, doubt.line)
        report = "; ".join(filter(None, [self.how, *self.asides]))
        if report:
            self.source.report(report)
