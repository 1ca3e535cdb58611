import pytest

import sbcgame
from sbcgame import exact
from sbcgame.parameters import list_of
from sbcgame_sbc.model import BinCovering
from traced import space_of


@sbcgame.model("falling")
class Falling(BinCovering):
    @classmethod
    def unknowns(cls, players, unknown):
        given = super().unknowns(players, unknown)
        unknown.assume(*(a >= b for a, b in zip(given["sizes"], given["sizes"][1:], strict=False)))
        return given


@pytest.mark.parametrize("model", ["sbc", "additive", "ranked", "vector", "weighted-majority"])
def test_ranges_that_treat_players_alike_allow_renaming(model):
    assert len(space_of(model, 3).exchanges) == 2


def test_other_ranges_do_not():
    assert space_of(Falling, 3).exchanges is None
    assert space_of("families", 3, form=1).exchanges is None
    assert space_of("sbc", 3, sizes=[3, 2, 1]).exchanges is None


def test_a_fixed_parameter_bounds_the_others():
    found = sbcgame.search("anarchy", "ne", sbcgame.symbolic_games("sbc", 4, volume=10))
    assert (found.value, found.game.volume, found.game.sizes) == (
        exact.to_sympy(exact.number("1/2")),
        10,
        (5,) * 4,
    )
    assert "volume=10" in found.domain


def skilled(name, **members):
    def worth(self, coalition):
        return sum(self.skills[player] for player in coalition) * exact.number("1/2")

    skills = sbcgame.parameter(list_of(exact.positive), "Skills.", per_player=True)
    body = {"skills": skills, "__annotations__": {"skills": tuple}, "worth": worth, **members}
    return sbcgame.model(name, payoff="equal")(type(name, (sbcgame.SharingGame,), body))


def any_skills(cls, players, unknown):
    return {"skills": [unknown.real(above=0) for _ in range(players)]}


def test_what_validate_refuses_is_no_game():
    def validate(self):
        if max(self.skills) > min(self.skills):
            raise sbcgame.InputError(f"{self.skills} differ")

    free = skilled("free", unknowns=classmethod(any_skills))
    alike = skilled("alike", unknowns=classmethod(any_skills), validate=validate)
    found = [
        sbcgame.search("no-equilibrium", "nash", sbcgame.symbolic_games(model, 3)) for model in (free, alike)
    ]
    assert [(bool(each), each.proved_up_to) for each in found] == [(True, 1), (False, 3)]


@pytest.mark.parametrize(
    ("unknowns", "error", "words"),
    [
        (lambda cls, players, unknown: 3, sbcgame.PluginError, "must return a dict"),
        (lambda cls, players, unknown: {"skills": [1, 2, 3]}, sbcgame.PluginError, "make a game of 3"),
        (lambda cls, n, unknown: {"skills": [unknown.real()] * n}, sbcgame.NotProvable, "lack a range"),
        (lambda cls, n, unknown: {"skills": [int(unknown.real())] * n}, sbcgame.NotProvable, "int()"),
    ],
)
def test_slips_in_the_declaration(unknowns, error, words):
    poor = sbcgame.concept("poor")(lambda game, partition: ["poor"] * (game.skills[0] <= 0))
    with pytest.raises(error, match=words):
        sbcgame.compare(
            [poor, "nash"], sbcgame.symbolic_games(skilled("slip", unknowns=classmethod(unknowns)), 2)
        )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"max_players": 0}, "max_players must be"),
        ({"max_players": 3, "min_players": 4}, "min_players must be"),
        ({"max_players": 3, "max_volume": 9}, "a bound for sweeps"),
        ({"max_players": 3, "oversized": 1}, "did you mean oversize"),
    ],
)
def test_bad_terms(options, words):
    with pytest.raises(sbcgame.InputError, match=words):
        sbcgame.symbolic_games("sbc", **options)


def test_symbolic_games_cannot_be_listed():
    with pytest.raises(sbcgame.InputError, match="cannot be listed"):
        list(sbcgame.symbolic_games("sbc", 2))


def test_ranges_that_hold_no_game_prove_nothing():
    with pytest.raises(sbcgame.InputError, match="no game"):
        sbcgame.compare(
            ["ne", "sne"], sbcgame.symbolic_games("sbc", 2, sizes=[5, 5], volume=3, min_players=2)
        )
