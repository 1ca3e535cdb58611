"""Each use of CP-SAT on hedonic games against exact search, with values that differ in their last digit."""

import random
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, permutations

import pytest

import sbcgame
from long_numbers import by_cp_sat, by_highs
from sbcgame import clock
from sbcgame.solver import safeguards
from sbcgame_hedonic.pairwise import blocking
from sbcgame_hedonic.pairwise.column_generation import Prices
from sbcgame_hedonic.pairwise.incumbent import NetworkIncumbent
from sbcgame_hedonic.pairwise.network import Network
from sbcgame_hedonic.pairwise.pair_program import greatest_sum
from sbcgame_hedonic.pairwise.set_partitioning import by_prices
from sbcgame_hedonic.pairwise.stable_program import bundled_rule, stable_extremes
from sbcgame_hedonic.roommates.ties import weakly_stable_partners


@pytest.fixture
def rng(request):
    return random.Random(request.node.name)


def symmetric(values):
    return [[values[min(i, j)][max(i, j)] for j in range(len(values))] for i in range(len(values))]


def near_ties(rng, model, scale, count=6):
    """A scale of 10**10 makes ten decimals."""
    drawn = [
        [(i != j) * (rng.randint(-1, 2) + Fraction(rng.randint(-2, 2), scale)) for j in range(count)]
        for i in range(count)
    ]
    game = sbcgame.new_game(model, values=symmetric(drawn))
    return game, Network(game.values, model == "fractional")


def assert_proves(offers, game, network, search, *concept):
    with by_cp_sat():
        offers = list(offers)
    truth, tightest = search(game, *concept, shortcuts=False), max if search is sbcgame.worst else min
    last = game.partition([found for found, _ in offers if found][-1])
    assert truth.proven and game.welfare(last) == truth.welfare
    assert tightest(bound for _, bound in offers) == truth.welfare * network.scale
    assert not concept or sbcgame.check(game, last, *concept, shortcuts=False)


def test_sums_beyond_32_bits_lose_no_equilibrium():
    rng = random.Random(9)
    rng.choice([14]), rng.choice(range(6)), rng.choice([0]), rng.choice(range(6))
    values = [[rng.choice([0, 1, -1, 2, 10**10, -(10**10), 3 * 10**9]) for _ in range(14)] for _ in range(14)]
    game = sbcgame.new_game("additive", values=symmetric(values))
    for concept, welfare in ("nash", 128000000015), ("individual", 88000000025):
        with by_cp_sat():
            found = sbcgame.worst(game, concept)
        assert (found.welfare, found.proven) == (welfare, True)


def test_the_search_without_presolve_corrects_the_one_with():
    wholes = [-1, 0, 2, 2, 2, 0, -1, 0, 1, -1, -1, 0, 1, 1, -1, 0, -1, 1, -1, -1, 0, 1, 1, -1, -1, -1, 1, -1]
    nudges = [2, 1, -1, -1, -2, 1, -1, 1, -2, -2, 0, 1, -1, 2, -2, -2, 0, 0, -2, 2, 2, -1, 0, 1, 1, -1, 0, -1]
    values = [[0] * 8 for _ in range(8)]
    for (i, j), whole, nudge in zip(combinations(range(8), 2), wholes, nudges, strict=True):
        values[i][j] = values[j][i] = whole + Fraction(nudge, 10**10)
    game, network = sbcgame.new_game("additive", values=values), Network(values, mean=False)
    assert_proves(
        stable_extremes(network, bundled_rule(True), -1, None, False),
        game,
        network,
        sbcgame.worst,
        "individual",
    )


