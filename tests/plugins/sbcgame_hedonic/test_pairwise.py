"""The shortcuts for sums and means over pairs, held against the definitions.

Each search of the solver starts a process, so the tests that need one try few games.
"""

import random
from fractions import Fraction
from itertools import chain, combinations

import networkx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import sbcgame
from sbcgame import NoEquilibrium, testing
from sbcgame_hedonic.matrix import Additive
from sbcgame_hedonic.pairwise import MEAN_OVER_PAIRS, SUM_OVER_PAIRS, blocking, pricing, shortcuts
from sbcgame_hedonic.pairwise.column_generation import Prices
from sbcgame_hedonic.pairwise.dynamics import RandomDynamics
from sbcgame_hedonic.pairwise.heuristics.local_search import good_partitions
from sbcgame_hedonic.pairwise.incumbent import NetworkIncumbent
from sbcgame_hedonic.pairwise.network import Network
from sbcgame_hedonic.pairwise.pair_program import greatest_sum
from sbcgame_hedonic.pairwise.set_partitioning import by_prices
from sbcgame_hedonic.pairwise.stable_program import bundled_rule, stable_extremes
from sbcgame_hedonic.pairwise.traits import pair_values

ENTRIES = {
    "whole": lambda rng: rng.randint(-3, 5),
    "ties": lambda rng: rng.choice([-1, 0, 1, 1]),
    "rational": lambda rng: Fraction(rng.randint(-5, 6), rng.randint(1, 4)),
    "huge": lambda rng: rng.randint(-1, 2) * 10**20 + rng.randint(-1, 1),
}


def drawn(seed, model, count, entries="whole", most=None):
    """Directed, and perhaps with a diagonal and with twins."""
    rng = random.Random(seed)
    table = [[ENTRIES[entries](rng) for _ in range(count + 1)] for _ in range(count)]
    kinds = rng.choices(range(count), k=count) if rng.random() < 0.3 else range(count)
    diagonal = rng.random() < 0.5
    rows = enumerate(kinds)
    values = [
        [table[a][b] if i != j else diagonal * table[a][-1] for j, b in enumerate(kinds)] for i, a in rows
    ]
    return sbcgame.new_game(model, values=values, max_members=most)


games = st.builds(
    drawn,
    st.integers(0, 10**6),
    st.sampled_from(["additive", "fractional"]),
    st.integers(1, 5),
    st.sampled_from(list(ENTRIES)),
    st.sampled_from([None, None, 2, 3]),
)


def network_of(game):
    return Network(game.values, game.model == "fractional", sbcgame.allowed_in(game).most)


def welfares(game, concept=None):
    """Of each allowed or stable partition, on the network's scale."""
    listed = (
        p for p in sbcgame.partitions(game) if not concept or sbcgame.check(game, p, concept, shortcuts=False)
    )
    scale = network_of(game).scale
    return {partition: game.welfare_value(partition) * scale for partition in listed}


def assert_proves(offers, game, concept=None, sign=1):
    truth = welfares(game, concept)
    extreme = max(sign * welfare for welfare in truth.values())
    offers = list(offers)
    assert max(sign * truth[game.partition(found)] for found, _ in offers if found) == extreme
    assert min(sign * bound for _, bound in offers if bound is not None) == extreme


@settings(max_examples=40)
@given(games, st.sampled_from(["nash", "individual"]))
def test_cheap_bounds_hold_and_heuristics_keep_the_rules(game, concept):
    network, every, stable = network_of(game), welfares(game), welfares(game, concept)
    assert network.ceiling() >= max(every.values())
    assert all((welfare - sum(network.own)) % network.step == 0 for welfare in every.values())
    assert all(network.floor(concept == "individual") <= welfare for welfare in stable.values())
    assert all(game.partition(found) in every for found in good_partitions(network, 5))
    dynamics = RandomDynamics(network, concept == "individual")
    assert all(game.partition(found) in stable for found in dynamics.wander(None, -1, 9))
    for partition in every:
        assert (dynamics.settled(partition.coalitions) == list(partition)) == (partition in stable)
    assert pair_values(game, network.mean) == list(map(list, game.values))


