"""Objectives with fractions of any length, settled a few digits at a time."""

from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from fractions import Fraction
from math import gcd, lcm

from sbcgame.solver.process import failure
from sbcgame.solver.program import IntegerProgram, Terms

_WIDEST = 1 << 40


def maximize_rational(
    program: IntegerProgram, terms: Mapping[int, int | Fraction], hint: Terms | None = None
) -> Generator[tuple[Sequence[int] | None, Fraction], None, None]:
    """Like `program.maximize`, for any rational coefficients: the best values so far or None, and a bound.

    It ends when they are optimal, or without values if there is no solution. Long coefficients take several
    searches, each of which confines `program` to the solutions that may still be optimal.

    >>> program = IntegerProgram()
    >>> x, y = program.variable(), program.variable()
    >>> program.clause([~x, ~y])
    >>> values, bound = list(maximize_rational(program, {x: 1, y: 1 + Fraction(1, 10**20)}))[-1]
    >>> values[x], values[y], bound - 1
    (0, 1, Fraction(1, 100000000000000000000))
    """
    scale = lcm(*(factor.denominator for factor in terms.values()))
    whole = {variable: int(factor * scale) for variable, factor in terms.items() if factor}
    best: Sequence[int] | None = None
    reached, bound = 0, program.extent(whole)[1]
    left, offset = whole, 0  # the objective is `offset` plus the sum `left`
    while True:
        # A variable that is always zero adds nothing to the extent, so its coefficient could stay too long.
        left = {variable: factor for variable, factor in left.items() if any(program.extent({variable: 1}))}
        low, high = program.extent(left)
        unit = max(gcd(*left.values()), (high - low) // _WIDEST + 1)
        coarse = {variable: (2 * factor + unit) // (2 * unit) for variable, factor in left.items()}
        rest = {variable: factor - unit * coarse[variable] for variable, factor in left.items()}
        least_rest, most_rest = program.extent(rest)
        if 4 * (most_rest - least_rest) > high - low:
            raise OverflowError("the variables of the objective have too wide a range")
        with closing(program.maximize(coarse, hint)) as found:
            top, solved = 0, False
            for values, _, top in found:
                if values is not None:
                    solved = True
                    value = sum(values[variable] * factor for variable, factor in whole.items())
                    if best is None or value > reached:
                        best, reached = values, value
                bound = min(bound, offset + unit * top + most_rest)
                yield best, Fraction(bound, scale)
        if best is None or reached == bound:
            return
        if not solved or reached > bound:
            raise failure("it ruled out a solution that exists")
        floor = -((offset + most_rest - reached) // unit)
        excess = program.variable(top - floor)
        program.constrain({**coarse, excess: -1}, at_least=floor, at_most=floor)
        left, offset, hint = {**rest, excess: unit}, offset + unit * floor, dict(enumerate(best))
