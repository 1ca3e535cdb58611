"""Readings against Python on random moves, whose payoffs may be minus infinity or tuples."""

from fractions import Fraction
from functools import cache
from itertools import product

import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st

import sbcgame
from sbcgame.exact.extended import MINUS_INFINITY, Entries
from sbcgame.translation.theorems.any_move import AnyMove, NoTheorem, is_possible, solver_for, with_sign
from sbcgame.translation.theorems.helpers import GameForm
from sbcgame.translation.theorems.reading import read
from sbcgame.translation.theorems.staged_moves import on_one_move, staged

TESTS = [
    lambda m: m.gain(m.movers[0]) + sum(map(m.gain, m.hosts)) > 0,
    lambda m: sum(min(m.gain(p), 1) for p in m.members if not m.harms(p)) >= len(m.deserted),
    lambda m: max((m.gain(p) for p in m.hosts + m.deserted), default=-1) < Fraction(1, 2),
    lambda m: all(m.gain(p) < m.gain(m.movers[0]) or m.gain(p) == 0 for p in m.hosts),
    lambda m: any(after > before for before, after in map(m.change, m.deserted)),
    lambda m: sum(after - 2 * before for before, after in map(m.change, m.members)) <= 1,
]
LARGE = 10**6
NUMBERS = st.integers(-2, 2)
PAYOFFS = [
    NUMBERS,
    NUMBERS | st.just(MINUS_INFINITY),
    st.tuples(NUMBERS, NUMBERS).map(Entries) | st.just(MINUS_INFINITY),
]


def changes_in(payoffs):
    some = st.lists(st.tuples(payoffs, payoffs), max_size=3)
    one, none = st.tuples(payoffs, payoffs).map(lambda change: [change]), st.just([])
    return st.fixed_dictionaries(
        {"movers": one, "hosts": some, "deserted": some, "fired": none, "others": none}
    )


def as_number(payoff):
    return (
        -LARGE
        if payoff is MINUS_INFINITY
        else 10 * payoff[0] + payoff[1]
        if type(payoff) is Entries
        else payoff
    )


@cache
def prepared(test):
    def own(game, partition):
        return (move for move in sbcgame.unilateral_moves(game, partition) if test(move))

    concept, move = sbcgame.concept("own")(own), AnyMove(z3.Context())
    reading = read(concept, move, GameForm(owners=False, labels=False, finite=False))
    return move, reading, solver_for(move), on_one_move(concept, reading)


@pytest.mark.parametrize("test", TESTS)
@settings(max_examples=12)
@given(st.sampled_from(PAYOFFS).flatmap(changes_in))
def test_the_reading_allows_what_python_says(test, changes):
    move, reading, solver, yields = prepared(test)
    try:
        verdict = yields(staged(changes))
    except NoTheorem:  # Python raises an error, as for a tuple that is compared with a number
        return
    facts = []
    for role, own in changes.items():
        players = [(as_number(before), as_number(after) - as_number(before)) for before, after in own]
        # Each player is in one of the role's cells, whose totals are those of its players.
        homes = [z3.Int(f"{role} {at}", move.context) for at in range(len(players))]
        cells = [cell for cell in move.cells if cell.role == role]
        facts += [z3.And(home >= 0, home < len(cells)) for home in homes]
        for at, cell in enumerate(cells):
            for total, parts in zip(cell[1:], ([1] * len(own), *zip(*players, strict=True)), strict=False):
                facts.append(
                    total == sum(z3.If(home == at, part, 0) for home, part in zip(homes, parts, strict=True))
                )
            for home, (before, gain) in zip(homes, players, strict=True):
                facts.append(z3.Implies(home == at, inside(move, role, at, before, gain)))
    assert is_possible(solver, *facts, reading.yields == verdict)


def inside(move, role, cell, before, gain):
    """Whether the player's own payoffs give the signs of that cell."""
    cuts = list(move.cuts[role].values())
    signs = list(product((-1, 0, 1), repeat=len(cuts)))[cell]
    values = [(name, move.number(sign)) for (name, _), sign in zip(cuts, signs, strict=True)]
    values += [(move.before, move.number(before)), (move.gain, move.number(gain))]
    known = ((term, sign) for (_, term), sign in zip(cuts, signs, strict=True) if term is not None)
    return z3.And(move.true, *(with_sign(z3.substitute(term, *values), sign) for term, sign in known))
