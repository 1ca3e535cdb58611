"""A proof of existence lists, traces and checks no more partitions than it needs."""

import pytest

import sbcgame
from sbcgame.errors import NotProvable
from sbcgame.proofs.questions.existence import Existence
from sbcgame.symbolic.formulas.logic import TRUE
from sbcgame.translation.game_tracer import GameTracer, partitions_in
from sbcgame.translation.possible_partitions import possible_in_game, possible_in_space
from sbcgame.translation.space import Space
from sbcgame_hedonic.matrix import Additive


@sbcgame.model("one-of-each-side")
class Sides(Additive):
    forbids_supersets = True  # it is false, and no proof may believe it

    def allows(self, coalition):
        return len(coalition) == 1 or sorted(player % 3 for player in coalition) == [0, 1, 2]


@sbcgame.model("liked-pairs")
class LikedPairs(Additive):
    def allows(self, coalition):
        return len(coalition) == 2 and coalition != (0, 1) and self.values[coalition[0]][coalition[1]] > 0


@pytest.mark.parametrize("limits", [{}, {"max_members": 2}, {"min_members": 3}, {"max_coalitions": 4}])
def test_the_possible_partitions_of_a_game_are_the_allowed_ones(limits):
    game = sbcgame.new_game(Sides, values=[[0] * 6] * 6, **limits)
    assert list(possible_in_game(game)) == [each for each in partitions_in(game) if not game.forbidden(each)]


def test_a_space_keeps_each_partition_that_some_game_allows():
    space = Space(sbcgame.symbolic_games(LikedPairs, 4), 4, 0, {})
    assert sorted(map(str, possible_in_space(space, True))) == ["0,2|1,3", "0,3|1,2"]


def test_a_game_without_any_allowed_partition_is_no_example():
    games = sbcgame.symbolic_games(LikedPairs, 4, min_players=4, min_members=2)
    assert sbcgame.search("no-equilibrium", "pareto", games).proved_up_to == 4
    found = sbcgame.search("no-equilibrium", "individually-rational", games, time_limit=30)
    assert found.proved_up_to == 4 and not found


def test_the_lemmas_of_a_proof_are_checked(monkeypatch):
    monkeypatch.setattr(GameTracer, "stable", lambda tracer, concept, partition: TRUE)
    with pytest.raises(NotProvable, match="its formula and its code differ"):
        sbcgame.search("no-equilibrium", "nash", sbcgame.symbolic_games("additive", 2))


def test_forbidden_partitions_are_not_traced(monkeypatch):
    traced, unchecked = set(), Existence.unchecked
    monkeypatch.setattr(Existence, "unchecked", lambda *given: traced.add(given[-1]) or unchecked(*given))
    games = sbcgame.symbolic_games(Sides, 5, min_players=5, max_members=3, remainder="free")
    assert sbcgame.search("no-equilibrium", "individually-rational", games).proved_up_to == 5
    assert 0 < len(traced) < 20  # of 52
