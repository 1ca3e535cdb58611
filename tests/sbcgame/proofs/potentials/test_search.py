import math
import pickle

import pytest

import sbcgame
from sbcgame import find_potential, symbolic_games, unilateral_moves
from sbcgame.analysis.question import Question
from sbcgame.extension.registry import current_registry
from sbcgame.proofs.potentials.samples import steps_at
from sbcgame.proofs.potentials.search import prover_for


def mutual(players, **terms):
    return symbolic_games("additive", players, symmetric=1, **terms)


def gaining(game, partition):
    return (move for move in unilateral_moves(game, partition) if move.benefits(move.movers))


def declared(function):
    return sbcgame.concept(function.__name__, anonymous=True, locality="pairs")(function)


def assert_rises(found, concept, games):
    steps = [
        step
        for game in games
        for partition in sbcgame.partitions(game)
        for step in steps_at(Question.about(game, concept, False), partition)
    ]
    assert steps
    for step in steps:
        move = step.deviation
        assert found.function(move.game, step.result) > found.function(move.game, move.origin)


@pytest.mark.parametrize(
    ("concept", "model", "terms", "words", "optimal"),
    [
        ("nash", "additive", {"symmetric": 1}, "the welfare", 3),
        ("nash", "sbp", {}, "heavier-coalitions", 0),
        ("fne1", "sbc", {}, "leftover", 0),
        ("contractual-nash", "friend-oriented", {}, "[mutual]", 0),
    ],
)
def test_a_potential_rises_with_every_move_of_real_games(concept, model, terms, words, optimal):
    found = find_potential(concept, symbolic_games(model, 3, **terms))
    assert found and words in found.words
    assert (found.proved_up_to, found.exists_up_to, found.optimal_up_to) == (3, 3, optimal)
    assert_rises(found, concept, sbcgame.all_games(model, 3, **terms))


def test_the_weights_of_features_may_grow_with_the_players():
    found = find_potential("individual", symbolic_games("friend-oriented", 4, min_players=3))
    assert found.words.startswith("n [mutual] - [one-sided] - [averse], where n is the number of players")


def test_a_failing_candidate_gets_its_smallest_move(tmp_path):
    def fewest(game, partition):
        return -len(partition)

    found = find_potential("nash", mutual(3), candidates=[fewest])
    (failed,) = found.failures
    assert (
        found and failed.game.values == ((0, -1), (-1, 0)) and (failed.before, failed.after) == ("-1", "-2")
    )
    assert "fewest is no potential: it goes from -1 at 0,1 to -2 at 0|1" in str(found)
    sbcgame.save(found, tmp_path / "found.json")
    again = sbcgame.load(tmp_path / "found.json")
    assert again == found and str(again) == str(found) and again.function is None


def test_what_samples_miss_the_solver_finds():
    @sbcgame.concept("spite")
    def spite(game, partition):
        for move in unilateral_moves(game, partition):
            if move.benefits(move.movers) or move.gain(move.movers[0]) < -(10**6):
                yield move

    found = find_potential(spite, mutual(3))
    assert not found and found.proved_up_to == 1 and not found.stopped
    assert sbcgame.search("cycle", spite, mutual(3)).potential is None


def test_a_repair_that_undoes_the_gain_counts():
    def apart(game, partition):
        return all(len(coalition) == 1 for coalition in partition)

    undone = sbcgame.concept("undone", requires=apart, repair=lambda game, _: [[p] for p in game.players])
    assert not find_potential(undone(gaining), mutual(2))
    dead_end = find_potential(sbcgame.concept("dead-end", requires=apart)(gaining), mutual(2))
    assert dead_end and (dead_end.exists_up_to, dead_end.optimal_up_to) == (1, 0)


def test_existence_needs_a_move_and_a_start():
    @sbcgame.concept("grumbling")
    def grumbling(game, partition):
        yield from gaining(game, partition)
        if game.player_count == 3:
            yield "three are a crowd"

    choosy = sbcgame.concept("choosy", requires=lambda game, partition: game.player_count < 3)(gaining)
    for concept in grumbling, choosy:
        found = find_potential(concept, mutual(3))
        assert found and found.exists_up_to == 2 and found.optimal_up_to <= 2
        assert sbcgame.search("no-equilibrium", concept, mutual(3)).game.player_count == 3


@sbcgame.potential("squares", anonymous=True, local=True)
def squares(game, partition):
    return sum(len(coalition) ** 2 for coalition in partition)


def to_larger(game, partition):
    for move in unilateral_moves(game, partition):
        if len(move.hosts) > len(move.deserted):
            yield move


