"""Coalitions' values as whole numbers, which add faster and suit an integer solver."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from sbcgame.exact import Value
from sbcgame.exact.extended import Infinite

# Beyond this, whole numbers add no faster than the fractions themselves.
_LARGEST_SCALE = 2**256


class Scaled(NamedTuple):
    """`values` are the coalitions' values times `scale`."""

    values: list[int]
    scale: int
    reach: int
    """No partition's finite total is further from zero. An infinity counts for more than twice as much."""
    infinity: Infinite | None

    @classmethod
    def of(cls, values: Sequence[object], players: int) -> "Scaled | None":
        """None unless the values are rational, or else all the same infinity."""
        finite = [value for value in values if isinstance(value, int | Fraction)]
        infinite = [value for value in values if isinstance(value, Infinite)]
        if len(finite) + len(infinite) < len(values) or len(set(infinite)) > 1:
            return None
        scale = 1
        for denominator in {number.denominator for number in finite}:
            scale = lcm(scale, denominator)
            if scale > _LARGEST_SCALE:
                return None
        reach = int(players * scale * max(max(finite, default=0), -min(finite, default=0)))
        whole = []
        for value in values:
            if isinstance(value, int | Fraction):
                whole.append(value.numerator * (scale // value.denominator))
            else:
                whole.append(infinite[0].sign * (2 * reach + 1))
        return cls(whole, scale, reach, infinite[0] if infinite else None)

    def welfare(self, total: int) -> Value:
        """A total of `values`, or a bound on such totals, in the welfare's own terms."""
        if self.infinity is not None and self.infinity.sign * total > self.reach:
            return self.infinity
        if total % self.scale == 0:
            return total // self.scale
        return Fraction(total, self.scale)