def test_a_search_that_creeps_ends_before_it_fills_the_memory(monkeypatch):
    """CP-SAT 9.15 never ends on this game without presolve. A release that does must be right."""
    monkeypatch.setitem(safeguards._IF_LONG, "max_memory_in_mb", 30)
    far = 2**36
    values = symmetric([[0, -far - 1, far + 2, -far], [0, 0, far - 2, 2 - far], [0, 0, 0, 1], [0] * 4])
    game, network = sbcgame.new_game("fractional", values=values, max_members=3), Network(values, True, 3)
    with suppress(OverflowError), clock.limit(120):
        assert_proves(
            stable_extremes(network, bundled_rule(True), 1, None, False),
            game,
            network,
            sbcgame.best,
            "individual",
        )


@pytest.mark.parametrize(("model", "scale"), [("additive", 2**46), ("fractional", 2**31)])
def test_the_best_equilibrium(model, scale, rng):
    game, network = near_ties(rng, model, scale, 5)
    assert_proves(
        stable_extremes(network, bundled_rule(True), 1, None, False),
        game,
        network,
        sbcgame.best,
        "individual",
    )


def test_the_optimum_of_sums(rng):
    game, network = near_ties(rng, "additive", 2**63)
    assert_proves(greatest_sum(network, None), game, network, sbcgame.optimum)


@pytest.mark.parametrize(
    ("model", "scale", "concept"), [("fractional", 10**9, ()), ("additive", 2**53, ("nash",))]
)
def test_a_cover(model, scale, concept, rng):
    game, network = near_ties(rng, model, scale)
    incumbent = NetworkIncumbent(network, network.ceiling() + 1)
    offers = incumbent.taking(by_prices(incumbent, Prices(network, ()), False if concept else None))
    with by_highs():
        assert_proves(offers, game, network, sbcgame.best if concept else sbcgame.optimum, *concept)


@pytest.mark.parametrize(
    ("model", "scale", "concept"), [("additive", 10**10, "core"), ("fractional", 2**31, "strict-core")]
)
def test_the_core_check(model, scale, concept, rng, monkeypatch):
    monkeypatch.setattr(blocking, "_EFFORT", 0)
    monkeypatch.setattr(blocking, "_FEW_PLAYERS", 0)
    game, _ = near_ties(rng, model, scale, 10)
    partition = sbcgame.dynamics(game, concept, max_steps=8, shortcuts=False).final
    with by_cp_sat():
        verdict = sbcgame.check(game, partition, concept)
    assert verdict.stable == sbcgame.check(game, partition, concept, shortcuts=False).stable
    assert verdict.stable or not verdict.deviation.harms(verdict.deviation.formed[0])


@pytest.mark.parametrize("scale", [2**53, 10**30])
def test_the_core_check_goes_on_where_the_solver_refuses(scale, rng, monkeypatch):
    monkeypatch.setattr(blocking, "_EFFORT", 0)
    monkeypatch.setattr(blocking, "_FEW_PLAYERS", 0)
    game, network = near_ties(rng, "additive", scale, 10)
    with pytest.raises(OverflowError):
        blocking._by_solver(network, [0] * 10, False, game.players)
    partition = sbcgame.dynamics(game, "core", max_steps=8, shortcuts=False).final
    plain = sbcgame.check(game, partition, "core", shortcuts=False)
    assert sbcgame.check(game, partition, "core").deviation == plain.deviation


def test_roommates_with_ties(rng):
    scores = [{} for _ in range(7)]
    for one, other in combinations(range(7), 2):
        scores[one][other], scores[other][one] = (2**63 + rng.randint(0, 4) for _ in range(2))
    scores = [dict(sorted(row.items(), key=lambda entry: -entry[1])) for row in scores]

    def stable(partners):
        now = [row.get(partner, 0) for row, partner in zip(scores, partners, strict=True)]
        return not any(scores[a][b] > now[a] and scores[b][a] > now[b] for a, b in combinations(range(7), 2))

    with by_cp_sat():
        found = weakly_stable_partners(scores, range(7))
    matchings = (one for one in permutations(range(7)) if all(one[one[at]] == at for at in one))
    known = list(filter(stable, matchings))
    assert tuple(found) in known if found else not known
