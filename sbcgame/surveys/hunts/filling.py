"""Running a model's `unknowns` on plain numbers, and drawing those that are missing or out of range."""

import random
from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from math import ceil, floor

from sbcgame.exact import Number
from sbcgame.surveys.hunts.layout import RANK, Address, Slot, Values

# A narrower range is offered whole. Of a wider one a few numbers are proposed.
_WIDE_RANGE = 8
# Games change their nature where so many items just fit, or just fail to fit, into a volume. Small steps
# seldom get there. The common fractions stand twice, and each further one makes the others rarer.
_DIVISORS = (2, 2, 3, 3, 4, 5, 6, 7, 7)
_SHARE_OF_LANDMARKS = 0.5


def size(number: Number) -> Number:
    """The absolute value."""
    return max(number, -number)


def _exact(end: Number | float | None) -> Number | None:
    """The end of a range as an exact number. A model's `total / 2` is a float on whole unknowns."""
    return Fraction(end) if isinstance(end, float) else end


class Filler:
    """A stand-in for `Unknowns` that hands out plain numbers: the `given` values, as far as they fit.

    A value that is missing, out of range or at the address `change` is drawn, or without `rng` the plainest.
    `spread` is how far an unknown goes where its range has no end. `values` collects what was handed out.
    """

    def __init__(
        self, slots: Sequence[Slot], given: Values, spread: int, rng: random.Random | None, change: Address
    ) -> None:
        self._slots = iter(slots)
        self._given = given
        self._spread = spread
        self._rng = rng
        self._change = change
        self._rankings = 0
        self.values: Values = {}
        self.broken = 0
        """How many ranges and assumptions do not hold."""

    def real(
        self,
        *,
        above: Number | None = None,
        at_least: Number | None = None,
        below: Number | None = None,
        at_most: Number | None = None,
        among: Iterable[Number] = (),
    ) -> Number:
        """The value of the next slot. A range that nothing fits is counted in `broken`."""
        address, fixed, listed = next(self._slots)
        choices = tuple(among)

        def fits(value: Number) -> bool:
            if (above is not None and value <= above) or (at_least is not None and value < at_least):
                return False
            if (below is not None and value >= below) or (at_most is not None and value > at_most):
                return False
            if listed and fixed is None and value not in listed:
                return False
            return not choices or value in choices

        # A parameter that all games share, or a number that an earlier player of this kind has got.
        settled = self.values.get(address) if fixed is None else fixed
        if settled is not None:
            if not fits(settled):
                self.broken += 1
            return settled

        value = self._given.get(address)
        if value is None or address == self._change or not fits(value):
            low = _exact(above if at_least is None else at_least)
            high = _exact(below if at_most is None else at_most)
            options = list(filter(fits, listed or choices or self._proposals(address, low, high, fits)))
            if not options:
                self.broken += 1
            value = self._picked(options or [1], value)
        self.values[address] = value
        return value

    def _proposals(
        self, address: Address, low: Number | None, high: Number | None, fits: Callable[[Number], bool]
    ) -> Sequence[Number]:
        """Candidates for a new value from `low` to `high`: whole ones, unless the range is too short."""
        spread = self._spread
        if low is not None and high is not None and high - low <= 1:
            parts = 4 if self._rng is None else max(4, spread)
            inner = [low + Fraction((high - low) * step, parts) for step in range(1, parts)]
            return [*range(ceil(low), floor(high) + 1), *inner]

        if low is not None:
            first = ceil(low)
        elif high is not None:
            first = min(0, floor(high)) - spread
        else:
            first = -spread
        last = max(first, 0) + spread if high is None else floor(high)
        if last - first < _WIDE_RANGE or self._rng is None:
            return range(first, min(last, first + 2 * spread + _WIDE_RANGE) + 1)

        if low is not None and high is not None and self._rng.random() < _SHARE_OF_LANDMARKS:
            landmarks = list(filter(fits, self._landmarks(address, low, high, self._rng)))
            if landmarks:
                return landmarks
        proposals = []
        if address in self._given:
            near = [floor(self._given[address]) + step for step in (-2, -1, 1, 2)]
            proposals = [each for each in near if first <= each <= last]
        return proposals + [self._rng.randint(first, last) for _ in range(4)]

    def _landmarks(self, address: Address, low: Number, high: Number, rng: random.Random) -> list[Number]:
        """Promising values: just beside a simple fraction of the range, and what like numbers leave of it."""
        fraction = low + Fraction(high - low, rng.choice(_DIVISORS))
        just_above = floor(fraction) + 1
        landmarks: list[Number] = [just_above, just_above, just_above, just_above - 1]
        others = [value for at, value in self._given.items() if at[0] == address[0] and at != address]
        if others:
            taken = rng.sample(others, rng.randint(1, min(3, len(others))))
            landmarks.append(high - sum(taken) + rng.randint(0, 1))
        return landmarks

    def _picked(self, options: list[Number], last: Number | None) -> Number:
        """A random option, if possible not the `last` value; without `rng` the nearest to zero."""
        if self._rng is None:
            return min(options, key=size)
        return self._rng.choice([each for each in options if each != last] or options)

    def ranks(self, things: Iterable[Hashable]) -> dict[Hashable, Number]:
        """The next ranking, in which the first of the `things` has the rank 0."""
        addresses = [(RANK, self._rankings, thing) for thing in things]
        self._rankings += 1
        rng = self._rng
        levels: list[Number] = []
        for position, address in enumerate(addresses):
            if address in self._given:
                levels.append(self._given[address])
            elif rng:
                levels.append(rng.randrange(10**6))
            else:
                levels.append(-position)
        if rng and self._change in addresses:  # level with another, or just beside it
            levels[addresses.index(self._change)] = rng.choice(levels) + Fraction(rng.randint(-1, 1), 2)
        place = {level: at for at, level in enumerate(sorted(set(levels)))}
        self.values |= {address: place[level] for address, level in zip(addresses, levels, strict=True)}
        return {address[2]: self.values[address] - self.values[addresses[0]] for address in addresses}

    def assume(self, *conditions: object) -> None:
        self.broken += sum(not condition for condition in conditions)
