"""The compiled annealing, held against the welfare that Python works out."""

import random
from fractions import Fraction

import pytest

import sbcgame
from sbcgame import OutOfTime, clock
from sbcgame_hedonic.pairwise.heuristics import annealing
from sbcgame_hedonic.pairwise.heuristics.hill_climbing import Climber, Graph, Scoring
from sbcgame_hedonic.pairwise.network import Network
from sbcgame_hedonic.pairwise.search import NetworkSearch


def drawn(count, seed=0, unit=1):
    rng = random.Random(seed)
    return [[unit * rng.randint(-4, 5) * (rng.random() < 0.7) for _ in range(count)] for _ in range(count)]


@pytest.mark.parametrize("unit", [1, Fraction(1, 7), 2**33])
@pytest.mark.parametrize(
    "terms", [{"mean": False}, {"mean": True, "most": 4}, {"mean": False, "stranger": -1, "most": 9}]
)
def test_the_kernel_keeps_its_books_as_python_does(terms, unit):
    network = Network(drawn(14, unit=unit), **terms)
    graph = Graph.of(network.bonds, [1] * 14, network.own)
    scoring = Scoring.of(network, precision := annealing.precision_for(network))
    annealer, calls = annealing._Annealer(graph, scoring), []
    sweep = annealer._sweep

    def watched(*arguments):
        sweep(*arguments)
        places, state = (each.tolist() for each in arguments[7:9])
        now, best = (Climber(graph, scoring, homes[:-1]) for homes in places[:2])
        assert (now.sizes, now.totals, now.score, best.score) == (*places[2:4], *state[:2])
        assert sorted(places[4][: state[3]]) == [home for home, size in enumerate(now.sizes) if not size]
        assert max(now.sizes) <= network.most
        calls.append(now.score)

    annealer._sweep = watched
    annealer.run(
        Climber(graph, scoring, range(14)), int(3 * precision * unit * network.scale), 2, random.Random(0)
    )
    assert precision and len(set(calls)) > 2


@pytest.mark.parametrize("model", ["additive", "fractional"])
def test_it_reaches_the_optimum(model):
    game = sbcgame.new_game(model, values=drawn(9, seed=1), max_members=4)
    network = Network(game.values, model == "fractional", 4)
    *_, last = annealing.annealed_partitions(network, list(zip(range(9))), 10**5, 0)
    assert game.welfare(last) == sbcgame.optimum(game, shortcuts=False).welfare


def test_long_numbers_are_left_to_python(monkeypatch):
    monkeypatch.setattr(annealing, "annealed_partitions", None)
    network = Network(drawn(31, unit=2**60), False)
    found, _ = next(NetworkSearch(network)._annealed(1))
    assert not annealing.precision_for(network) and sorted(sum(found, ())) == list(range(31))


def test_a_time_limit_reaches_in():
    with pytest.raises(OutOfTime), clock.limit(0.05):
        list(annealing.annealed_partitions(Network(drawn(40), False), list(zip(range(40))), 10**15, 0))
