"""Objectives with fractions of any length, settled a few digits at a time.

CP-SAT takes only short integers. So each round splits the objective into `unit * coarse + rest`, where
`coarse` has short coefficients and `rest` is small, and maximises `coarse`. A solution that is as good as the
best one so far has its `coarse` between some floor and that maximum. The program is confined to those, and a
new variable says how far above the floor they are. The next round maximises `unit * excess + rest`, whose
range is smaller. No optimum is ever cut off, and all values and bounds are worked out exactly.
"""

from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from fractions import Fraction
from math import gcd, lcm

from sbcgame.solver.process import failure
from sbcgame.solver.program import IntegerProgram, Terms

# The range of one round's objective. A wider one needs fewer rounds, and comes nearer the solver's limit of
# 2**53.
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
    reached = 0  # the value of `best`
    _, bound = program.extent(whole)
    # The objective is always `offset` plus the sum `left`.
    left = whole
    offset = 0
    while True:
        # A variable that is always zero adds nothing to the extent, so its coefficient could stay too long.
        left = {variable: factor for variable, factor in left.items() if any(program.extent({variable: 1}))}
        low, high = program.extent(left)
        unit = max(gcd(*left.values()), (high - low) // _WIDEST + 1)
        # Each coefficient in units, rounded to the nearest.
        coarse = {variable: (2 * factor + unit) // (2 * unit) for variable, factor in left.items()}
        rest = {variable: factor - unit * coarse[variable] for variable, factor in left.items()}
        least_rest, most_rest = program.extent(rest)
        if 4 * (most_rest - least_rest) > high - low:
            raise OverflowError("the variables of the objective have too wide a range")
        with closing(program.maximize(coarse, hint)) as found:
            top = 0  # a bound on `coarse`
            solved = False
            for values, _, top in found:
                if values is not None:
                    solved = True
                    value = sum(values[variable] * factor for variable, factor in whole.items())
                    if best is None or value > reached:
                        best = values
                        reached = value
                bound = min(bound, offset + unit * top + most_rest)
                yield best, Fraction(bound, scale)
        if best is None or reached == bound:
            return
        if not solved or reached > bound:
            raise failure("it ruled out a solution that exists")
        # Below this `coarse`, not even the greatest rest makes up for the distance to `reached`.
        floor = -((offset + most_rest - reached) // unit)
        excess = program.variable(top - floor)
        program.constrain({**coarse, excess: -1}, at_least=floor, at_most=floor)
        left = {**rest, excess: unit}
        offset += unit * floor
        hint = dict(enumerate(best))
