import operator
import statistics
from fractions import Fraction

import pytest
import sympy
import z3
from hypothesis import given
from hypothesis import strategies as st

from sbcgame.symbolic.recording.constructors import taking_recorded_numbers
from sbcgame.symbolic.recording.expressions import Expressions
from sbcgame.symbolic.recording.numbers import Recording

TESTS = [
    lambda a, b, c: a * b >= c - 10**30,
    lambda a, b, c: b != 0 and c != 0 and Fraction(a) / b < Fraction(a) / c,
    lambda a, b, c: (a - b) ** 2 * (c - a) > 0,
    lambda a, b, c: a + b == Fraction(c, 2) or abs(c) < 0.5,
    lambda a, b, c: b != 1 and Fraction(a - 1, b - 1) ** 3 <= sympy.Rational(1, 3) * c,
    lambda a, b, c: sympy.Max(a, b) - sympy.Abs(c) > sympy.sign(a) * statistics.mean([Fraction(b), 1]),
    lambda a, b, c: sorted([a, b, c])[1] > -float("inf") and a - a + 1 > 0 and bool(c),
]
POINTS = st.tuples(*[st.integers(-2, 2) | st.sampled_from([10**30, -(10**15)])] * 3)


def holds(condition, point):
    values = " ".join(f"(x{at} {value if value >= 0 else f'(- {-value})'})" for at, value in enumerate(point))
    return z3.is_true(z3.simplify(z3.parse_smt2_string(f"(assert (let ({values}) {condition.text}))")[0]))


@given(st.sampled_from(TESTS[:5] + TESTS[6:]), POINTS, POINTS)
def test_a_path_holds_just_where_the_code_takes_it(test, point, other):
    expressions = Expressions(3)
    runs = [Recording(expressions, each) for each in (point, other)]
    with taking_recorded_numbers():
        assert [bool(test(*run.unknowns)) for run in runs] == [bool(test(*point)), bool(test(*other))]
    path, others = ([comparison[:4] for comparison in run.path] for run in runs)
    assert not runs[0].lossy
    assert all(holds(runs[0].condition(each), point) for each in runs[0].path)
    assert all(holds(runs[0].condition(each), other) for each in runs[0].path) == (path == others)


@given(POINTS)
def test_the_functions_of_libraries_keep_recording(point):
    run = Recording(Expressions(3), point)
    with taking_recorded_numbers():
        assert bool(TESTS[5](*run.unknowns)) == bool(TESTS[5](*point))
    assert not run.lossy


@pytest.mark.parametrize("use", [int, float, hash, round, operator.attrgetter("numerator"), lambda x: x // 2])
def test_a_conversion_is_noted(use):
    run = Recording(Expressions(1), [7])
    use(run.unknowns[0])
    assert run.lossy


def test_the_constructors_are_put_back():
    before = [dict(vars(each)) for each in (Fraction, sympy.Max, type(sympy.S))]
    with taking_recorded_numbers(), taking_recorded_numbers():
        assert (Fraction(2, 4), sympy.Max(1, 2), sympy.S(3)) == (Fraction(1, 2), 2, 3)
    assert [dict(vars(each)) for each in (Fraction, sympy.Max, type(sympy.S))] == before
