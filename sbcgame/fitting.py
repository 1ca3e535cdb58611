"""Guessing the formula behind a few exact numbers. A guess is a conjecture, however many bear it out."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import ceil, gcd, lcm, log
from typing import Any, TypeAlias

import attrs

from sbcgame.exact import Number, to_sympy
from sbcgame.exact.irrational import Expression

__all__ = ["fitted_formula"]

Terms: TypeAlias = Mapping[int, Number]
Coefficients: TypeAlias = tuple[int, ...]
"""Of a polynomial, the constant first."""

FEWEST_TERMS = 4
# Each of these finds more formulas, and gives a coincidence more chances to pass for one.
_HIGHEST_DEGREE = 5
_LONGEST_PERIOD = 6
_BASES = (2, 3)
_GREATEST_EXPONENT = 200  # beyond it, trying powers takes long


def _spare_terms(coefficients: int) -> int:
    """How many larger terms must bear out a formula with so many free coefficients."""
    return max(2, (coefficients + 1) // 2, FEWEST_TERMS - coefficients)


def _polynomial_at(coefficients: Coefficients, x: Any) -> Any:
    return sum(coefficient * x**power for power, coefficient in enumerate(coefficients))


@attrs.frozen
class Ratio:
    """One polynomial over another, in lowest terms. They are in k or, with a `base`, in `base` ** k."""

    numerator: Coefficients
    denominator: Coefficients
    base: int | None = None

    @classmethod
    def reduced(cls, numerator: Expression, denominator: Expression, base: int | None) -> "Ratio":
        """From two of sympy's polynomials."""
        lists = [each.all_coeffs()[::-1] for each in numerator.cancel(denominator, include=True)]
        scale = Fraction(lcm(*(int(number.q) for each in lists for number in each)))
        scale /= gcd(*(int(number * scale) for each in lists for number in each))
        if lists[1][-1] < 0:
            scale = -scale
        top, bottom = (tuple(int(number * scale) for number in each) for each in lists)
        return cls(top, bottom, base)

    def polynomials(self, k: Any) -> tuple[Any, Any]:
        """The numerator and the denominator at `k`, a number or a symbol."""
        x = k if self.base is None else to_sympy(self.base) ** k
        return _polynomial_at(self.numerator, x), _polynomial_at(self.denominator, x)

    def at(self, k: int) -> Fraction | None:
        """None at a pole."""
        x = k if self.base is None else Fraction(self.base) ** k
        denominator = _polynomial_at(self.denominator, x)
        return Fraction(_polynomial_at(self.numerator, x), denominator) if denominator else None

    @property
    def limit(self) -> Expression:
        import sympy

        leading = sympy.Rational(self.numerator[-1], self.denominator[-1])
        if len(self.numerator) < len(self.denominator):
            return sympy.S.Zero
        if len(self.numerator) > len(self.denominator):
            return leading * sympy.oo
        return leading

    def has_a_pole_from(self, k: int) -> bool:
        x = k if self.base is None else to_sympy(self.base) ** k
        return len(self.denominator) > 1 and bool(_poly(self.denominator).count_roots(x) > 0)

    def crossings(self, level: int) -> list[int]:
        """For each real k at which it equals `level`, a whole number that is less than 2 away."""
        difference = _poly(self.numerator) - level * _poly(self.denominator)
        if difference.degree() < 1:
            return []
        roots = [ceil(upper) for (_, upper), _ in difference.intervals(eps=to_sympy(Fraction(1, 2)))]
        if self.base is None:
            return roots
        return [round(log(root, self.base)) for root in roots if root > 0]


def _poly(coefficients: Sequence[Any]) -> Expression:
    import sympy

    return sympy.Poly(coefficients[::-1], sympy.Symbol("x"), domain="QQ")


@attrs.frozen
class Indices:
    """The values `first`, `first` + `step` and so on, of a `variable` such as k."""

    variable: str
    first: int
    step: int

    def covers(self, k: int) -> bool:
        return k >= self.first and (k - self.first) % self.step == 0

    def remainder_in_words(self, remainder: int, modulus: int) -> str:
        if modulus == 2:
            return f"{'odd' if remainder else 'even'} {self.variable}"
        return f"{self.variable} = {remainder} mod {modulus}"

    @property
    def scope(self) -> str:
        """Such as "k >= 3" or "even k >= 4"."""
        if self.step == 1:
            return f"{self.variable} >= {self.first}"
        if self.step == 2:
            return f"{self.remainder_in_words(self.first % 2, 2)} >= {self.first}"
        return f"{self.variable} = {self.first}, {self.first + self.step}, {self.first + 2 * self.step}, ..."


