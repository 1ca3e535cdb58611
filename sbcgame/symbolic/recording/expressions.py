"""How each recorded number was computed, and a comparison of two of them as a condition for the solver."""

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, TypeAlias

from sbcgame.clock import tick
from sbcgame.exact import Number

Operation: TypeAlias = Callable[[Any, Any], Any]
_Sympy: TypeAlias = Any
_Terms: TypeAlias = tuple[tuple[tuple[int, ...], int], ...]
"""A polynomial: for each term the powers of the unknowns, and the coefficient."""


class Condition(NamedTuple):
    """A formula in SMT-LIB, whose unknowns are x0, x1 and so on."""

    text: str
    linear: bool = True

    def negated(self) -> "Condition":
        return Condition(f"(not {self.text})", self.linear)


class Expressions:
    """Each goes by a number, and the first are the unknowns. They are worked out only on demand."""

    def __init__(self, unknowns: int) -> None:
        self._unknowns = unknowns
        self.steps: list[Any] = [None] * unknowns
        self._numbers: dict[object, int] = {}
        self._quotients: dict[int, _Sympy] = {}
        self._conditions: dict[tuple[Operation, int, int], Condition] = {}

    def number_of(self, step: Number | tuple[Operation, int, int]) -> int:
        """`step` is a constant, or an operation with the numbers of its two operands."""
        if (number := self._numbers.get(step)) is None:
            number = self._numbers[step] = len(self.steps)
            self.steps.append(step)
        return number

    @cached_property
    def _field(self) -> _Sympy:
        import sympy

        return sympy.field([f"x{at}" for at in range(self._unknowns)], sympy.ZZ)[0]

    def _quotient(self, wanted: int) -> _Sympy:
        known, waiting = self._quotients, [wanted]  # a long sum is too deep for recursion
        while wanted not in known:
            tick()
            step = self.steps[number := waiting[-1]]
            if type(step) is not tuple:
                found = self._field.gens[number] if step is None else self._constant(step)
            elif missing := [operand for operand in step[1:] if operand not in known]:
                waiting += missing
                continue
            else:
                found = step[0](known[step[1]], known[step[2]])
            known[waiting.pop()] = found
        return known[wanted]

    def _constant(self, number: Number) -> _Sympy:
        return self._field(number.numerator) / Fraction(number).denominator

    def condition(self, relation: Operation, one: int, other: int) -> Condition:
        """`relation` is `>` or `==`. The condition is about the factors of the difference, which are often
        linear where the difference is not."""
        if (key := (relation, one, other)) not in self._conditions:
            difference = self._quotient(one) - self._quotient(other)
            (sign, above), (more, below) = _factors(difference.numer), _factors(difference.denom)
            nonzero = [f"(or (> {text} 0) (< {text} 0))" for text, _, _ in above]
            if not sign:
                text = "true" if relation is operator.eq else "false"
            elif relation is operator.eq:
                text = f"(not (and true {' '.join(nonzero)}))"
            elif len(above) == 1 and not below and above[0][1] % 2:
                text = f"({'>' if sign * more > 0 else '<'} {above[0][0]} 0)"
            else:
                text = "true" if sign * more > 0 else "false"
                for factor, power, _ in (*above, *below):
                    text = f"(xor {text} (< {factor} 0))" if power % 2 else text
                text = f"(and {text} {' '.join(nonzero)})"
            self._conditions[key] = Condition(text, all(linear for *_, linear in (*above, *below)))
        return self._conditions[key]


def _factors(polynomial: _Sympy) -> tuple[int, list[tuple[str, int, bool]]]:
    """A constant, and each factor as text, with its power and whether it is linear."""
    used = [at for at, powers in enumerate(zip(*polynomial, strict=True)) if any(powers)]
    terms = tuple(sorted((tuple([powers[at] for at in used]), int(c)) for powers, c in polynomial.items()))
    if not used:
        return sum(coefficient for _, coefficient in terms), []
    constant, factors = (1, [(terms, 1)]) if _is_linear(terms) else _factorised(terms)
    return constant, [(_text(factor, used), power, _is_linear(factor)) for factor, power in factors]


def _is_linear(terms: _Terms) -> bool:
    return all(sum(powers) < 2 for powers, _ in terms)


@lru_cache(maxsize=2**14)
def _factorised(terms: _Terms) -> tuple[int, list[tuple[_Terms, int]]]:
    import sympy

    ring = sympy.ring([f"x{at}" for at in range(len(terms[0][0]))], sympy.ZZ)[0]
    constant, factors = ring.from_dict(dict(terms)).factor_list()
    return int(constant), [(tuple((p, int(c)) for p, c in each.items()), power) for each, power in factors]


def _text(terms: _Terms, unknowns: Sequence[int]) -> str:
    def product(powers: Sequence[int], coefficient: int) -> str:
        names = "".join(f" x{at}" * power for at, power in zip(unknowns, powers, strict=True))
        return f"(* {coefficient if coefficient > 0 else f'(- {-coefficient})'} 1{names})"

    return f"(+ 0 {' '.join(product(*term) for term in terms)})"
