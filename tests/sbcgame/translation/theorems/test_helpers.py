"""What theorems take for granted of the helpers, held against the moves that these really yield."""

from functools import cache
from itertools import islice

import attrs
import pytest
import z3

import sbcgame
from sbcgame import breakaways, joint_moves, migrations, regroupings, unilateral_moves
from sbcgame.exact import is_extended
from sbcgame.translation.theorems.any_move import AnyMove
from sbcgame.translation.theorems.helpers import GameForm, Helper

CALLS = [
    (unilateral_moves, {}),
    (unilateral_moves, {"alone": False}),
    *(
        (migrations, {"groups": groups, "firing": firing})
        for groups in (False, True)
        for firing in (False, True)
    ),
    (breakaways, {}),
    (breakaways, {"largest": 2}),
    (joint_moves, {}),
    (regroupings, {}),
]
GAMES = [
    sbcgame.new_game("sbc", sizes=[3, 2, 1, 1], volume=4),
    sbcgame.new_game("sbp", sizes=[3, 2, 1, 1], volume=4, max_coalitions=3),
    sbcgame.new_game("sbc", sizes=[3, 2, 1, 1], volume=4, min_members=2, max_members=3, remainder="free"),
    sbcgame.new_game("owners", sizes=[3, 2, 1, 1], volume=4, owners=[0, 0, 1, 1]),
    sbcgame.new_game("load-balancing", sizes=[3, 2, 1], speeds=[1, 1, 2]),
]
MOVE = AnyMove(z3.Context())


@cache
def holds(formula, sizes):
    given = [(size, MOVE.number(count)) for size, count in zip(MOVE.sizes.values(), sizes, strict=False)]
    return z3.is_true(z3.simplify(z3.substitute(formula, *given)))


@pytest.mark.parametrize("game", GAMES, ids=repr)
def test_shapes_and_inclusions(game):
    form, helpers = (
        GameForm.of(type(game), game.payoff_rule),
        [Helper(call, **options) for call, options in CALLS],
    )
    partitions = list(sbcgame.partitions(game))
    moves = [{move for each in partitions for move in call(game, each, **options)} for call, options in CALLS]
    for other, theirs in zip(helpers, moves, strict=True):
        by_sizes = {}
        for move in theirs:
            groups = move.movers, move.hosts, move.deserted, move.fired
            by_sizes.setdefault(tuple(map(len, groups)), set()).add(move)
            players = [player for group in groups[: len(other.roles)] for player in group]
            assert len(players) == len(set(players))
        assert all(holds(other.shape(MOVE, form), sizes) for sizes in by_sizes)
        for helper, own in zip(helpers, moves, strict=True):
            included = helper.yields_too(other, MOVE, form)
            for sizes, some in by_sizes.items():
                assert some <= own or not holds(included, sizes), (helper, other, sizes)


def test_what_is_bundled_pays_finite_numbers():
    registry = sbcgame.registry.current_registry()
    for model in filter(lambda each: hasattr(each, "unknowns"), registry.all("model")):
        for rule in (each for each in registry.all("payoff rule") if each.fits(model)):
            if GameForm.of(model, rule).finite:
                game = list(islice(sbcgame.all_games(model, 2), 30))[-1]
                game = attrs.evolve(game, payoff_rule=rule) if not game.objection(rule) else game
                paid = (each for p in sbcgame.partitions(game) for each in game.payoff_values(p).values())
                assert not any(map(is_extended, paid)), game