@attrs.frozen
class Formula(Indices):
    """It speaks of its indices alone, and these take the `branches` in turn."""

    branches: tuple[Ratio, ...]

    @property
    def period(self) -> int:
        return self.step * len(self.branches)

    def values_around(self, level: int) -> list[Fraction]:
        """Its values next to each place where it crosses `level`, which show whether it gets beyond."""
        reach = self.period + 2
        near: set[int] = set()
        for branch in self.branches:
            for crossing in branch.crossings(level):
                near.update(range(crossing - reach, crossing + reach + 1))
        values = (self.at(k) for k in near if self.covers(k))
        return [value for value in values if value is not None]

    def at(self, k: int) -> Fraction | None:
        """None at a pole, and there is none among the k that it covers."""
        return self.branches[(k - self.first) // self.step % len(self.branches)].at(k)

    def by_remainder(self) -> list[tuple[int, Ratio]]:
        """Each branch, after the remainder modulo `period` of the k that it serves."""
        served = {(self.first + at * self.step) % self.period: each for at, each in enumerate(self.branches)}
        return sorted(served.items())

    def cases(self) -> list[tuple[int, Expression]]:
        """The same, with each branch as an expression."""
        import sympy

        symbol = sympy.Symbol(self.variable)
        cases = []
        for remainder, branch in self.by_remainder():
            top, bottom = branch.polynomials(symbol)
            cases.append((remainder, _tidy(top) / _tidy(bottom)))
        return cases

    @property
    def expression(self) -> Expression:
        """In one symbol. With several branches it is a `Piecewise`."""
        import sympy

        cases = self.cases()
        if len(cases) == 1:
            return cases[0][1]
        remainder = sympy.Mod(sympy.Symbol(self.variable), self.period)
        return sympy.Piecewise(*((branch, sympy.Eq(remainder, own)) for own, branch in cases))

    @property
    def guarded_expression(self) -> Expression:
        """A `Piecewise` that is the `expression` at each k that it covers, and `nan` at any other."""
        import sympy

        symbol = sympy.Symbol(self.variable)
        pieces = []
        for remainder, branch in self.cases():
            condition = symbol >= self.first
            if self.period > 1:
                condition &= sympy.Eq(sympy.Mod(symbol, self.period), remainder)
            pieces.append((branch, condition))
        return sympy.Piecewise(*pieces)

    @property
    def limit(self) -> Expression:
        """As k grows. None if the branches have different limits."""
        limits = {branch.limit for branch in self.branches}
        return limits.pop() if len(limits) == 1 else None

    def __str__(self) -> str:
        cases = self.cases()
        if len(cases) == 1:
            return str(cases[0][1])
        return " and ".join(f"{each} ({self.remainder_in_words(own, self.period)})" for own, each in cases)


def _tidy(polynomial: Expression) -> Expression:
    """Factored, as k*(k - 1); but 2*k + 2 stays as it is."""
    import sympy

    return (
        sympy.factor(polynomial) if polynomial.has(sympy.Pow) and polynomial.is_polynomial() else polynomial
    )


def fitted_formula(terms: Terms, variable: str = "k", denominators: Terms | None = None) -> Formula | None:
    """The simplest formula that gives each of the `terms`, by its index; None if there is none.

    It is a ratio of polynomials in the `variable`, or in 2 or 3 to its power; or several that take turns.
    Each is fitted to the smallest indices, and must hold on at least two larger ones. Fewer than four terms
    never fit. The result has a sympy `expression`, a `limit`, and its `scope` in words.

    denominators: if the terms are ratios, what each was divided by. Then fewer terms may do.

    >>> found = fitted_formula({2: 1, 4: 6, 6: 15, 8: 28, 10: 45}, "n")
    >>> found.expression, found.limit, found.scope
    (n*(n - 1)/2, oo, 'even n >= 2')
    """
    indices = sorted(terms)
    if len(indices) < FEWEST_TERMS:
        return None
    first = indices[0]
    step = gcd(*(k - first for k in indices))
    for period in range(1, _LONGEST_PERIOD + 1):
        branches = []
        for turn in range(period):
            own = {k: terms[k] for k in indices if (k - first) // step % period == turn}
            branch = _simplest_ratio(own)
            if branch is None and denominators is not None:
                branch = _quotient(own, denominators)
            if branch is None or branch.has_a_pole_from(first + turn * step):
                break
            branches.append(branch)
        else:
            formula = Formula(variable, first, step, tuple(branches))
            if all(formula.at(k) == terms[k] for k in indices):
                return formula
    return None


def _quotient(terms: Terms, denominators: Terms) -> Ratio | None:
    """Two straight lines take four terms to confirm, where their ratio takes five."""
    above = _simplest_ratio({k: term * denominators[k] for k, term in terms.items()})
    below = _simplest_ratio({k: denominators[k] for k in terms})
    if above is None or below is None or above.base != below.base:
        return None
    numerator = _poly(above.numerator) * _poly(below.denominator)
    return Ratio.reduced(numerator, _poly(above.denominator) * _poly(below.numerator), above.base)


def _shapes(terms: Terms) -> Iterator[tuple[int, int, int | None]]:
    """The two degrees and the base of each ratio that so many terms can bear out, the simplest first."""
    for total in range(2 * _HIGHEST_DEGREE + 1):
        if total + 1 + _spare_terms(total + 1) > len(terms):
            return
        degrees = [(total - below, below) for below in range(total + 1)]
        yield from ((above, below, None) for above, below in degrees if max(above, below) <= _HIGHEST_DEGREE)
        if total in (1, 2) and max(map(abs, terms)) <= _GREATEST_EXPONENT:
            yield from ((above, below, base) for base in _BASES for above, below in degrees)


def _simplest_ratio(terms: Terms) -> Ratio | None:
    """Its coefficients come from the first of the terms, and it holds on all of them."""
    from sympy import QQ
    from sympy.polys.matrices import DomainMatrix

    for above, below, base in _shapes(terms):
        # At each index, numerator(x) - term * denominator(x) = 0, which is linear in the coefficients. There
        # is one equation more than it takes to fix them, so that most shapes fail at once.
        equations = []
        for k in sorted(terms)[: above + below + 2]:
            x = Fraction(k) if base is None else Fraction(base) ** k
            row = [x**power for power in range(above + 1)] + [
                -terms[k] * x**power for power in range(below + 1)
            ]
            equations.append([QQ(entry.numerator, entry.denominator) for entry in row])
        matrix = DomainMatrix(equations, (len(equations), len(equations)), QQ)
        if matrix.det():
            continue
        solution = matrix.nullspace().to_list()[0]
        if not any(solution[above + 1 :]):
            continue
        ratio = Ratio.reduced(_poly(solution[: above + 1]), _poly(solution[above + 1 :]), base)
        if all(ratio.at(k) == term for k, term in terms.items()):
            return ratio
    return None
