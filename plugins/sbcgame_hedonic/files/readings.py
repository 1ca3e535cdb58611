"""The rule that decides among the ways to read a file.

What a file says about itself comes first, then what its shape makes likely. A reading must account for every
line, and a less likely one never stands in for one that fails. Any other reading that would do is named,
with the option that chooses it.
"""

from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import NamedTuple

from sbcgame import InputError
from sbcgame.files import Source
from sbcgame.parameters import Parameters


class Fit(IntEnum):
    """How well a layout suits a file."""

    NO = 0
    POSSIBLE = 1
    LIKELY = 2
    STATED = 3


class Reading:
    """One attempt at a file. Its doubts and its report reach the user only if it is accepted."""

    def __init__(self, source: Source) -> None:
        self.source, self.error = source, source.error
        self.how = ""
        self.asides: list[str] = []
        """What became of the lines and columns that are no data."""
        self._doubts: list[tuple[str, int | None]] = []

    def warn(self, doubt: str, line: int | None = None) -> None:
        self._doubts.append((doubt, line))

    def fork(self) -> "Reading":
        """A further attempt, which goes on from this one."""
        fork = Reading(self.source)
        fork.asides, fork._doubts = self.asides[:], self._doubts[:]
        return fork

    def leave_out(self, what: str, line: int) -> None:
        self.asides.append(f"{'row' if self.source.is_workbook else 'line'} {line} is {what}")

    def accept(self) -> None:
        for doubt, line in self._doubts:
            self.source.warn(doubt, line)
        self.source.report("; ".join([self.how, *self.asides]))


class Layout(NamedTuple):
    format: str
    noun: str
    fit: Fit
    read: Callable[[Reading], Parameters]


def read_as(start: Reading, read: Callable[[Reading], Parameters]) -> Parameters:
    found = read(start)
    start.accept()
    return found


def settle(start: Reading, layouts: Sequence[Layout]) -> Parameters:
    """Of two layouts that fit equally well, the earlier is preferred."""
    source = start.source
    first, *others = sorted(layouts, key=lambda layout: -layout.fit)
    others = [other for other in others if other.fit >= (first.fit if first.fit is Fit.STATED else 1)]
    read: dict[Layout, tuple[Reading, Parameters]] = {}
    faults: list[InputError] = []
    for layout in (first, *others):
        try:
            read[layout] = (reading := start.fork()), layout.read(reading)
        except InputError as fault:
            faults.append(fault)
    if not read:
        raise faults[0]
    chosen, *rivals = read
    if chosen.fit < first.fit:
        hint = f"if it is {chosen.noun}, give --format {chosen.format}"
        raise source.error(f"{faults[0]}; {hint}", getattr(faults[0], "line", None))
    if others and first.fit is Fit.POSSIBLE:
        nouns = " or ".join(layout.noun for layout in (first, *others))
        options = " or ".join(f"--format {layout.format}" for layout in (first, *others))
        raise source.error(f"it may be {nouns}; give {options}" + "".join(f" ({f})" for f in faults[:1]))
    reading, found = read[chosen]
    for rival in (rival for rival in rivals if read[rival][1] != found):
        options = f"--format {chosen.format} or --format {rival.format}"
        source.warn(f"read as {chosen.noun}, but it may be {rival.noun}; {options} settles it")
    reading.accept()
    return found


def refuse_options(source: Source, layout: str, *options: str) -> None:
    """To ignore them would pass off another game as the one asked for."""
    for option in options:
        if getattr(source, option) not in (None, False, "none"):
            raise source.error(f"--{option.replace('_', '-')} does not apply to {layout}")
