"""Quotients of polynomials, kept as products of factors and compared by their signs.

That keeps most questions linear: a/s - a/t is a(t - s)/(st), and only the sign of t - s is open.
"""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from math import prod
from typing import NamedTuple

from sbcgame.clock import tick
from sbcgame.exact import Number
from sbcgame.symbolic.formulas import polynomials
from sbcgame.symbolic.formulas.logic import FALSE, TRUE, Formula, Logic
from sbcgame.symbolic.formulas.polynomials import Monomial, Point, Polynomial

_Products = tuple[tuple[int, tuple[int, ...]], ...]
"""A sum of products, each a whole constant and the numbers of its factors."""
_MOST_TERMS = 400  # longer polynomials take minutes to factorise


class TooInvolved(ArithmeticError):
    """A polynomial has grown beyond what a solver could decide anything about."""


class Ratio(NamedTuple):
    """A constant times factors, each as its number in an `Algebra` with a power that may be negative."""

    constant: Fraction
    factors: tuple[tuple[int, int], ...] = ()

    def times(self, other: "Ratio") -> "Ratio":
        powers = dict(self.factors)
        for factor, power in other.factors:
            powers[factor] = powers.get(factor, 0) + power
        constant = self.constant * other.constant
        if not constant:
            return Ratio(constant, ())
        return Ratio(constant, tuple(sorted(item for item in powers.items() if item[1])))

    def to_the(self, exponent: int) -> "Ratio":
        """The ratio to a whole power, which may be negative."""
        return Ratio(self.constant**exponent, tuple((f, p * exponent) for f, p in self.factors if exponent))

    def negated(self) -> "Ratio":
        return Ratio(-self.constant, self.factors)


class Algebra:
    """Numbers the irreducible polynomials that ratios are made of, and adds and compares ratios."""

    def __init__(self, logic: Logic) -> None:
        self.logic = logic
        self._factors: list[Polynomial] = []
        self._numbers: dict[Polynomial, int] = {}
        self._sums: dict[_Products, tuple[int, list[tuple[int, int]]]] = {}
        self._signs: dict[int, tuple[Formula, Formula]] = {}

    def settle(self, domain: Formula) -> None:
        """From here on take `domain` for granted."""
        self.logic.settle(domain)
        self._signs.clear()

    def unknown(self, number: int) -> Ratio:
        """The unknown with this number, as a ratio."""
        return Ratio(Fraction(1), ((self._number((((number,), 1),)), 1),))

    def _number(self, factor: Polynomial) -> int:
        """The number of this `factor`. A new one gets the next."""
        if factor not in self._numbers:
            self._numbers[factor] = len(self._factors)
            self._factors.append(factor)
        return self._numbers[factor]

    def sum(self, one: Ratio, other: Ratio) -> Ratio:
        """The sum, factorised again. Raises `TooInvolved` if it grows too long."""
        if not one.constant or not other.constant:
            return one if one.constant else other
        mine = dict(one.factors)
        theirs = dict(other.factors)
        # The least power of each factor is taken out, which leaves two polynomials to add.
        common = {f: min(mine.get(f, 0), theirs.get(f, 0)) for f in mine | theirs}
        rests = [
            tuple([f for f, p in common.items() for _ in range(own.get(f, 0) - p)]) for own in (mine, theirs)
        ]
        scale = one.constant.denominator * other.constant.denominator
        weights = (side.numerator * scale // side.denominator for side in (one.constant, other.constant))
        key = tuple(zip(weights, rests, strict=True))
        if key not in self._sums:
            self._sums[key] = self._factorised(key)
        constant, factors = self._sums[key]
        for factor, power in factors:
            common[factor] = common.get(factor, 0) + power
        if not constant:
            return Ratio(Fraction(0))
        return Ratio(Fraction(constant, scale), tuple(sorted([each for each in common.items() if each[1]])))

    def _product(self, constant: int, factors: Iterable[int]) -> dict[Monomial, int]:
        """The constant times the factors, multiplied out."""
        terms: dict[Monomial, int] = {(): constant}
        for factor in factors:
            terms = polynomials.times(terms, self._factors[factor])
            if len(terms) > _MOST_TERMS:
                raise TooInvolved(f"a polynomial of over {_MOST_TERMS} terms")
        return terms

    def _factorised(self, products: _Products) -> tuple[int, list[tuple[int, int]]]:
        """A sum of products as one product: a constant, and factors with their powers."""
        tick()
        total: Counter[Monomial] = Counter()
        for constant, factors in products:
            total.update(self._product(constant, factors))
        constant, rest = polynomials.primitive(total)
        if not rest:
            return constant, []
        found = [(self._number(factor), power) for factor, power in polynomials.factorised(rest)]
        if sum(power for _, power in found) > 1:  # primitive factors multiply to it or to its negative
            monomial, coefficient = rest[-1]
            product = self._product(1, (factor for factor, power in found for _ in range(power)))
            constant *= product[monomial] // coefficient
        return constant, found

    def signs(self, ratio: Ratio) -> tuple[Formula, Formula]:
        """When the ratio is above zero, and when below, from the signs of its factors."""
        logic = self.logic
        sign = ratio.constant.numerator
        above = TRUE if sign > 0 else FALSE
        below = TRUE if sign < 0 else FALSE
        for factor, power in ratio.factors:
            if factor not in self._signs:
                polynomial = self._factors[factor]
                self._signs[factor] = (
                    logic.positive(polynomial),
                    logic.positive(polynomials.negated(polynomial)),
                )
            plus, minus = self._signs[factor]
            if plus == TRUE:
                continue
            if minus == TRUE:
                plus = FALSE
            if power % 2 == 0:  # an even power is above zero unless the factor is zero
                plus = logic.any([plus, minus])
                minus = FALSE
            if above == TRUE:
                above = plus
                below = minus
            elif below == TRUE:
                above = minus
                below = plus
            else:
                same_signs = logic.any([logic.all([above, plus]), logic.all([below, minus])])
                below = logic.any([logic.all([above, minus]), logic.all([below, plus])])
                above = same_signs
        return above, below

    def largest(self, ratio: Ratio, bound: int) -> Fraction:
        """A bound on the size of a ratio without negative powers, where no unknown is larger than `bound`."""
        size = abs(ratio.constant)
        for factor, power in ratio.factors:
            terms = self._factors[factor]
            size *= sum(abs(coefficient) * bound ** len(monomial) for monomial, coefficient in terms) ** power
        return size

    def value_at(self, ratio: Ratio, point: Point) -> Number:
        """The ratio's value at a point at which no divisor is zero."""
        values = (Fraction(polynomials.value_at(self._factors[f], point)) ** p for f, p in ratio.factors)
        return ratio.constant * prod(values)
