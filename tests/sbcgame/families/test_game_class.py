import json
from collections import Counter
from fractions import Fraction
from itertools import permutations, product

import pytest

import sbcgame
from sbcgame import all_games, drawn_games, random_games, symbolic_games
from sbcgame.parameters import list_of, table_of
from sbcgame.translation.space import Space


@sbcgame.model("likings", payoff="liking-sum")
class Likings(sbcgame.Game):
    """A matrix, with `renamed` left at its default."""

    likes: tuple = sbcgame.parameter(table_of(sbcgame.exact.number), "Likes.", per_player=True)
    fee: int = sbcgame.parameter(sbcgame.exact.number, "The fee.", default=0)

    @classmethod
    def family(cls, max_players, max_like=2):
        for n in range(1, max_players + 1):
            for given in map(iter, product(range(max_like + 1), repeat=n * (n - 1))):
                yield {"likes": [[0 if i == j else next(given) for j in range(n)] for i in range(n)]}

    @classmethod
    def unknowns(cls, players, unknown):
        """Any likes below 9."""
        n = range(players)
        return {"likes": [[0 if i == j else unknown.real(below=9) for j in n] for i in n]}


@sbcgame.payoff_rule("liking-sum", models=Likings, anonymous=True)
def liking_sum(game, coalition):
    return [sum(game.likes[i][j] for j in coalition) - game.fee for i in coalition]


def up_to_renaming(games):
    return {frozenset(g.renamed(order) for order in permutations(g.players)) for g in games}


def covered_by_the_proof(games, players, values):
    space = Space(games, players, 0, {})
    return {space.game_at(p) for p in product(values, repeat=len(space.terms)) if space.satisfies(p)}


def last_is_liked(game):
    return any(row[-1] > 0 for row in game.values) and min(game.values[-1]) < 0


@pytest.mark.parametrize(
    ("model", "players", "terms"),
    [
        ("additive", 3, {"among": [-3, "1/2"], "such_that": last_is_liked}),
        ("fractional", 3, {"among": [-3, 0, 2], "dislike": 0, "symmetric": 1}),
        ("connected", 3, {"among": [-3, 2], "symmetric": 1, "such_that": "tree"}),
        ("friend-oriented", 3, {"among": [1]}),
        ("anonymous", 2, {"among": [-3, 1, 2], "dislike": 0}),
        ("sbc", 3, {"among": ["1/2", 1, 2], "volume": 2}),
        ("load-balancing", 2, {"among": [1, 2], "speeds": [1, 5], "such_that": lambda g: g.sizes[0] < 2}),
    ],
)
def test_a_sweep_has_the_games_of_the_proof(model, players, terms):
    proved = covered_by_the_proof(
        symbolic_games(model, players, **terms), players, [-3, 0, Fraction(1, 2), 1, 2]
    )
    swept = list(all_games(model, players, min_players=players, **terms))
    assert swept and set(swept) <= proved
    assert up_to_renaming(swept) == up_to_renaming(proved)
    assert set(random_games(model, players, min_players=players, examples=2, **terms)) <= proved


def test_a_users_numbers_are_those_that_its_unknowns_leave_open():
    terms = {"among": [-1, 7, 9], "payoff": liking_sum}
    swept = set(all_games(Likings, 2, min_players=2, **terms))
    assert swept == covered_by_the_proof(symbolic_games(Likings, 2, **terms), 2, [-1, 0, 7, 9])
    assert {game.likes for game in swept} == {((0, a), (b, 0)) for a in (-1, 7) for b in (-1, 7)}
    assert "with likes in {-1, 7, 9} below 9" in str(all_games(Likings, 2, **terms))


def test_a_bound_on_the_numbers_still_holds():
    games = all_games("additive", 2, min_players=2, max_value=2, among=[2, 5])
    with pytest.warns(UserWarning, match="among has 5"):
        assert [game.values for game in games] == [((0, 2), (2, 0))]
    assert "whole values from -1 to 2 that are in {2, 5}" in str(games)


def test_a_default_renaming_brings_no_foreign_games():
    for make in (all_games, random_games):
        games = list(
            make(Likings, 2, min_players=2, payoff=liking_sum, such_that=lambda g: g.likes[0][1] == 0)
        )
        assert {game.likes for game in games} == {((0, 0), (like, 0)) for like in range(3)}


def test_a_condition_on_one_player_loses_no_game_to_symmetry():
    def last_is_largest(game):
        return game.sizes[-1] > max(game.sizes[:-1])

    games = symbolic_games("sbc", 5, min_players=5, such_that=last_is_largest)
    assert Space(games, 5, 0, {}).exchanges is None
    assert last_is_largest(sbcgame.compare(["ne", "sne"], games).counterexample("ne", "sne").game)
    lying = sbcgame.game_filter("lying", anonymous=True)(last_is_largest)
    assert Space(symbolic_games("sbc", 5, such_that=lying), 5, 0, {}).exchanges is None
    with pytest.raises(sbcgame.PluginError, match="declares anonymous=True"):
        list(all_games("sbc", 2, min_players=2, such_that=lying))


def test_a_mistranslated_condition_is_refused(monkeypatch):
    meets = Space._meets
    monkeypatch.setattr(
        Space, "_meets", lambda s, c: s.logic.all([meets(s, c), s.tracer.truth(s.terms[0] < 1000)])
    )
    games = symbolic_games("additive", 2, min_players=2, such_that=lambda g: g.values[0][1] > 0)
    with pytest.raises(sbcgame.NotProvable, match=r"game filter .* formula and its code differ"):
        sbcgame.search("no-equilibrium", "core", games)


