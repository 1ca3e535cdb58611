"""Polynomials with whole coefficients, in unknowns that go by number."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from math import gcd, lcm, prod
from typing import TypeAlias

from sbcgame.exact import Number

Monomial: TypeAlias = tuple[int, ...]
"""Its unknowns in rising order, each as often as its power says."""

Polynomial: TypeAlias = tuple[tuple[Monomial, int], ...]
"""Monomials in rising order, with their coefficients."""

Point: TypeAlias = Sequence[Number]
"""A value for each unknown."""


def negated(polynomial: Polynomial) -> Polynomial:
    return tuple([(monomial, -coefficient) for monomial, coefficient in polynomial])


def degree(polynomial: Polynomial) -> int:
    return max([len(monomial) for monomial, _ in polynomial])


def value_at(polynomial: Polynomial, point: Point) -> Number:
    return sum([coefficient * prod(map(point.__getitem__, monomial)) for monomial, coefficient in polynomial])


def sign_test(point: Point) -> Callable[[Polynomial], bool]:
    """A function that tells whether a polynomial is above zero at the point. It computes in integers."""
    scale = lcm(*[number.denominator for number in point])
    whole = [int(number * scale) for number in point].__getitem__

    def is_positive(polynomial: Polynomial) -> bool:
        # Each term is brought to the top degree, which multiplies the sum by a power of the scale.
        top = degree(polynomial) if scale > 1 else 0
        return sum([c * prod(map(whole, m)) * scale ** max(0, top - len(m)) for m, c in polynomial]) > 0

    return is_positive


def times(terms: Mapping[Monomial, int], polynomial: Polynomial) -> dict[Monomial, int]:
    """The product of a polynomial that is given as a dict of its terms, and another."""
    product: dict[Monomial, int] = {}
    for one, coefficient in terms.items():
        for other, factor in polynomial:
            monomial = tuple(sorted(one + other)) if one else other
            product[monomial] = product.get(monomial, 0) + coefficient * factor
    return product


def primitive(terms: Mapping[Monomial, int]) -> tuple[int, Polynomial]:
    """A constant, and a polynomial with no common divisor and a positive last coefficient: their product."""
    ordered = sorted(term for term in terms.items() if term[1])
    if not ordered:
        return 0, ()
    divisor = gcd(*[coefficient for _, coefficient in ordered]) * (1 if ordered[-1][1] > 0 else -1)
    return divisor, tuple([(monomial, coefficient // divisor) for monomial, coefficient in ordered])


def factorised(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """The irreducible factors of a primitive polynomial, each primitive, with their powers."""
    highest = degree(polynomial)
    if highest == 0:
        return []
    if highest == 1:
        return [(polynomial, 1)]
    # The same polynomial comes again and again in other unknowns.
    used = sorted({unknown for monomial, _ in polynomial for unknown in monomial})
    powers = tuple((tuple(map(monomial.count, used)), coefficient) for monomial, coefficient in polynomial)
    factors = []
    for terms, power in _factors(powers):
        named = {
            tuple(u for u, k in zip(used, counts, strict=True) for _ in range(k)): c for counts, c in terms
        }
        factors.append((primitive(named)[1], power))
    return factors


@lru_cache(maxsize=2**14)  # factorising is dear; a larger cache costs only memory
def _factors(terms: Polynomial) -> list[tuple[Polynomial, int]]:
    """sympy's factorisation. Here a monomial is the list of its unknowns' powers, as sympy has it."""
    import sympy

    ring = sympy.ring([f"x{at}" for at in range(len(terms[0][0]))], sympy.ZZ)[0]
    _, factors = ring.from_dict(dict(terms)).factor_list()
    return [(tuple((m, int(c)) for m, c in factor.items()), power) for factor, power in factors]
