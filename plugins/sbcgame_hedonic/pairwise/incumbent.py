"""The best partition of a network so far, and the tightest bound."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import starmap
from math import ceil

from sbcgame.anytime import Incumbent
from sbcgame.exact import Number
from sbcgame_hedonic.pairwise.network import Coalitions, Network, Offer

# The largest denominator of an open bound that is reported: a larger one is tighter, but hard to read.
_READABLE = 1000


class NetworkIncumbent(Incumbent[Coalitions, Number]):
    """The best partition and bound so far. The welfare is to rise, or to fall if `sign` is -1."""

    bound: Number

    def __init__(self, network: Network, bound: Number, sign: int = 1) -> None:
        self.network = network
        self.sign = sign
        super().__init__(None, bound, rising=sign > 0)

    def value_of(self, solution: Coalitions) -> Number:
        return self.network.welfare(solution)

    def offer(self, solution: Coalitions | None = None, bound: Number | None = None) -> None:
        """Keep the partition and the bound if they improve.

        The bound is tightened to a welfare that can occur.
        """
        if bound is not None:
            bound -= self.sign * (self.sign * (bound - sum(self.network.own)) % self.network.step)
        super().offer(solution, bound)

    def taking(self, offers: Iterable[Offer]) -> Iterator[Offer]:
        """Take in the offers, and yield the partition and bound at the start and after each improvement.

        A bound that is not yet met is loosened to a short fraction, to be readable.
        """
        for _ in self.improvements(starmap(self.offer, offers)):
            if self.settled() or self.bound.denominator <= _READABLE:
                yield self.solution, self.bound
            else:
                yield self.solution, self.sign * Fraction(ceil(self.sign * self.bound * _READABLE), _READABLE)