def test_the_price_of_anarchy_in_simple_symmetric_fractional_games():
    found = sbcgame.search("anarchy", "nash", symbolic_games("fractional", 4, symmetric=1, among=[0, 1]))
    assert [(c.players, c.value * c.players, c.exact) for c in found.by_players[1:]] == [
        (players, 2, True) for players in (2, 3, 4)
    ]


def test_drawn_games_are_conditional_on_the_class():
    games = drawn_games("anonymous", 3, "uniform:-1,5", among=[-1, 1], such_that="single-peaked", examples=60)
    rows = Counter(row for game in games for row in game.utilities)
    assert rows.keys() == {(0, 1, 1), (0, 1, -1), (0, -1, -1)} and min(rows.values()) > 40
    assert {size for g in drawn_games("sbc", 9, among=[2, 7], volume=9, examples=2) for size in g.sizes} == {
        2,
        7,
    }
    with pytest.raises(sbcgame.InputError, match="is in the class"):
        list(drawn_games("sbc", 400, among=[2], volume=9, such_that=lambda game: False))


def test_a_models_own_names_come_first():
    @sbcgame.model("own-words", payoff="equal")
    class Own(sbcgame.SharingGame):
        among: tuple = sbcgame.parameter(list_of(int), "Its own.", per_player=True)

        @classmethod
        def family(cls, max_players, such_that=1):
            yield {"among": [such_that] * max_players}

    assert [game.among for game in all_games(Own, 2, such_that=4)] == [(4, 4)]
    assert [game.among for game in all_games(Own, 2, among=[5, 5])] == [(5, 5)]


@pytest.mark.parametrize(
    ("model", "terms", "cause"),
    [
        ("additive", {"among": []}, "at least one number"),
        ("additive", {"among": "0,x"}, "among: "),
        ("roommates", {"among": [0, 1]}, "has no numbers"),
        ("friend-oriented", {"among": [-1, 1]}, "are 0 or 1"),
        ("additive", {"such_that": "tre"}, "tree"),
        ("sbc", {"such_that": "tree"}, "does not apply"),
        ("sbc", {"such_that": lambda game, partition: True}, "function of one game"),
        ("sbc", {"such_that": lambda game: None}, "True or False"),
    ],
)
def test_bad_classes_are_refused(model, terms, cause):
    for make in (all_games, symbolic_games):
        with pytest.raises(sbcgame.SbcGameError, match=cause):
            sbcgame.search("no-equilibrium", "nash", make(model, 2, **terms))


@pytest.mark.parametrize("make", [all_games, symbolic_games])
def test_a_checkpoint_knows_its_class(make, tmp_path):
    def run(**terms):
        games = make("additive", 2, **terms)
        return sbcgame.search("no-equilibrium", "nash", games, checkpoint=tmp_path / "saved.json")

    assert not run(among=[0, 1]) and not run(among=[1, 0])
    for other in ({"among": [-1, 1]}, {}, {"among": [0, 1], "such_that": "tree"}):
        with pytest.raises(sbcgame.InputError, match=r"saved\.json"):
            run(**other)


def test_the_command_line_takes_a_class_and_parameters(cli, tmp_path):
    (tmp_path / "mine.py").write_text("def odd(game):\n    return game.player_count % 2 == 1\n")
    terms = "--among 2,3 --volume 5 --such-that mine.py:odd"
    for line in (
        f"compare ne sne --max-players 3 {terms}",
        f"search anarchy --concept ne --max-players 3 --prove {terms}",
        f"experiment ne --players 3 --random 2 {terms}",
    ):
        domain = cli(f"{line} --json").json()["domain"]
        assert "sizes in {2, 3}" in domain and "such that odd holds" in domain and "volume=5" in domain


def test_a_study_goes_on_where_its_class_has_no_small_games():
    terms = {"among": [-1, 1], "such_that": lambda game: game.player_count > 1}
    found = sbcgame.study("nash", "additive", max_players=2, time_limit=None, **terms)
    assert "with values in {-1, 1}, such that" in json.loads(found.to_json())["title"]
    assert next(s for s in found.statements if s.topic == "existence").status == "refuted"


@pytest.mark.parametrize(
    ("games", "words"),
    [
        (
            symbolic_games(
                "connected", 9, min_players=9, symmetric=1, dislike=0, such_that="tree", max_members=3
            ),
            "all symmetric connected games of 9 players with non-negative values on any graph, such that the "
            "graph is a tree; coalitions of at most 3 members",
        ),
        (
            all_games("roommates", 4, min_players=2, max_coalitions=2),
            "all roommates games of 2 to 4 players with strict lists of at most 2 acceptable partners; "
            "at most 2 rooms",
        ),
        (
            random_games("additive", 3, among=[0, 1], seed=4, remainder="free"),
            "a sample with seed 4 of additive games of up to 3 players with values in {0, 1}; a move may "
            "leave a forbidden coalition behind",
        ),
        (
            drawn_games("fractional", [4, 8], "gnp:1/2", min_members=2, max_members=2),
            "symmetric fractional games of 4 or 8 players, drawn from gnp:1/2 with seed 0; "
            "coalitions of 2 members",
        ),
    ],
    ids=["proof", "sweep", "sample", "drawn"],
)
def test_a_domain_reads_as_in_a_paper(games, words):
    assert str(games) == f"{words}, {games.payoff.name} payoff, utilitarian welfare"
