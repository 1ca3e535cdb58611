"""After anything that a user's code reads has changed, a game answers as a new one would."""

import sys
from functools import cache, cached_property, wraps
from types import ModuleType, SimpleNamespace

import pytest
import sympy

import sbcgame
from sbcgame import exact
from sbcgame.caching import cache_of, cached_per_game
from sbcgame.extension.users_code import snapshot
from sbcgame.families.template import template_of
from sbcgame.games import guard
from sbcgame.parameters import list_of

FRIENDS = [[int(i != j) for j in range(4)] for i in range(4)]
ALONE = "0|1|2|3"
QUESTIONS = {
    "check": lambda game, concept: sbcgame.check(game, ALONE, concept).stable,
    "solve": lambda game, concept: sbcgame.solve(game, concept),
    "equilibria": lambda game, concept: set(sbcgame.equilibria(game, concept)),
    "optimum": lambda game, concept: sbcgame.optimum(game).welfare,
    "best": lambda game, concept: sbcgame.best(game, concept).welfare,
    "worst": lambda game, concept: sbcgame.worst(game, concept).welfare,
    "prices": lambda game, concept: sbcgame.prices(game, concept).anarchy,
    "dynamics": lambda game, concept: sbcgame.dynamics(game, concept).final,
    "partitions": lambda game, concept: set(sbcgame.partitions(game, up_to_symmetry=True)),
    "payoffs": lambda game, concept: game.payoffs("0,1|2,3"),
    "welfare": lambda game, concept: game.welfare("0,1|2,3"),
}


def friends(**options):
    return sbcgame.new_game("additive", values=FRIENDS, **options)


def costing(fee):
    @sbcgame.concept("costly", anonymous=True, locality="pairs")
    def costly(game, partition):
        for move in sbcgame.unilateral_moves(game, partition):
            if move.gain(move.movers[0]) > fee():
                yield move

    return costly


def club(now):
    @sbcgame.model("club", payoff="equal")
    class Club(sbcgame.SharingGame):
        player_count: int = sbcgame.parameter(int, "The number of players.")

        @cached_property
        def bonus(self):
            return now.fee

        def worth(self, coalition):
            return len(coalition) ** 2 + self.bonus * (0 in coalition)

        def allows(self, coalition):
            return len(coalition) <= 4 - now.fee

        def kind(self, player):
            return bool(now.fee) and player == 0

    return Club


def readers(now):
    """For each part that can read a setting: a way to make a game, and a concept."""
    rule = sbcgame.payoff_rule("taxed", anonymous=True)(lambda _, c: [(1 - now.fee) * len(c)] * len(c))
    welfare = sbcgame.welfare_function("taxed")(lambda _, partition: 1 + now.fee * len(partition))
    picky = sbcgame.concept("picky", requires=lambda _, partition: len(partition) > now.fee)(lambda *_: [])
    model = club(now)
    return {
        "concept": (friends, costing(lambda: now.fee)),
        "requirement": (friends, picky),
        "rule": (lambda: friends(payoff=rule), "nash"),
        "welfare": (lambda: friends(welfare=welfare), "nash"),
        "model": (lambda: sbcgame.new_game(model, player_count=4, max_members=3), "nash"),
        "parameter": (
            lambda: sbcgame.new_game("earnings", sizes=[1] * 4, volume=2, earnings=lambda t: t + now.fee),
            "nash",
        ),
    }


@pytest.mark.parametrize("reader", readers(None))
def test_no_question_repeats_its_answer_after_a_change(reader):
    now = SimpleNamespace(fee=0)
    new_game, concept = readers(now)[reader]
    games = {name: new_game() for name in QUESTIONS}
    before = {name: ask(games[name], concept) for name, ask in QUESTIONS.items()}
    now.fee = 2
    after = {name: ask(games[name], concept) for name, ask in QUESTIONS.items()}
    assert after == {name: ask(new_game(), concept) for name, ask in QUESTIONS.items()} != before


def worst(game, concept):
    return sbcgame.worst(game, concept).welfare


def test_a_concept_that_another_asks_about_by_name_is_followed():
    fees = [0]
    outer = sbcgame.concept("outer")(lambda game, p: [] if sbcgame.check(game, p, "costly") else ["no"])
    with sbcgame.isolated_registry(costing(lambda: fees[0])):
        game = friends()
        assert worst(game, outer) == 12
        fees[0] = 2
        assert worst(game, outer) == 0
        sbcgame.register(costing(lambda: 0))
        assert worst(game, outer) == 12


