"""The growth of a family that a hunt finds."""

from fractions import Fraction

import pytest

import sbcgame
from sbcgame import growth, hunted_games
from sbcgame.errors import InputError, OutOfTime
from sbcgame.files import from_document, to_document
from sbcgame.parameters import list_of
from sbcgame_sbc.paper import theorem7_family


@sbcgame.model("tables", payoff="equal")
class Tables(sbcgame.SharingGame):
    """A stranger's model, whose numbers are computed from its unknowns."""

    appetites: tuple = sbcgame.parameter(list_of(sbcgame.exact.positive), "", per_player=True)
    dish: int = sbcgame.parameter(sbcgame.exact.positive, "")

    def worth(self, coalition):
        return Fraction(sum(self.appetites[player] for player in coalition) >= self.dish)

    def kind(self, player):
        return self.appetites[player]

    @classmethod
    def unknowns(cls, players, unknown):
        appetites = [1 + unknown.real(at_least=0) for _ in range(players)]
        return {"appetites": appetites, "dish": 2 * unknown.real(above=0)}


def price(found, k):
    return getattr(sbcgame.prices(found.family(k), found.concept), found.goal)


def test_theorem_7_is_found_again_from_one_of_its_games():
    games = hunted_games("sbc", 30, kinds=2, start=theorem7_family(5), examples=20)
    found = growth("stability", "sne", games)
    assert found.limit == Fraction(1, 2) and found.members[0].k == 1
    assert found.formula.subs("k", 13) == price(found, 13)
    loaded = from_document(to_document(found))
    assert repr(loaded) == repr(found) and loaded.family(20) == found.family(20)
    with pytest.raises(InputError, match="numbered from 1"):
        found.family(0)


def test_the_same_seed_finds_the_same_family():
    games = hunted_games("sbc", 16, kinds=1, seed=1, examples=100)
    found = growth("anarchy", "ne", games, [15])
    assert found.limit == 0 and found.members[-1].k == 15
    assert to_document(found) == to_document(growth("anarchy", "ne", games, [15]))


@pytest.mark.parametrize(
    ("model", "terms", "inside"),
    [
        ("sbc", {"volume": 1000}, lambda game: max(game.sizes) < game.volume == 1000),
        ("sbc", {"such_that": lambda game: game.volume < 40}, lambda game: game.volume < 40),
        ("sbp", {"among": [2, 3], "payoff": "equal"}, lambda game: {*game.sizes} <= {2, 3}),
        ("load-balancing", {"speeds": [1, 1]}, lambda game: game.speeds == (1, 1)),
        (
            "fractional",
            {"symmetric": 1, "among": [0, 1]},
            lambda game: (
                {*sum(game.values, ())} <= {0, 1} and game.values == tuple(zip(*game.values, strict=True))
            ),
        ),
        ("anonymous", {"dislike": 0}, lambda game: min(map(min, game.utilities)) >= 0),
        (Tables, {}, lambda game: game.dish % 2 == 0),
    ],
)
def test_a_family_keeps_to_the_class_and_to_its_kinds(model, terms, inside):
    with sbcgame.isolated_registry():
        sbcgame.register(Tables)
        found = growth("anarchy", "nash", hunted_games(model, 6, kinds=2, examples=25, **terms))
        module = {}
        exec(found.to_python(), module)
        large = found.family(45)
        assert inside(large) and large == module["family"](45)
    rows = next(iter(large.parameters.values()))
    assert large.player_count > 40
    assert min(len(set(map(large.kind, large.players))), len(set(rows))) <= 2
    assert not found or all(found.formula.subs("k", member.k) == member.value for member in found.members)


@pytest.mark.parametrize(
    ("games", "message"),
    [
        (lambda: hunted_games("roommates", 9), "its unknowns are rankings"),
        (lambda: hunted_games("families", 9), "other forms for each number of players"),
        (lambda: hunted_games("sbc", 4), "max_players must be 5 or more"),
        (lambda: hunted_games("sbc", 9, sizes=[1, 2]), "sizes cannot be fixed"),
        (lambda: hunted_games("sbc", 9, kinds=1, among=[5], volume=3), "no family"),
    ],
)
def test_what_has_no_family_is_refused(games, message):
    with pytest.raises(InputError, match=message):
        growth("anarchy", "nash", games())


def test_a_time_limit_ends_the_search(counted_clock):
    found = growth("anarchy", "ne", hunted_games("sbc", 16), time_limit=0.2)
    assert found.stopped == "out of time" and found.members[0].status == "proven"
    with pytest.raises(OutOfTime):
        growth("anarchy", "ne", hunted_games("sbc", 16), time_limit=0)


def test_the_command_searches(cli):
    found = cli("growth anarchy --concept ne --kinds 1 --seed 1 --random 100 --max-players 16 --json")
    assert found.status == 0 and found.json()["conjecture"]["limit"] == "0"
