"""Random numbers that depend on their seed alone: not on the machine, nor on the version of Python."""

import random
from collections.abc import MutableSequence
from decimal import ROUND_HALF_EVEN, Context, Decimal, localcontext
from fractions import Fraction
from hashlib import sha256
from typing import TYPE_CHECKING, Any, TypeVar

from sbcgame.clock import ticking

if TYPE_CHECKING:
    from _typeshed import SupportsLenAndGetItem

T = TypeVar("T")

_FLOAT_BITS = 53
_DIGITS = Context(prec=30, rounding=ROUND_HALF_EVEN, traps=[])


class SeededRandom(random.Random):
    """Its bits are the SHA-256 digests of "label/0", "label/1" and so on, each read as a big-endian number.

    Python promises a stable sequence for `random()` only, so the methods that we rely on are spelled out.
    """

    def __init__(self, label: str) -> None:
        super().__init__(0)
        self._label = label
        self._blocks = 0  # how many digests have been made
        self._bits = 0  # those that are not used yet, the next one highest
        self._count = 0  # how many of them there are

    def getrandbits(self, count: int, /) -> int:
        while self._count < count:
            digest = sha256(f"{self._label}/{self._blocks}".encode()).digest()
            self._bits = self._bits << 256 | int.from_bytes(digest, "big")
            self._blocks += 1
            self._count += 256
        self._count -= count
        taken, self._bits = divmod(self._bits, 1 << self._count)
        return taken

    def random(self) -> float:
        return self.getrandbits(_FLOAT_BITS) / (1 << _FLOAT_BITS)

    def randint(self, a: int, b: int) -> int:
        if b < a:
            raise ValueError(f"there is no whole number from {a} to {b}")
        while True:  # a draw that is too large is rejected, so that all are equally likely
            drawn = self.getrandbits((b - a).bit_length())
            if drawn <= b - a:
                return a + drawn

    def randrange(self, start: int, stop: int | None = None, step: int = 1) -> int:
        options = range(start) if stop is None else range(start, stop, step)
        return self.randint(0, (options[-1] - options[0]) // options.step) * options.step + options[0]

    def choice(self, seq: "SupportsLenAndGetItem[T]") -> T:
        return seq[self.randint(0, len(seq) - 1)]

    def shuffle(self, x: MutableSequence[Any]) -> None:
        for last in ticking(range(len(x) - 1, 0, -1)):
            other = self.randint(0, last)
            x[last], x[other] = x[other], x[last]

    def standard_normal(self) -> Fraction:
        """A normal deviate by the polar method, in decimals, as a float's logarithm varies by machine."""
        with localcontext(_DIGITS):
            while True:
                x, y = (Decimal(self.getrandbits(64)) / 2**63 - 1 for _ in range(2))
                square = x * x + y * y
                if 0 < square < 1:
                    return Fraction(x * (-2 * square.ln() / square).sqrt())
