"""Branch and bound, under each of its bounds, against a test of every partition."""

import math
import random
from contextlib import suppress
from itertools import product

import pytest

import sbcgame
from sbcgame.analysis.exhaustive.dynamic_program import best_splits
from sbcgame.analysis.incumbent import WelfareIncumbent
from toys import EIGHT, TEXTBOOK, sbc, set_partitions

CONSTRAINTS = [
    {},
    {},
    {"max_members": 2},
    {"min_members": 2},
    {"min_members": 2, "max_members": 3, "remainder": "free"},
    {"max_coalitions": 2},
    {"max_coalitions": 3, "max_members": 2},
]
WELFARES = ["utilitarian"] * 4 + ["egalitarian", "weighted:1/3", "lexicographic", "lexicographic-egalitarian"]


def by_sum(pay):
    return sbcgame.payoff_rule("by-sum", anonymous=True)(
        lambda game, one: [pay(sum(game.values[p][q] for q in one), len(one)) for p in one]
    )


EXTENDED = [
    by_sum(lambda total, size: -math.inf if total < -1 else total),
    by_sum(lambda total, size: (int(total > 0), total - size)),
    by_sum(lambda total, size: -math.inf if total < -1 else (size % 2, total)),
    by_sum(lambda total, size: (-math.inf if size == 2 else total, -total)),
]


def drawn(rng):
    count, options = rng.randint(1, 6), rng.choice(CONSTRAINTS) | {"welfare": rng.choice(WELFARES)}
    sizes, labels = [rng.randint(1, 6) for _ in range(count)], rng.choices("abcd", k=count)
    values = [[rng.randint(-2, 2) for _ in range(count)] for _ in range(count)]
    model, parameters, concepts = rng.choice(
        [
            ("sbc", {"sizes": sizes, "volume": 6, "payoff": "equal"}, EIGHT),
            ("sbc", {"sizes": sizes, "volume": 5}, EIGHT),
            ("families", {"sizes": sizes, "volume": 5, "families": labels}, EIGHT),
            ("owners", {"sizes": sizes[:4], "volume": 5, "owners": labels[:4]}, ["ne", "core"]),
            ("sbp", {"sizes": sizes, "volume": 7, "welfare": "bins"}, TEXTBOOK[:6]),
            ("fractional", {"values": values}, TEXTBOOK[:6]),
            ("additive", {"values": values, "payoff": rng.choice(EXTENDED)}, TEXTBOOK[:6]),
            ("additive", {"values": values, "payoff": rng.choice(EXTENDED)}, TEXTBOOK[:6]),
        ]
    )
    return sbcgame.new_game(model, **options | parameters), rng.choice(concepts)


def assert_extremes(game, concept):
    allowed = [p for p in map(game.partition, set_partitions(list(game.players))) if not game.forbidden(p)]
    stable = [p for p in allowed if sbcgame.check(game, p, concept, shortcuts=False)]
    high, low = (min, max) if game.welfare_function.cost else (max, min)
    for search, among, pick, error in [
        (lambda: sbcgame.worst(game, concept, shortcuts=False), stable, low, sbcgame.NoEquilibrium),
        (lambda: sbcgame.best(game, concept, shortcuts=False), stable, high, sbcgame.NoEquilibrium),
        (lambda: sbcgame.optimum(game, shortcuts=False), allowed, high, sbcgame.InputError),
    ]:
        if not among:
            with pytest.raises(error):
                search()
            continue
        found = search()
        assert found.proven and found.partition in among, (game, concept)
        assert game.welfare_value(found.partition) == pick(map(game.welfare_value, among)), (game, concept)


@pytest.mark.parametrize("bound", ["splits", "shares"])
def test_the_extremes_are_those_of_all_partitions(bound, monkeypatch):
    monkeypatch.setattr("sbcgame.planner.by_search._LISTED_PLAYERS", 0)
    if bound == "shares":
        monkeypatch.setattr("sbcgame.analysis.exhaustive.relaxations.MOST_SHAPES", 0)
    rng = random.Random(bound)
    for _ in range(120):
        assert_extremes(*drawn(rng))


@pytest.mark.parametrize("options", [{}, {"max_coalitions": 3}, {"min_members": 2, "max_members": 2}])
def test_the_integer_program_finds_the_optimum_or_that_there_is_none(options, monkeypatch):
    monkeypatch.setattr("sbcgame.analysis.exhaustive.relaxations.MOST_SHAPES", 0)
    monkeypatch.setattr("sbcgame.planner.by_search.MOST_SHAPES", 0)
    monkeypatch.setattr("sbcgame.planner.by_search.BranchAndBound", None)
    if "min_members" in options:
        game = sbcgame.new_game("sbp", sizes=[6, 6, 6, 1], volume=7, **options)
        with pytest.raises(sbcgame.InputError, match="no partition"):
            sbcgame.optimum(game, shortcuts=False)
        return
    game = sbcgame.new_game("bin-types", sizes=[4, 4, 3, 2, 2, 1], types=[(3, "2/3"), (5, 1)], **options)
    found = sbcgame.optimum(game, shortcuts=False)
    assert found.welfare == found.bound == max(map(game.welfare, sbcgame.partitions(game)))


