import attrs
import pytest

import sbcgame
from sbcgame.proofs.locality import pairs_of_coalitions, shapes
from sbcgame.studies.neighbours import Neighbours
from sbcgame.studies.setting import Setting
from sbcgame.studies.tasks import share_time

pytestmark = pytest.mark.usefixtures("no_theorems")


def nine(model="additive", **terms):
    return sbcgame.symbolic_games(model, 9, min_players=9, **terms)


def local(function):
    return sbcgame.concept(function.__name__, anonymous=True, locality="pairs")(function)


def test_there_is_one_shape_for_each_sum_and_one_pair_for_each_two_sizes():
    assert [len(list(shapes(n))) for n in range(1, 11)] == [1, 2, 3, 5, 7, 11, 15, 22, 30, 42]
    assert list(map(str, shapes(4))) == ["0,1,2,3", "0,1,2|3", "0,1|2,3", "0,1|2|3", "0|1|2|3"]
    assert next(shapes(64)).players == tuple(range(64))
    sizes = [(*map(len, pair), 0)[:2] for pair in pairs_of_coalitions(9)]
    assert sorted(sizes) == [(a, b) for a in range(1, 10) for b in range(a + 1) if a + b <= 9]


@local
def large_groups_split(game, partition):
    if any(len(coalition) > 7 for coalition in partition):
        yield "a coalition is too large"


@local
def huge_groups_split(game, partition):
    if any(len(coalition) > 8 for coalition in partition):
        yield "a coalition is too large"


def test_a_users_locality_is_used_and_named():
    graph = sbcgame.compare([large_groups_split, huge_groups_split], nine())
    assert graph.proved_up_to("large_groups_split", "huge_groups_split") == 9
    assert "beyond 8 players, assuming the locality of large_groups_split, huge" in graph.domain
    assert "9 players, coalitions 0,1|8: there is no game" in graph.to_smtlib()
    assert len(graph.counterexample("huge_groups_split", "large_groups_split").partition.players) == 9


def test_a_false_locality_is_not_relied_on():
    @local
    def few(game, partition):
        if len(partition) > 8:
            yield "too many coalitions"

    graph = sbcgame.compare([huge_groups_split, few], nine())
    assert len(graph.counterexample("huge_groups_split", "few").partition) == 9
    assert "the locality of few failed its check" in graph.domain


def test_a_pair_is_seen_within_a_game_of_all_the_players():
    @local
    def lonely(game, partition):
        if game.player_count == 9 and any(len(coalition) == 1 for coalition in partition):
            yield "somebody is alone"

    assert not sbcgame.compare([huge_groups_split, lonely], nine()).implies("huge_groups_split", "lonely")


def test_what_only_a_pair_refutes_is_proved_on_whole_partitions():
    @sbcgame.partition_filter("three", anonymous=True)
    def three(game, partition):
        return len(partition) == 3

    graph = sbcgame.compare([huge_groups_split, large_groups_split], nine(), where=three)
    assert graph.proved_up_to("huge_groups_split", "large_groups_split") == 9


def test_a_rule_about_whole_partitions_keeps_them_whole():
    graph = sbcgame.compare([large_groups_split, huge_groups_split], nine(max_coalitions=2))
    assert "locality" not in graph.domain and "players, coalitions" not in graph.to_smtlib()


def test_a_verdicts_move_is_not_followed_where_a_shortcut_may_choose_it():
    @sbcgame.concept("first", anonymous=True)
    def first(game, partition):
        if move := sbcgame.check(game, partition, "nash").deviation:
            yield move

    with pytest.raises(sbcgame.NotProvable, match="open beyond 16 players"):
        sbcgame.compare([first, "nash"], sbcgame.symbolic_games("sbc", 17, min_players=17))


@local
def lenient(game, partition):
    yield from ()


def against(*sizes):
    @local
    def picky(game, partition):
        if tuple(sorted(map(len, partition))) in sizes:
            yield "no"

    return picky


def test_coalitions_of_three_are_among_the_probes():
    graph = sbcgame.compare([lenient, against((3, 3, 3))], nine("sbc"))
    assert str(graph.counterexample("lenient", "picky").partition) == "0,1,2|3,4,5|6,7,8"


@pytest.mark.parametrize(("hidden", "proved"), [((2, 3, 4), 0), ((), 9)])
def test_what_rested_on_a_locality_that_fails_later_is_redone(hidden, proved, tmp_path):
    concepts, file = [lenient, against(hidden, (1,) * 10)], tmp_path / "proof.json"
    assert "assuming the locality" in sbcgame.compare(concepts, nine("sbc"), checkpoint=file).domain
    graph = sbcgame.compare(concepts, sbcgame.symbolic_games("sbc", 10, min_players=9), checkpoint=file)
    assert graph.proved_up_to("lenient", "picky") == proved
    assert graph.counterexample("lenient", "picky").game.player_count == (10 if proved else 9)
    assert "the locality of picky failed its check" in graph.domain


def test_a_study_takes_back_what_another_question_has_shown_to_be_unfounded():
    class Late(Setting):
        def symbolic(self, players):
            return attrs.evolve(super().symbolic(players), min_players=9)

    game = sbcgame.new_game("sbc", sizes=[1], volume=1)
    setting = Late(type(game), game.payoff_rule, game.welfare_function, {})
    concepts = [against((2, 3, 4), (1,) * 10), lenient, huge_groups_split]
    neighbours = Neighbours(concepts, setting, 10, "picky")
    short, far = neighbours.pairs.values()
    short.pairs, far.pairs = (lambda _: [("lenient", "picky")]), (lambda _: [("huge_groups_split", "picky")])
    short.players, short.most, far.players = 8, 9, 9
    short.step()
    assert neighbours.proved["lenient", "picky"] == 9
    share_time([short, far], {})
    assert neighbours.proved["lenient", "picky"] == 8
    assert neighbours.examples["lenient", "picky"].game.player_count == 9
