import functools
from collections import Counter
from fractions import Fraction
from itertools import islice

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sbcgame
from sbcgame import Partition, testing
from sbcgame.registry import current_registry
from toys import EIGHT, TEXTBOOK, sbc, set_partitions

SMALL = testing.games("sbc", max_players=6, max_volume=6, oversize=2)


def by_sizes(game, partition):
    return tuple(sorted(tuple(sorted(game.sizes[p] for p in coalition)) for coalition in partition))


@settings(max_examples=30)
@given(SMALL)
def test_partitions_come_once_each_and_once_up_to_symmetry(game):
    everything = list(map(Partition, set_partitions(list(game.players))))
    assert Counter(sbcgame.partitions(game)) == Counter(everything)
    listed = [by_sizes(game, p) for p in sbcgame.partitions(game, up_to_symmetry=True)]
    assert sorted(listed) == sorted({by_sizes(game, p) for p in everything})


@pytest.mark.parametrize("most_shapes", [2**17, 0], ids=["combining", "prefix pruning"])
@settings(max_examples=80)
@given(
    game=testing.games("sbc", max_players=5, max_volume=6, payoff="equal") | SMALL,
    concept=st.sampled_from(EIGHT + TEXTBOOK),
)
def test_the_pruned_search_matches_checking_every_partition(most_shapes, game, concept):
    stable = [p for p in sbcgame.partitions(game) if sbcgame.check(game, p, concept, shortcuts=False)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("sbcgame.analysis.exhaustive.local_equilibria._MOST_SHAPES", most_shapes)
        assert Counter(sbcgame.equilibria(game, concept, shortcuts=False)) == Counter(stable)
        classes = sbcgame.equilibria(game, concept, up_to_symmetry=True, shortcuts=False)
        assert sorted(by_sizes(game, p) for p in classes) == sorted({by_sizes(game, p) for p in stable})


def test_symmetry_is_not_assumed_of_a_plugin_that_does_not_declare_it():
    @sbcgame.concept("last-alone")
    def last_alone(game, partition):
        if partition.coalition_of(2) != (2,) or len(partition) != 2:
            yield "no"

    @sbcgame.welfare_function("middle")
    def middle(game, partition):
        return game.payoffs(partition)[1] - game.payoffs(partition)[0]

    assert list(sbcgame.equilibria(sbc([1, 1, 1], 2), last_alone)) == [Partition([[0, 1], [2]])]
    assert sbcgame.optimum(sbc([1, 1, 1], 2, welfare=middle)).partition == Partition([[0], [1, 2]])
    assert str(sbcgame.best(sbc([1, 1, 1], 2, welfare=middle), "sne").welfare) == "1/2"


@pytest.mark.parametrize("shortcuts", [True, False])
def test_equilibria_are_lazy(shortcuts):
    first = list(islice(sbcgame.equilibria(sbc([1] * 60, 3), "ne", shortcuts=shortcuts), 5))
    assert len(set(first)) == 5


def test_running_out_of_time_does_not_look_like_the_end():
    with pytest.raises(sbcgame.OutOfTime):
        list(sbcgame.equilibria(sbc([1] * 60, 3), "sne", time_limit=0.01))


def test_a_bad_concept_is_refused_before_the_iteration():
    with pytest.raises(sbcgame.InputError, match="does not apply to the model sbp"):
        sbcgame.equilibria(sbcgame.new_game("sbp", sizes=[1], volume=1), "fne1")


def test_a_shortcut_that_declines_leaves_the_answer_to_the_definition():
    nash = attrs.evolve(current_registry().get("concept", "nash"), name="mine")

    def declining(game, *arguments):
        yield from ()
        return NotImplemented

    scope = {"model": "sbc", "payoff": "proportional", "concept": nash}
    with sbcgame.isolated_registry(
        [sbcgame.shortcut(task, **scope)(declining) for task in ("equilibria", "best")]
    ):
        assert len(list(sbcgame.equilibria(sbc([2, 2, 1, 1], 3), nash))) == 3
        assert sbcgame.best(sbc([2, 2, 1, 1], 3), nash).welfare == 2


@pytest.mark.parametrize("answer", [None, True, "unstable", [True]])
def test_a_definition_must_yield_deviations(answer):
    with pytest.raises(sbcgame.PluginError, match="concept odd"):
        sbcgame.check(sbc([1], 1), [[0]], sbcgame.concept("odd")(lambda game, partition: answer))


def test_a_requirement_without_a_name_goes_by_its_concept():
    picky = sbcgame.concept("picky", requires=lambda game, partition: False)(lambda game, partition: [])
    verdict = sbcgame.check(sbcgame.new_game("sbc", sizes=[1], volume=2), [[0]], picky)
    assert verdict.reason == "the partition does not meet the requirement of picky"


@pytest.mark.parametrize("steps", [0, 10**9], ids=["engine", "plain"])
@pytest.mark.filterwarnings("ignore:the search is slow")
def test_players_whom_a_concept_tells_apart_by_name_are_not_interchangeable(steps, monkeypatch):
    @sbcgame.concept("boss-stays", anonymous=True, locality="pairs")
    def boss_stays(game, partition):
        for move in sbcgame.unilateral_moves(game, partition):
            if move.benefits(move.movers) and game.label(move.movers[0]) != "boss":
                yield move

    monkeypatch.setattr("sbcgame.engine.when_to_compile.STEPS_TO_START", steps)
    game = sbc([1] * 6, 3, names=["a", "b", "c", "d", "e", "boss"])
    stable = [p for p in sbcgame.partitions(game) if sbcgame.check(game, p, boss_stays, shortcuts=False)]
    assert list(sbcgame.equilibria(game, boss_stays)) == stable
    assert len(stable) > len(list(sbcgame.equilibria(game, "nash")))


def test_a_local_concept_that_asks_about_an_absent_player_is_told_so():
    @sbcgame.concept("lonely", locality="pairs")
    def lonely(game, partition):
        return ("alone" for player in game.players if len(partition.coalition_of(player)) == 1)

    with pytest.raises(sbcgame.PluginError, match=r"loop over partition\.players"):
        list(sbcgame.equilibria(sbc([1, 2, 3], 4), lonely))


def test_owners_that_a_subclass_adds_outdate_the_kinds_that_it_inherits():
    @sbcgame.model("cartel")
    class Cartel(type(sbc([1], 1))):
        agents = property(lambda game: [(0, 1), *zip(range(2, game.player_count))])

    game = sbcgame.new_game(Cartel, sizes=[1] * 5, volume=2)
    stable = [p for p in sbcgame.partitions(game) if sbcgame.check(game, p, "nash", shortcuts=False)]
    assert list(sbcgame.equilibria(game, "nash")) == stable != []


@pytest.mark.parametrize("wrap", [lambda method: method, functools.cache])
def test_under_externalities_a_subclass_with_its_own_worth_loses_the_kinds_that_it_inherits(wrap):
    @sbcgame.model("rivals")
    class Rivals(type(sbc([1], 1))):
        @wrap
        def worth(self, coalition):
            return 0 if 0 in coalition and 1 in coalition else super().worth(coalition)

    @sbcgame.payoff_rule("crowded", anonymous=True)
    def crowded(game, coalition, partition):
        return [Fraction(game.worth(coalition), len(coalition) * len(partition))] * len(coalition)

    game = sbcgame.new_game(Rivals, sizes=[1] * 4, volume=2, payoff=crowded)
    stable = [p for p in sbcgame.partitions(game) if sbcgame.check(game, p, "nash", shortcuts=False)]
    assert list(sbcgame.equilibria(game, "nash")) == stable != []