def test_a_users_shortcut_is_followed():
    offered = [ALONE]

    @sbcgame.shortcut("optimum", model="additive", payoff="value-sum", welfare="egalitarian")
    def trusting(game):
        yield offered[0], game.welfare_value(game.partition(offered[0]))

    with sbcgame.isolated_registry(trusting):
        game = friends(welfare="egalitarian")
        assert sbcgame.optimum(game).welfare == 0
        offered[0] = "0,1,2,3"
        assert sbcgame.optimum(game).welfare == 3


def test_a_part_that_counts_its_calls_is_guarded_once_a_question(monkeypatch):
    calls, drops = [], []

    @sbcgame.payoff_rule("counted")
    def counted(game, coalition):
        calls.append(coalition)
        return [len(coalition)] * len(coalition)

    @sbcgame.concept("nested")
    def nested(game, partition):
        if game.welfare(partition) < 0 or not sbcgame.check(game, partition, "nash"):
            yield "unstable"

    monkeypatch.setattr(guard, "drop_cache", lambda game, drop=guard.drop_cache: drops.append(drop(game)))
    game = friends(payoff=counted)
    assert len(list(sbcgame.equilibria(game, nested))) == 1
    assert sbcgame.prices(game, nested).anarchy == 1
    assert len(drops) == 1 and len(calls) == 2 * 15


def test_what_is_too_large_to_watch_is_never_remembered(monkeypatch):
    monkeypatch.setattr(snapshot, "MOST_WATCHED", 100)
    fees = [0] * 200
    game = friends()
    concept = costing(lambda: fees[-1])
    assert worst(game, concept) == 12
    fees[-1] = 2
    assert worst(game, concept) == 0


def test_a_users_own_caches_are_left_alone_and_their_clearing_is_noticed():
    fees = [0]
    fee = cache(lambda: fees[0])
    game = friends()
    concept = costing(fee)
    assert worst(game, concept) == 12
    game.memo["mine"] = "kept"
    fees[0] = 2
    assert worst(game, concept) == 12 and game.memo == {"mine": "kept"}
    fee.cache_clear()
    assert worst(game, concept) == 0


def test_a_setting_in_the_memo_is_followed():
    game = friends()
    concept = costing(lambda: game.memo.get("fee", 0))
    assert worst(game, concept) == 12
    game.memo["fee"] = 2
    assert worst(game, concept) == 0


def test_a_cached_result_stays_until_the_code_changes():
    fees = [0]
    fee = cached_per_game(lambda game: fees[0])
    game = friends()
    concept = costing(lambda: fee(game))
    assert worst(game, concept) == 12
    sbcgame.optimum(game)
    assert (fee, ()) in cache_of(game)
    fees[0] = 2
    assert worst(game, concept) == 0


@pytest.mark.parametrize("family", [sbcgame.all_games, sbcgame.random_games])
def test_a_family_that_is_kept_follows_its_filter(family):
    least = [1]
    big = sbcgame.game_filter("big")(lambda game: game.volume > least[0])
    games = family("sbc", 2, max_volume=4, such_that=big)
    assert min(game.volume for game in games) == 2
    least[0] = 3
    assert min(game.volume for game in games) == 4


def test_the_form_of_a_models_games_follows_its_code():
    top = [2]

    @sbcgame.model("skilled", payoff="equal")
    class Skilled(sbcgame.SharingGame):
        skills: tuple = sbcgame.parameter(list_of(exact.number), "One a player.", per_player=True)

        @classmethod
        def unknowns(cls, players, unknown):
            return {"skills": top * players}

    def form():
        return template_of(Skilled, 1, ())

    assert form() is form()
    top[0] = 3
    assert form().first_form == {"skills": [3]}


def test_a_wrapper_of_a_bundled_concept_is_the_users():
    nash, fees = sbcgame.registry.current_registry().get("concept", "nash").function, [0]

    @sbcgame.concept("costly")
    @wraps(nash)
    def costly(game, partition):
        return (move for move in nash(game, partition) if move.gain(move.movers[0]) > fees[0])

    game = friends()
    before, fees[0] = worst(game, costly), 5
    assert worst(game, costly) == 0 != before


def test_an_entry_of_a_sympy_matrix_is_watched():
    fees, game = sympy.Matrix([[0, 3]]), friends()
    costly = costing(lambda: fees[0, 0])
    before, fees[0, 0] = worst(game, costly), 5
    assert worst(game, costly) == 0 != before


def test_a_users_module_may_have_the_name_of_a_standard_one(tmp_path, monkeypatch):
    module, game = ModuleType("profile"), friends()
    module.__file__ = str(tmp_path / "profile.py")
    monkeypatch.setitem(sys.modules, "profile", module)
    exec("FEE = 0\ndef fee(): return FEE", vars(module))
    costly = costing(module.fee)
    before, module.FEE = worst(game, costly), 5
    assert worst(game, costly) == 0 != before
