"""Simulated annealing in machine integers. Each run starts from the best partition so far, and is longer."""

import os
import random
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from math import log
from typing import TypeAlias

import numpy as np

from sbcgame.clock import tick
from sbcgame_hedonic.pairwise.heuristics.hill_climbing import Climber, Graph, Scoring
from sbcgame_hedonic.pairwise.heuristics.local_search import regrouped
from sbcgame_hedonic.pairwise.network import Coalitions, Network, grouped, homes_in

_Sweep: TypeAlias = tuple[Callable[..., None], list[int]]

_ROOM = 1 << 56  # for any score; differences and noise take the other bits
_GRAIN = 256  # of the noise
# A run cools in so many stages, each time by this numerator over this denominator. Slower finds more.
_STAGES = 24
_COOLING = (9, 10)
# A run starts at a player's average worth divided by one of these.
_CHILLS = (2, 4, 8, 16)
_EDGES_A_CALL = 5_000_000  # of the compiled code, which no time limit can interrupt
_SWEEPS_A_STAGE = 2  # in the first runs
_EDGES_A_STEP = 3000  # of the clock


def precision_for(network: Network) -> int:
    """What scores can be multiplied by; 0 if the numbers are too long for the compiled code."""
    count = len(network.players)
    bonds = sum(sum(map(abs, row.values())) for row in network.bonds)
    precision = _ROOM // (1 + bonds + sum(map(abs, network.own)) - network.stranger * (count + 1) ** 2)
    return precision if precision >= _GRAIN * network.divisors[-1] else 0


def annealed_partitions(network: Network, start: Coalitions, work: int, seed: int) -> Iterator[Coalitions]:
    """Yield ever better partitions, until about `work` edges have been looked at.

    `precision_for(network)` must not be 0.
    """
    rng = random.Random(seed)
    count = len(network.players)
    graph = Graph.of(network.bonds, [1] * count, network.own)
    scoring = Scoring.of(network, precision_for(network))
    best = Climber(graph, scoring, homes_in(start))
    alone = sum(network.own) * scoring.factors[1]
    annealer = _Annealer(graph, scoring)
    sweeps = _SWEEPS_A_STAGE
    while work > 0:
        worth = max((best.score - alone) // count, scoring.factors[-1])
        for chill in _CHILLS:
            found = regrouped(annealer.run(best, worth // chill, sweeps, rng), rng)
            if found.score > best.score:
                yield grouped(found.homes)
            if found.score >= best.score:
                best = found
        work -= len(_CHILLS) * _STAGES * sweeps * annealer.edges
        sweeps += (sweeps + 1) // 2


class _Annealer:
    """A graph and its scoring as arrays, for the compiled `heat_bath.sweep`. Making one waits for that."""

    def __init__(self, graph: Graph, scoring: Scoring) -> None:
        self.graph = graph
        self.scoring = scoring
        self.edges = 4 * len(graph.inner) + len(graph.others)
        """The work of one sweep, in which a node counts as four edges."""
        tables = graph.starts, graph.others, graph.bonds, graph.inner, scoring.bases, scoring.factors
        self._tables = [np.array(table, np.int64) for table in tables]
        while not wait([_compiled()], timeout=0.02).done:
            tick(0)  # the wait depends on earlier questions, so it is not counted
        self._sweep, noise = _compiled().result()
        self._noise = np.array(noise, np.int64)

    def run(self, start: Climber, temperature: int, sweeps: int, rng: random.Random) -> Climber:
        """Cool down from `temperature`, with `sweeps` at each stage, and return the best partition."""
        spare = [home for home, size in enumerate(start.sizes) if not size]
        places = np.zeros((8, len(start.sizes)), np.int64)
        for at, row in enumerate([start.homes, start.homes, start.sizes, start.totals, spare]):
            places[at, : len(row)] = row
        state = np.array([start.score, -4 * _ROOM, rng.getrandbits(31), len(spare)], np.int64)
        batch = 1 + _EDGES_A_CALL // self.edges
        for _ in range(_STAGES):
            noise = self._noise * (temperature // _GRAIN + 1)
            for left in range(sweeps, 0, -batch):
                tick(1 + min(left, batch) * self.edges // _EDGES_A_STEP)
                self._sweep(*self._tables, noise, places, state, self.scoring.most, min(left, batch))
            temperature = temperature * _COOLING[0] // _COOLING[1]
        return Climber(self.graph, self.scoring, places[1, :-1].tolist())


@cache
def _compiled() -> Future[_Sweep]:
    """The future result of `_compile`. It runs in a thread, so that no time limit or Ctrl-C waits for it."""
    pool = ThreadPoolExecutor(1)
    compiling = pool.submit(_compile)
    pool.shutdown(wait=False)
    if hasattr(os, "register_at_fork"):  # a worker that lacked the thread would wait for ever
        os.register_at_fork(before=lambda: wait([compiling]))
    return compiling


def _compile() -> _Sweep:
    """Compile the sweep, and return it with a table of Gumbel noise.

    The home that is best once such noise is added is drawn by Boltzmann's law.
    """
    from sbcgame_hedonic.pairwise.heuristics.heat_bath import NOISE_BITS, sweep

    row = np.zeros(4, np.int64)
    levels = 1 << NOISE_BITS
    sweep(row, row, row, row, row, row, row, np.zeros((8, 1), np.int64), row, 0, 0)
    return sweep, [round(-_GRAIN * log(-log((at + 0.5) / levels))) for at in range(levels)]
