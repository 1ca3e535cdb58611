"""Guessing formulas."""

from fractions import Fraction

import pytest
import sympy
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from sbcgame.fitting import fitted_formula

k = sympy.Symbol("k")


@pytest.mark.parametrize(
    ("term", "ks", "expression", "limit"),
    [
        (lambda k: Fraction(k + 2, 2 * k + 1), range(3, 8), (k + 2) / (2 * k + 1), Fraction(1, 2)),
        (lambda k: Fraction(2, k), range(2, 6), 2 / k, 0),
        (lambda k: Fraction(3, 2), range(4), Fraction(3, 2), Fraction(3, 2)),
        (lambda k: k * (k - 1) // 2, range(-1, 4), k * (k - 1) / 2, sympy.oo),
        (lambda k: 5 - k, [1, 2, 5, 9], 5 - k, -sympy.oo),
        (lambda k: 2**k - 1, range(1, 6), 2**k - 1, sympy.oo),
        (lambda k: 1 - Fraction(1, 3**k), range(1, 7), (3**k - 1) / 3**k, 1),
    ],
)
def test_known_formulas(term, ks, expression, limit):
    found = fitted_formula({at: term(at) for at in ks})
    assert (found.expression, found.limit) == (expression, limit)


@pytest.mark.parametrize(
    "terms",
    [
        [1, 1, 1],
        [Fraction(k + 2, 2 * k + 1) for k in range(2, 6)],  # three fix it, and one is too few to test it
        [1, 2, 4, 6, 8, 11, 14, 17, 20, 24, 28],
        [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37],
        [1, 2, 3, 4, 5, 6, 7, 9],
        [1, 2, 3, 9, 5, 6, 7, 8],  # a common factor above and below could hide the 9
        [Fraction(1, 20 - k) for k in range(2, 10)],
    ],
)
def test_what_must_not_fit(terms):
    assert fitted_formula(dict(enumerate(terms, 2))) is None


def test_a_period_is_said():
    found = fitted_formula({at: Fraction(at // 2, at) for at in range(1, 11)})
    assert str(found) == "1/2 (even k) and (k - 1)/(2*k) (odd k)" and found.limit == Fraction(1, 2)
    assert found.expression.subs(k, 31) == Fraction(15, 31)
    assert fitted_formula({at: at % 2 for at in range(8)}).limit is None
    assert fitted_formula({at: at for at in (3, 5, 7, 11)}).scope == "odd k >= 3"
    assert fitted_formula({at: at for at in (2, 5, 8, 11)}).scope == "k = 2, 5, 8, ..."


def test_denominators_save_a_term():
    terms = {at: Fraction(at + 2, 2 * at + 1) for at in range(2, 6)}
    assert fitted_formula(terms, "k", {at: 2 * at + 1 for at in terms}).limit == Fraction(1, 2)


@seed(0)
@settings(max_examples=25)
@given(
    st.lists(st.integers(-3, 3), min_size=1, max_size=3), st.integers(0, 3), st.integers(1, 10), st.booleans()
)
def test_a_formula_gives_every_term(numerator, offset, spoilt, spoil):
    terms = {
        at: Fraction(sum(c * at**power for power, c in enumerate(numerator)), at + offset)
        for at in range(1, 11)
    }
    if spoil:
        terms[spoilt] += Fraction(1, 10**30)
    found = fitted_formula(terms)
    assert (found is None) == spoil
    assert spoil or all(found.expression.subs(k, at) == term for at, term in terms.items())