def six():
    return symbolic_games("sbc", 6, min_players=6)


def nine():
    return symbolic_games("sbc", 9, min_players=9)


def test_a_users_declarations_are_used_and_named():
    found = find_potential(declared(to_larger), nine(), candidates=[squares])
    assert found and found.assumptions == (
        "beyond 5 players, assuming that no move under to_larger depends on the players' numbers",
        "beyond 5 players, assuming the anonymity of squares",
        "beyond 5 players, assuming the locality of squares",
        "beyond 8 players, assuming that no move under to_larger depends on a third coalition",
    )
    assert "9 players, coalitions 0,1|8: there is no game with a to_larger move" in found.to_smtlib()


def test_moves_that_need_a_third_coalition_are_not_lost():
    @declared
    def restless(game, partition):
        if next(to_larger(game, partition), None):  # so the stable partitions are local, as declared
            yield from unilateral_moves(game, partition) if len(partition) > 2 else to_larger(game, partition)

    (failed,) = find_potential(restless, nine(), candidates=[squares]).failures
    assert len(failed.move.origin) == 3


def test_a_candidate_that_is_not_local_is_found_out(few_paths):
    @sbcgame.potential("capped", anonymous=True, local=True)
    def capped(game, partition):
        return 0 if len(partition) == 3 else squares(game, partition)

    (failed,) = find_potential(declared(to_larger), six(), candidates=[capped]).failures
    assert len(failed.result) == 3


def test_moves_that_go_by_the_players_numbers_are_not_lost(caplog):
    @declared
    def favouring(game, partition):
        for move in unilateral_moves(game, partition) if len(partition) > 1 else ():
            # Only the grand coalition is stable, so that is anonymous, as declared.
            if len(move.hosts) > len(move.deserted) or (move.movers == (1,) and len(move.deserted) == 4):
                yield move

    with caplog.at_level("INFO", "sbcgame"):
        found = find_potential(favouring, six(), candidates=[squares])
    assert found.failures[0].move.movers == (1,)
    assert "the check that no move of the concept favouring (test_search.py, line" in caplog.text
    assert "depends on the players' numbers: fails with 6 players" in caplog.text


def test_a_plugin_adds_candidates_and_features():
    @sbcgame.concept("pairing")
    def pairing(game, partition):
        for move in unilateral_moves(game, partition):
            if (len(move.hosts) == 1 and not move.deserted and game.values[0][1] > 0) or (
                not move.hosts and len(move.deserted) == 1 and game.values[0][1] < 0
            ):
                yield move

    @sbcgame.potential_feature("mood", pairs=True)
    def mood(game, pair):
        return 1 if game.values[0][1] > 0 else -1

    games = symbolic_games("additive", 3, min_players=3)
    assert not find_potential(pairing, games)
    with sbcgame.isolated_registry():
        sbcgame.register([mood, squares])
        assert find_potential(pairing, games).words == "[mood]"
        assert find_potential(sbcgame.concept("up")(to_larger), games).words == "squares"


@pytest.mark.parametrize(
    ("candidates", "error"),
    [
        ("squares", "a list of functions"),
        (["sqaures"], "unknown potential"),
        ([lambda game: 0], r"function of \(game, partition\)"),
        ([lambda game, partition: "high"], "the potential candidate 1"),
        ([lambda game, partition: int(game.values[0][-1])], "candidate 1 cannot be followed"),
        (["leftover"], "does not apply to the model additive"),
    ],
)
def test_a_bad_candidate_is_named(candidates, error):
    with pytest.raises(sbcgame.SbcGameError, match=error):
        find_potential("nash", mutual(2), candidates=candidates)


def test_out_of_time_is_no_answer():
    found = find_potential("nash", mutual(25), time_limit=0)
    assert not found and found.stopped == "out of time" and found.function is None


@pytest.mark.parametrize("goal", ["cycle", "no-equilibrium", "stability"])
def test_a_search_gives_the_potential_as_its_reason(goal, tmp_path):
    found = sbcgame.search(goal, "nash", mutual(3))
    assert found.proved_up_to == 3 and found.value == (1 if goal == "stability" else None)
    assert "by a potential: every improving move raises the welfare" in str(found)
    assert ("6 steps, nor a longer one" in str(found)) == (goal == "cycle")
    assert "does not raise welfare" in found.to_smtlib()
    sbcgame.save(found, tmp_path / "found.json")
    assert str(sbcgame.load(tmp_path / "found.json")) == str(pickle.loads(pickle.dumps(found))) == str(found)