@settings(max_examples=40)
@given(games, st.integers(0, 3))
def test_prices_bound_every_coalition_and_the_near_ones_are_listed(game, gap):
    network = network_of(game)
    prices = Prices(network, ())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pricing, "_BATCH", 2)
        prices.settle()
        near = list(prices.pricing.above(prices.prices, gap * prices.unit))
    allowed = chain.from_iterable(combinations(game.players, size + 1) for size in range(network.most))
    short = {one: prices.cost(one) - network.worth(one) for one in allowed}
    assert min(short.values()) >= 0

    def shape(coalition):
        return sorted(prices.pattern(coalition).elements())

    assert sorted(map(shape, near)) == sorted(
        map(list, {tuple(shape(one)) for one in short if short[one] < gap})
    )


@settings(max_examples=30)
@given(games, st.sampled_from(["core", "strict-core"]))
def test_the_blocking_coalition_is_the_definitions_first(game, concept):
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(shortcuts.FEW_PLAYERS, "check", 0)
        for partition in sbcgame.partitions(game):
            plain = sbcgame.check(game, partition, concept, shortcuts=False)
            assert shortcuts.check(concept, game, partition) == plain.deviation


@pytest.mark.parametrize(("model", "concept"), [("additive", "strict-core"), ("fractional", "core")])
def test_the_solver_tells_blocked_from_stable(model, concept):
    game = drawn(3, model, 6, "ties", most=4)
    network, ranked = network_of(game), sorted(welfares(game).items(), key=lambda pair: pair[1])
    verdicts = {bool(sbcgame.check(game, p, concept, shortcuts=False)): p for p, _ in ranked}
    assert len(verdicts) == 2
    for stable, partition in verdicts.items():
        paid = [network.payoff(player, partition.coalition_of(player)) for player in game.players]
        group = blocking._by_solver(network, paid, concept == "strict-core", game.players)
        assert (group is None) == stable
        if group:
            move = sbcgame.Deviation(game, partition, group, [group])
            assert move.feasible and not move.harms(group) and move.benefits_any(group)
            assert concept != "core" or move.benefits(group)


@pytest.mark.parametrize(
    ("seed", "model", "entries", "most", "concept", "sign"),
    [
        (3, "additive", "rational", None, "nash", 1),
        (2, "additive", "whole", 3, "individual", -1),
        (1, "fractional", "whole", 3, "nash", -1),
        (4, "fractional", "rational", None, "individual", -1),
    ],
)
def test_the_pair_program_finds_the_extreme_equilibria(seed, model, entries, most, concept, sign):
    game = drawn(seed, model, 5, entries, most)
    offers = stable_extremes(
        network_of(game), bundled_rule(concept == "individual"), sign, None, bounding=seed % 2
    )
    assert_proves(offers, game, concept, sign)


def test_the_pair_program_finds_the_optimum():
    game = drawn(5, "additive", 6, "ties", most=4)
    assert_proves(greatest_sum(network_of(game), None), game)


@pytest.mark.parametrize(
    ("seed", "model", "entries", "concept"),
    [
        (1, "fractional", "huge", None),
        (3, "additive", "whole", "nash"),
        (3, "fractional", "ties", "individual"),
    ],
)
def test_a_cover_proves_the_best(seed, model, entries, concept):
    game = drawn(seed, model, 5, entries)
    incumbent = NetworkIncumbent(network := network_of(game), network.ceiling())
    offers = by_prices(incumbent, Prices(network, ()), concept and concept == "individual")
    assert_proves(incumbent.taking(offers), game, concept)


def test_the_karate_club():
    graph = networkx.Graph(networkx.karate_club_graph().edges)
    signed = [[0 if i == j else 1 if graph.has_edge(i, j) else -1 for j in range(34)] for i in range(34)]
    game = sbcgame.new_game("additive", values=signed)
    for found in (sbcgame.optimum(game), sbcgame.best(game, "nash")):
        assert (found.welfare, found.proven) == (56, True)
    assert sbcgame.check(game, sbcgame.solve(game, "core"), "core")
    found = sbcgame.optimum(sbcgame.new_game("fractional", values=graph))
    assert (found.welfare, found.proven) == (Fraction(353, 21), True)


