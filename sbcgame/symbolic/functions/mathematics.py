"""The functions of `math`, `sympy` and `statistics` that can be worked out for unknown numbers."""

import math
import operator
import statistics
from functools import partial

from sbcgame.symbolic.functions.builtin import fraction
from sbcgame.symbolic.tracing.calls import Replacement
from sbcgame.symbolic.tracing.statements import Statements
from sbcgame.symbolic.tracing.values import Operator, Term, Traced, options_of


def _is_unknown(number: object) -> bool:
    return any(type(each) is Term for _, each in options_of(number))


def _mean(tracer: Statements, numbers: Traced) -> Traced:
    """`statistics.mean`. Of integers it is rounded once, as their sum divided by `/` is."""

    def mean(some: Traced) -> Traced:
        if not any(map(_is_unknown, some)):
            return tracer.natively(lambda held: statistics.mean(map(tracer.chosen, held)), some)
        return tracer.operate(operator.truediv, tracer.call(sum, some), len(some))

    return tracer.branch(options_of(tracer.natively(list, tracer.listed(numbers))), mean)


def _sign(tracer: Statements, number: Traced) -> Traced:
    """1, -1 or 0, under the conditions that the number is above, below or at zero."""
    below = tracer.either(tracer.relation(operator.lt, number, 0), -1, 0)
    return tracer.either(tracer.relation(operator.gt, number, 0), 1, below)


def _of_any_real(test: Operator, tracer: Statements, number: Traced) -> Traced:
    """`math.isinf` or its like, a `test` that says the same of all real numbers."""
    tracer.assumed_finite = True
    return tracer.natively(lambda each: test(0 if type(each) is Term else each), number)


def replacements() -> list[tuple[Traced, Replacement]]:
    """Each function with its replacement. It is called late, as sympy is slow to import."""
    import sympy

    def of_sympy(function: Operator, work_out: Replacement, tracer: Statements, *numbers: Traced) -> Traced:
        """Call a sympy `function`: itself on known numbers, and else `work_out`, with a sympy result."""
        if not any(map(_is_unknown, numbers)):
            return tracer.natively(function, *numbers)

        def as_sympy(number: Traced) -> Traced:
            return number.mapped(sympy.S) if type(number) is Term else tracer.natively(sympy.S, number)

        return tracer.branch(options_of(work_out(tracer, *numbers)), as_sympy)

    ways: list[tuple[Traced, Replacement]] = [
        (sympy.Max, lambda tracer, *numbers: tracer.call(max, numbers)),
        (sympy.Min, lambda tracer, *numbers: tracer.call(min, numbers)),
        (sympy.Abs, lambda tracer, number: tracer.call(abs, number)),
        (sympy.S, lambda tracer, number: number),
        (sympy.sign, _sign),
    ]
    return [
        *((function, partial(of_sympy, function, way)) for function, way in ways),
        (sympy.Rational, partial(fraction, sympy.Rational)),
        *((test, partial(_of_any_real, test)) for test in (math.isinf, math.isfinite, math.isnan)),
        (statistics.mean, _mean),
    ]
