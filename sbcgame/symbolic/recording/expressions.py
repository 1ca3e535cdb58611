"""How each recorded number was computed, and a comparison of two of them as a condition for the solver."""

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from math import prod
from typing import Any, NamedTuple, TypeAlias

from sbcgame.clock import tick
from sbcgame.exact import Number

Operation: TypeAlias = Callable[[Any, Any], Any]
_Sympy: TypeAlias = Any
_Terms: TypeAlias = tuple[tuple[tuple[int, ...], int], ...]
"""A polynomial: for each term the powers of the unknowns, and the coefficient."""


class _SignTest:
    """Whether a quotient of polynomials is above zero, or else whether it is zero, at any given point."""

    def __init__(self, relation: Operation, quotient: _Sympy) -> None:
        self._relation = relation
        self._quotient = quotient

    @cached_property
    def _polynomials(self) -> list[list[tuple[int, list[int]]]]:
        """For each term its coefficient, and each unknown as often as its power says."""
        return [
            [
                (int(coefficient), [at for at, power in enumerate(powers) for _ in range(power)])
                for powers, coefficient in polynomial.items()
            ]
            for polynomial in (self._quotient.numer, self._quotient.denom)
        ]

    def __call__(self, point: Sequence[Number]) -> bool:
        above, below = (
            sum([coefficient * prod(map(point.__getitem__, unknowns)) for coefficient, unknowns in terms])
            for terms in self._polynomials
        )
        return bool(self._relation(above * below, 0))


class Condition(NamedTuple):
    """A formula in SMT-LIB, whose unknowns are x0, x1 and so on. It says that `test` gives `expected`."""

    text: str
    linear: bool
    test: _SignTest
    expected: bool = True

    def negated(self) -> "Condition":
        return Condition(f"(not {self.text})", self.linear, self.test, not self.expected)

    def holds_at(self, point: Sequence[Number]) -> bool:
        """Far quicker than the solver. It serves only to choose games, so no proof rests on it."""
        return self.test(point) == self.expected


class Expressions:
    """How each recorded number came about. Each goes by a number, and the first are the unknowns.

    Their algebra is done only when a comparison is wanted as a condition.
    """

    def __init__(self, unknowns: int) -> None:
        self._unknowns = unknowns
        self.steps: list[Any] = [None] * unknowns
        """By number: None for an unknown, a constant, or an operation with the numbers of its operands."""
        self._numbers: dict[object, int] = {}
        self._quotients: dict[int, _Sympy] = {}
        self._conditions: dict[tuple[Operation, int, int], Condition] = {}

    def number_of(self, step: Number | tuple[Operation, int, int]) -> int:
        """The number of a constant, or of an operation that is given with the numbers of its operands."""
        number = self._numbers.get(step)
        if number is None:
            number = self._numbers[step] = len(self.steps)
            self.steps.append(step)
        return number

    @cached_property
    def _field(self) -> _Sympy:
        """sympy's field of quotients of polynomials in the unknowns."""
        import sympy

        return sympy.field([f"x{at}" for at in range(self._unknowns)], sympy.ZZ)[0]

    def _quotient(self, wanted: int) -> _Sympy:
        """The expression with this number, as sympy's quotient of two polynomials."""
        known = self._quotients
        waiting = [wanted]  # a long sum is too deep for recursion
        while wanted not in known:
            tick()
            number = waiting[-1]
            step = self.steps[number]
            if step is None:
                found = self._field.gens[number]
            elif type(step) is not tuple:
                found = self._constant(step)
            else:
                operation, one, other = step
                missing = [operand for operand in (one, other) if operand not in known]
                if missing:
                    waiting += missing
                    continue
                found = operation(known[one], known[other])
            known[waiting.pop()] = found
        return known[wanted]

    def _constant(self, number: Number) -> _Sympy:
        return self._field(number.numerator) / Fraction(number).denominator

    def condition(self, relation: Operation, one: int, other: int) -> Condition:
        """When the relation, which is `>` or `==`, holds between the expressions with these numbers."""
        key = relation, one, other
        if key not in self._conditions:
            self._conditions[key] = _against_zero(relation, self._quotient(one) - self._quotient(other))
        return self._conditions[key]


def _against_zero(relation: Operation, quotient: _Sympy) -> Condition:
    """When the quotient is above zero, or equal to it. It goes by the factors, which are often linear."""
    constant_above, above = _factors(quotient.numer)
    constant_below, below = _factors(quotient.denom)
    is_positive = constant_above * constant_below > 0
    nonzero = " ".join(f"(or (> {text} 0) (< {text} 0))" for text, _, _ in above)
    if not constant_above:
        text = "true" if relation is operator.eq else "false"
    elif relation is operator.eq:
        text = f"(not (and true {nonzero}))"
    elif len(above) == 1 and not below and above[0][1] % 2:
        text = f"({'>' if is_positive else '<'} {above[0][0]} 0)"
    else:
        text = "true" if is_positive else "false"
        for factor, power, _ in (*above, *below):
            if power % 2:  # where it is negative, it flips the sign
                text = f"(xor {text} (< {factor} 0))"
        text = f"(and {text} {nonzero})"
    return Condition(text, all(linear for *_, linear in (*above, *below)), _SignTest(relation, quotient))


def _factors(polynomial: _Sympy) -> tuple[int, list[tuple[str, int, bool]]]:
    """The polynomial as a constant and factors: each as text, with its power and whether it is linear."""
    used = [at for at, powers in enumerate(zip(*polynomial, strict=True)) if any(powers)]
    terms = tuple(sorted((tuple([powers[at] for at in used]), int(c)) for powers, c in polynomial.items()))
    if not used:
        return sum(coefficient for _, coefficient in terms), []
    if _is_linear(terms):
        return 1, [(_text(terms, used), 1, True)]
    constant, factors = _factorised(terms)
    return constant, [(_text(factor, used), power, _is_linear(factor)) for factor, power in factors]


def _is_linear(terms: _Terms) -> bool:
    return all(sum(powers) < 2 for powers, _ in terms)


@lru_cache(maxsize=2**14)
def _factorised(terms: _Terms) -> tuple[int, list[tuple[_Terms, int]]]:
    """sympy's factorisation: a constant, and the irreducible factors with their powers."""
    import sympy

    ring = sympy.ring([f"x{at}" for at in range(len(terms[0][0]))], sympy.ZZ)[0]
    constant, factors = ring.from_dict(dict(terms)).factor_list()
    return int(constant), [(tuple((p, int(c)) for p, c in each.items()), power) for each, power in factors]


def _text(terms: _Terms, unknowns: Sequence[int]) -> str:
    """The polynomial in SMT-LIB. Its powers are those of these unknowns."""

    def product(powers: Sequence[int], coefficient: int) -> str:
        names = "".join(f" x{at}" * power for at, power in zip(unknowns, powers, strict=True))
        return f"(* {coefficient if coefficient > 0 else f'(- {-coefficient})'} 1{names})"

    return f"(+ 0 {' '.join(product(*term) for term in terms)})"