def test_the_command(cli, tmp_path):
    (tmp_path / "mine.py").write_text("def count(game, partition):\n    return len(partition)\n")
    line = "potential --concept nash --model additive --max-players 2"
    result = cli(f"{line} --symmetric 1 --candidate mine.py:count --json")
    found = result.json()
    assert (result.status, found["proved_up_to"], found["failures"][0]["candidate"]) == (0, 2, "count")
    assert cli(line).status == 1


def test_what_rested_on_local_moves_is_redone_if_they_fail_later():
    @declared
    def late(game, partition):
        odd = len(partition) == 10 or sorted(map(len, partition)) == [2, 3, 4]
        yield from unilateral_moves(game, partition) if odd else ()

    (failed,) = find_potential(late, symbolic_games("sbc", 10, min_players=9), candidates=[squares]).failures
    assert failed.game.player_count == 9


@sbcgame.payoff_rule("crowd", anonymous=True)
def crowd(game, coalition):
    return [-math.inf if len(coalition) >= 7 else len(coalition) for _ in coalition]


@sbcgame.potential("total", anonymous=True, local=True)
def total(game, partition):
    return sum(game.agent_values(partition))


@pytest.mark.parametrize("candidates", [[], [total]])
def test_an_infinite_coalition_that_never_moves_spoils_a_sum(candidates):
    @declared
    def pairing(game, partition):
        for move in unilateral_moves(game, partition):
            if len(move.hosts) == 1 and not move.deserted:
                yield move

    games = symbolic_games("sbc", 9, min_players=9, payoff=crowd)
    found = find_potential(pairing, games, candidates=candidates)
    game = sbcgame.new_game("sbc", sizes=[1] * 9, volume=2, payoff=crowd)
    assert found.function(game, "0,1,2,3,4,5,6|7,8") > found.function(game, "0,1,2,3,4,5,6|7|8")
    assert [failed.before for failed in found.failures] == ["-oo"] * len(candidates)


class Capped(sbcgame.Game):
    """No game allows more than three together, and only some allow three."""

    caps: tuple = sbcgame.parameter(
        sbcgame.parameters.list_of(sbcgame.exact.number), "Sizes.", per_player=True
    )

    def allows(self, coalition):
        return len(coalition) <= 3 and len(coalition) <= self.caps[coalition[0]]

    @classmethod
    def unknowns(cls, players, unknown):
        return {"caps": [unknown.real() for _ in range(players)]}


def test_a_potential_is_tried_on_just_the_partitions_that_some_game_allows():
    payoff = sbcgame.payoff_rule("headcount")(lambda game, coalition: [len(coalition)] * len(coalition))
    model = sbcgame.model("capped", payoff=payoff)(Capped)
    prover = prover_for(symbolic_games(model, 5), current_registry().get("concept", "nash"))
    asked = [query.partition for query in prover.queries(5, lambda: [()])]
    assert len(asked) == 46
    assert set(asked) == set(sbcgame.partitions(sbcgame.new_game(model, caps=[3] * 5)))


def test_asking_for_more_players_never_gives_less(caplog):
    @sbcgame.concept("lonely")
    def lonely(game, partition):
        """Two singles pair up, which only weights explain. Four players also split up again."""
        for move in unilateral_moves(game, partition):
            pairs_up = len(move.hosts) == 1 and not move.deserted
            leaves_a_crowd = len(move.deserted) == 2 and not move.hosts
            if (pairs_up or leaves_a_crowd) or (game.player_count == 4 and not move.hosts):
                yield move

    games = [symbolic_games("friend-oriented", players, symmetric=1) for players in (3, 4)]
    fewer = find_potential(lonely, games[0])
    with caplog.at_level("INFO", "sbcgame"):
        more = find_potential(lonely, games[1])
    assert fewer and not more
    assert (more.proved_up_to, more.exists_up_to, more.words) == (3, 3, fewer.words)
    assert more.lines()[0] == "lonely: a potential is proved for up to 3 players, of the 4 asked for."
    assert "potential for lonely: welfare: fails: the move from" in caplog.text
    assert "weights of features: none rise with all sampled moves of 4 players" in caplog.text
    assert f"{more.words.partition(',')[0]}: proved for up to 3 players" in caplog.text


def test_a_refused_candidate_is_explained_with_its_line_and_a_cure(caplog):
    def rounded(game, partition):
        return int(game.values[0][-1])

    with caplog.at_level("INFO", "sbcgame"), pytest.raises(sbcgame.NotProvable):
        find_potential("nash", mutual(2), candidates=[rounded])
    line = rounded.__code__.co_firstlineno + 1
    assert f"(test_search.py, line {line})" in caplog.text and "rewrite that line" in caplog.text
