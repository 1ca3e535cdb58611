"""The kit catches plugins that are wrong on purpose."""

import re
from fractions import Fraction

import attrs
import pytest

import sbcgame
from sbcgame.registry import current_registry
from sbcgame.testing import ConformanceError, verify
from sbcgame_sbc.model import BinCovering
from sbcgame_stability.individuals import nash

QUICK = {"max_players": 4, "examples": 25}


def concept(function, **declared):
    return sbcgame.concept("wrong", **declared)(function)


def like(name, **declared):
    return attrs.evolve(current_registry().get("concept", name), name="wrong", aliases=(), **declared)


@sbcgame.model("blind")
class Blind(BinCovering):
    def kind(self, player):
        return 0


WRONG = {
    "changes nothing": concept(lambda g, p: [sbcgame.Deviation(g, p, p[0], [p[0]])]),
    "no mover gains": concept(sbcgame.unilateral_moves),
    "renaming changes nothing": concept(lambda g, p: (move for move in nash(g, p) if 0 not in move.movers)),
    "ZeroDivisionError": concept(lambda g, p: [1 / 0]),
    "wrong implies ne: refuted by": like("sne", implies=["ne"]),
    "fne1 implies wrong: refuted by": like("fne2", implied_by=["fne1"]),
    "every one or two": concept(lambda g, p: ["three"] * (len(p) > 2), locality="pairs"),
    "by themselves are not": concept(lambda g, p: ["one"] * (len(p) == 1), locality="hereditary"),
    "not an exact number": sbcgame.payoff_rule("wrong")(lambda g, c: [1 / len(c)] * len(c)),
    "payoffs of .* change": sbcgame.payoff_rule("wrong")(lambda g, c: [Fraction(p) for p in c]),
    "declared additive": sbcgame.welfare_function("wrong", additive=True)(lambda g, p: len(p) ** 2),
    "of one kind": Blind,
}


@pytest.mark.parametrize("evidence", WRONG)
def test_a_wrong_part_is_caught(small_readings, few_paths, evidence):
    with pytest.raises(ConformanceError, match=evidence):
        verify(WRONG[evidence], **QUICK)


def stable(game):
    return list(sbcgame.equilibria(game, "nash", up_to_symmetry=True, shortcuts=False))


def singletons(game):
    return [[player] for player in game.players]


def any_move(game, partition):
    return next(sbcgame.unilateral_moves(game, partition)) if any(nash(game, partition)) else None


def give_up(game, start):
    raise sbcgame.NoEquilibrium("none")


@pytest.mark.parametrize(
    ("task", "function", "evidence"),
    [
        ("check", lambda game, partition: None, "which is not stable"),
        ("check", any_move, "does not yield its deviation"),
        ("solve", lambda game, start: singletons(game), "which is not stable"),
        ("solve", give_up, "no equilibrium exists, but"),
        ("equilibria", lambda game: stable(game)[1:], "listed 0 times"),
        ("equilibria", lambda game: stable(game) * 2, "listed 2 times"),
        ("best", lambda game, epsilon: [(stable(game)[0], 0)], "claims the bound 0"),
        ("worst", lambda game: [(singletons(game), None)], "which is not stable"),
        ("optimum", lambda game: [(singletons(game), 0)], "claims the bound 0"),
        ("welfare", lambda game, partition: len(partition), "the welfare"),
    ],
)
def test_a_wrong_shortcut_is_caught_through_its_concept_or_by_itself(task, function, evidence):
    name = None if task in ("optimum", "welfare") else "nash"
    wrong = sbcgame.shortcut(task, model="sbc", payoff="equal", concept=name)(function)
    with sbcgame.isolated_registry(wrong), pytest.raises(ConformanceError, match=evidence):
        verify(name or wrong, payoff="equal", **QUICK)


def test_declarations_excuse_what_they_declare():
    assert verify(concept(sbcgame.unilateral_moves, selfish=False), **QUICK).passed
    assert verify(attrs.evolve(WRONG["renaming changes nothing"], anonymous=False), **QUICK).passed


def test_nothing_to_check_is_not_a_pass():
    with pytest.raises(sbcgame.InputError, match="no game"):
        verify("nash", games=[])
    with pytest.raises(sbcgame.InputError, match="has no concept"):
        verify(len)
    with pytest.raises(sbcgame.InputError, match="did you mean nash"):
        verify("nasch")


def test_a_callers_time_limit_is_no_failure():
    with pytest.raises(sbcgame.OutOfTime), sbcgame.clock.limit(0.05):
        verify("pareto", games=[sbcgame.new_game("sbc", sizes=[1] * 9, volume=2)])


def test_sharing_hides_no_fault_among_many_parts(small_readings, few_paths):
    def rare(game, partition):  # no proof can follow `id`, and few games show the fault
        return ["rare"] if id(game) and (game.sizes, game.volume) == ((4, 3, 1), 5) else nash(game, partition)

    plugin = [
        *(attrs.evolve(like("individual"), name=f"copy{number}") for number in range(2)),
        sbcgame.concept("rare", implied_by=["nash"], anonymous=True)(rare),
        sbcgame.concept("restless")(sbcgame.unilateral_moves),
        like("individual", implies=["nash"], implied_by=[]),
    ]
    with pytest.raises(ConformanceError) as caught:
        verify(plugin, max_players=3, examples=4, payoff="equal")
    failed = {"nash implies rare", "restless: deviations are real", "wrong implies nash"}
    assert caught.value.report.failed.keys() == failed
    assert caught.value.report.proved["nash implies copy1"] == 3


def test_the_report_says_which_fast_methods_take_a_concept():
    @sbcgame.concept("tenth", anonymous=True, locality="pairs")
    def tenth(game, partition):
        for move in sbcgame.unilateral_moves(game, partition):
            if move.benefits(move.movers) and round(move.gain(move.movers[0])) > 1:
                yield move

    text = str(verify(tenth, model="additive", max_players=3, examples=5))
    assert "tenth: it gets pruning by locality" in text
    assert re.search(r"does not get the compiled engine: .*test_kit.py, line \d+", text)