def test_no_equilibrium_is_shown_among_many_players():
    values = [[0 if i == j else -1 for j in range(20)] for i in range(20)]
    values[0][1] = 1
    with pytest.raises(NoEquilibrium):
        sbcgame.solve(sbcgame.new_game("additive", values=values), "nash")


def test_numbers_too_long_for_the_solver_go_to_the_definition(monkeypatch):
    monkeypatch.setitem(shortcuts.FEW_PLAYERS, "equilibria", 0)
    monkeypatch.setattr("sbcgame_hedonic.pairwise.search._DEFINITION_TOO", 0)
    game = drawn(1, "additive", 5, "huge")
    found = sbcgame.worst(game, "individual")
    assert (found.welfare, found.proven) == (min(welfares(game, "individual").values()), True)


def test_blocking_groups_come_in_random_order():
    game = sbcgame.new_game("fractional", values=networkx.cycle_graph(30))
    runs = [sbcgame.dynamics(game, "core", order="random", seed=seed, max_steps=2) for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]


def street_model(trait, share):
    @trait
    @sbcgame.payoff_rule("neighbours")
    def neighbours(game, coalition):
        houses = [game.houses[member] for member in coalition]
        return [share(sum(3 - abs(one - other) for other in houses), len(houses)) for one in houses]

    @sbcgame.model("street", payoff=neighbours)
    class Street(sbcgame.Game):
        houses: tuple = sbcgame.parameter(tuple, "Where each player lives.", per_player=True)

    return Street


def test_a_strangers_rule_declares_the_trait():
    game = sbcgame.new_game(street_model(SUM_OVER_PAIRS, lambda total, size: total), houses=range(20))
    table = [[3 - abs(one - other) for other in range(20)] for one in range(20)]
    found, known = sbcgame.optimum(game, 30), sbcgame.optimum(sbcgame.new_game("additive", values=table))
    assert (found.welfare, found.proven) == (known.welfare, True)


def test_the_kit_refutes_a_false_declaration():
    def verify(trait):
        street = street_model(trait, Fraction)
        return testing.verify(
            street.default_payoff, model=street, games=[sbcgame.new_game(street, houses=range(4))]
        )

    assert verify(MEAN_OVER_PAIRS)
    with pytest.raises(testing.ConformanceError, match="alone and in pairs"):
        verify(SUM_OVER_PAIRS)


def test_games_with_rules_of_their_own_are_left_to_the_definition():
    @sbcgame.model("taxed")
    class Taxed(Additive):
        def pay(self, coalition, partition):
            return [paid - len(coalition) ** 2 for paid in super().pay(coalition, partition)]

    @sbcgame.model("feud")
    class Feud(Additive):
        def allows(self, coalition):
            return coalition[:2] != (0, 1)

    for model in (Taxed, Feud):
        assert shortcuts.optimum(sbcgame.new_game(model, values=[[1] * 12] * 12)) is NotImplemented
    assert shortcuts.optimum(drawn(0, "additive", 6)) is NotImplemented
    roots = street_model(SUM_OVER_PAIRS, lambda total, size: total * sympy.sqrt(2))
    assert shortcuts.extreme(1, "nash", sbcgame.new_game(roots, houses=range(10))) is NotImplemented


def test_a_subclass_that_counts_friends_in_its_own_way_has_no_sum_over_pairs():
    @sbcgame.model("crowds")
    class CoalitionRings(type(sbcgame.new_game("enemy-oriented", values=[[0]]))):
        def company(self, coalition):
            return [(int(len(coalition) == 3), 0)] * len(coalition)

    game = CoalitionRings(values=[[0] * 12] * 12)
    assert not sbcgame.check(game, list(zip(range(12))), "core")
    assert sbcgame.optimum(game).welfare == 12
