"""A concept that allows one player's move by how many gain and lose, as a formula about those numbers."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

import attrs

SIGNS = (1, 0, -1)
"""A player gains, is indifferent, or loses. Counts are in this order: the hosts', then the deserted's."""


@attrs.frozen
class AtLeast:
    """The six counts, each times its weight, add up to `least` or more.

    They are the numbers of hosts who gain, are indifferent and lose, and then the same of the deserted.

    >>> AtLeast((1, 0, -1, 0, 0, 0), 0).holds([2, 0, 1, 0, 0, 5])
    True
    """

    weights: tuple[int, ...]
    least: int

    def holds(self, counts: Sequence[int]) -> bool:
        return sum(weight * count for weight, count in zip(self.weights, counts, strict=True)) >= self.least

    def __invert__(self) -> "AtLeast":
        return AtLeast(tuple(-weight for weight in self.weights), 1 - self.least)

    def without_hosts(self) -> "Test":
        return at_least((0, 0, 0, *self.weights[3:]), self.least)


@attrs.frozen
class Junction:
    """`every` one of the parts holds, or else some.

    >>> Junction(False, ()).holds([0] * 6)
    False
    """

    every: bool
    parts: tuple["Test", ...]

    def holds(self, counts: Sequence[int]) -> bool:
        return (all if self.every else any)(part.holds(counts) for part in self.parts)

    def __invert__(self) -> "Junction":
        return Junction(not self.every, tuple(~part for part in self.parts))

    def without_hosts(self) -> "Test":
        return joined(self.every, (part.without_hosts() for part in self.parts))


Test: TypeAlias = AtLeast | Junction
ALWAYS = Junction(True, ())
NEVER = Junction(False, ())


def at_least(weights: tuple[int, ...], least: int) -> Test:
    """`AtLeast`, or a constant if the counts, which are never negative, cannot change the outcome."""
    if least <= 0 <= min(weights):
        return ALWAYS
    if max(weights) <= 0 < least:
        return NEVER
    return AtLeast(weights, least)


def joined(every: bool, tests: Iterable[Test]) -> Test:
    """The test that `every` one of these holds, or else some, without repeats or needless nesting."""
    parts: list[Test] = []
    for test in tests:
        if isinstance(test, Junction) and test.every == every:
            parts += test.parts
        else:
            parts.append(test)
    distinct = tuple(dict.fromkeys(parts))
    deciding = NEVER if every else ALWAYS
    if deciding in distinct:
        return deciding
    if len(distinct) == 1:
        return distinct[0]
    return Junction(every, distinct)


class CountingRule(NamedTuple):
    """When the concept `name` yields a move by which the mover gains, is indifferent, or loses.

    >>> CountingRule("nash", ALWAYS).individually_rational
    True
    """

    name: str
    gaining: Test
    indifferent: Test = NEVER
    losing: Test = NEVER

    @property
    def selfish(self) -> bool:
        """Whether only a mover who gains moves."""
        return self.indifferent == self.losing == NEVER

    @property
    def individually_rational(self) -> bool:
        """True only if whoever gains by going alone may do so."""
        return self.gaining.without_hosts() == ALWAYS