@pytest.mark.parametrize("rising", [True, False])
def test_arrays_split_as_plain_numbers_do(rising, monkeypatch):
    rng, counts, units = random.Random(0), [2, 1, 4], [10, 5, 1]
    shapes = [(0,) * a + (1,) * b + (2,) * c for a, b, c in product(range(3), range(2), range(5))][1:]
    trials = [[(shape, rng.randint(-5, 5)) for shape in shapes if rng.random() < 0.3] for _ in range(40)]
    plain = [best_splits(counts, units, parts, rising) for parts in trials]
    monkeypatch.setattr("sbcgame.analysis.exhaustive.dynamic_program._FEW_CELLS", 0)
    assert [best_splits(counts, units, parts, rising) for parts in trials] == plain


def test_most_equilibria_are_never_reached(monkeypatch):
    game, offer, reached = sbc(range(21, 31), 70, payoff="equal"), WelfareIncumbent.offer, []

    def counting(incumbent, partition=None, bound=None):
        reached.extend([partition] if partition else [])
        offer(incumbent, partition, bound)

    monkeypatch.setattr(WelfareIncumbent, "offer", counting)
    assert sbcgame.worst(game, "fne1", shortcuts=False).proven
    assert len(reached) < 5 < 500 < sum(1 for _ in sbcgame.equilibria(game, "fne1"))


def test_few_allowed_coalitions_are_listed_without_the_others():
    values = [[(abs(i - j) == 1) - (abs(i - j) > 1) for j in range(30)] for i in range(30)]
    game = sbcgame.new_game("additive", values=values, max_members=2)
    assert sbcgame.optimum(game, shortcuts=False).bound == 30
    assert sbcgame.best(game, "core", shortcuts=False).bound == 30


def test_a_search_that_is_cut_short_again_and_again_stays_right(counted_clock):
    sizes = [11, 17, 23, 29, 34, 41, 46, 52, 58, 63]
    game, truth = sbc(sizes, 100, payoff="equal"), sbcgame.worst(sbc(sizes, 100, payoff="equal"), "fne3")
    for milliseconds in range(1, 12):
        with suppress(sbcgame.OutOfTime):
            found = sbcgame.worst(game, "fne3", time_limit=milliseconds / 1000, shortcuts=False)
            assert (found.bound or 0) <= truth.welfare <= found.welfare
    assert sbcgame.worst(game, "fne3", shortcuts=False).welfare == truth.welfare


def test_an_inherited_kind_lapses_beside_a_parameter_that_may_tell_players_apart():
    @sbcgame.model("with-conflicts")
    class WithConflicts(type(sbcgame.new_game("sbc", sizes=[1], volume=1))):
        conflicts: tuple = sbcgame.parameter(tuple, "Pairs that spoil a bin.", default=None)
        bonus: int = sbcgame.parameter(int, "What a covered bin earns.", default=1)

        def worth(self, coalition):
            spoilt = any({*pair} <= {*coalition} for pair in self.conflicts or ())
            return super().worth(coalition) * self.bonus * (not spoilt)

    game = WithConflicts(sizes=[1] * 4, volume=2, conflicts=[(0, 1), (2, 3)])
    assert sbcgame.optimum(game).welfare == 2
    plain = WithConflicts(sizes=[1] * 4, volume=2, bonus=3)
    assert len(list(sbcgame.equilibria(plain, "sne", up_to_symmetry=True))) == 1


@pytest.mark.parametrize(
    ("member", "function", "welfare"),
    [
        ("worth", lambda self, bin: (1 + 2 * (bin == (0, 5))) * (len(bin) > 1), 6),
        ("allows", lambda self, bin: bin not in ((0, 1), (2, 3), (4, 5), (6, 7)), 4),
    ],
)
def test_an_inherited_kind_lapses_where_a_subclass_singles_out_players(member, function, welfare):
    base = type(sbcgame.new_game("sbc", sizes=[1], volume=2))
    game = sbcgame.model("picky")(type("Picky", (base,), {member: function}))(sizes=[1] * 8, volume=2)
    assert sbcgame.optimum(game).welfare == max(map(game.welfare, sbcgame.partitions(game))) == welfare
