import operator
from fractions import Fraction

from hypothesis import assume, given
from hypothesis import strategies as st

from sbcgame.symbolic.formulas import smtlib
from sbcgame.symbolic.formulas.logic import Logic
from sbcgame.symbolic.formulas.ratios import Algebra, Ratio

EXPRESSIONS = st.recursive(
    st.integers(0, 2) | st.fractions(-2, 2, max_denominator=3),
    lambda inner: st.tuples(st.sampled_from("+-*/"), inner, inner),
    max_leaves=7,
)
OPERATIONS = dict(zip("+-*/", (operator.add, operator.sub, operator.mul, operator.truediv), strict=True))


def both(algebra, expression, point):
    """An integer is an unknown."""
    if not isinstance(expression, tuple):
        known = isinstance(expression, Fraction)
        return (Ratio(expression), expression) if known else (algebra.unknown(expression), point[expression])
    (one, x), (other, y) = (both(algebra, side, point) for side in expression[1:])
    if expression[0] == "/":
        assume(y)
        other = other.to_the(-1)
    ratio = (
        one.times(other)
        if expression[0] in "*/"
        else algebra.sum(one, other.negated() if expression[0] == "-" else other)
    )
    return ratio, OPERATIONS[expression[0]](Fraction(x), y)


@given(EXPRESSIONS, st.tuples(*[st.fractions(-2, 2, max_denominator=2)] * 3), st.booleans())
def test_values_and_signs(expression, point, settled):
    algebra = Algebra(logic := Logic())
    if settled:
        signs = [algebra.signs(algebra.unknown(at)) for at, number in enumerate(point) if number >= 0]
        holds = logic.judge(point)
        algebra.settle(logic.all([above if holds(above) else -below for above, below in signs]))
    ratio, expected = both(algebra, expression, point)
    assert algebra.value_at(ratio, point) == expected
    assert tuple(map(logic.judge(point), algebra.signs(ratio))) == (expected > 0, expected < 0)


def test_shares_of_one_player_are_compared_linearly():
    algebra = Algebra(logic := Logic())
    a, b, c = map(algebra.unknown, range(3))
    one, other = (a.times(algebra.sum(a, partner).to_the(-1)) for partner in (b, c))
    assert smtlib.is_linear(logic, logic.beneath(algebra.signs(algebra.sum(one, other.negated()))))


FORMULAS = st.recursive(
    st.integers(0, 3),
    lambda inner: st.tuples(
        st.sampled_from(["all", "any"]), st.sampled_from([1, -1]), st.lists(inner, max_size=4)
    ),
    max_leaves=25,
)


@given(FORMULAS, st.tuples(*[st.integers(0, 1)] * 4))
def test_simplification_keeps_the_truth(tree, point):
    logic = Logic()

    def built(tree):
        if isinstance(tree, int):
            return logic.positive((((tree,), 1),)), point[tree] > 0
        parts = list(map(built, tree[2]))
        truth = {"all": all, "any": any}[tree[0]](holds for _, holds in parts)
        return tree[1] * getattr(logic, tree[0])(formula for formula, _ in parts), truth == (tree[1] > 0)

    formula, expected = built(tree)
    assert logic.judge(point)(formula) == expected
