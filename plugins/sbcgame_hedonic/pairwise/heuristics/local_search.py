"""Partitions of high welfare: move players and groups of them while that helps, shake, and repeat.

The groups are found as in the Leiden method of Traag, Waltman and van Eck (2019).
"""

import random
from collections.abc import Iterator, Sequence
from itertools import chain

from sbcgame.clock import tick
from sbcgame_hedonic.pairwise.heuristics.hill_climbing import Climber, Graph, Scoring
from sbcgame_hedonic.pairwise.network import Coalitions, Network, grouped, homes_in


def good_partitions(
    network: Network, shakes: int, start: Coalitions | None = None, seed: int = 0
) -> Iterator[Coalitions]:
    """Yield ever better partitions, from `start` or everybody alone, with `shakes` random kicks."""
    rng = random.Random(seed)
    scoring = Scoring.of(network)
    count = len(network.players)
    graph = Graph.of(network.bonds, [1] * count, network.own)
    climber = Climber(graph, scoring, homes_in(start) if start else network.players)
    climber.climb(_shuffled(count, rng))
    yield grouped(climber.homes)
    # So many shakes take a few times as long as it takes to value a partition.
    batch = 1 + 2 * count**2 // (count + len(graph.others))
    for done in range(0, max(shakes, 1), count):
        while (better := regrouped(climber, rng)).score > climber.score:
            climber = better
            yield grouped(climber.homes)
        for left in range(min(shakes - done, count), 0, -batch):
            before = climber.score
            for _ in range(min(left, batch)):
                _shake(climber, -2 * network.stranger, rng)
            if climber.score > before:
                yield grouped(climber.homes)


def _shuffled(count: int, rng: random.Random) -> list[int]:
    return rng.sample(range(count), count)


def _renumbered(homes: Sequence[int]) -> list[int]:
    """The same homes, numbered from 0 in the order in which they first appear."""
    numbers: dict[int, int] = {}
    return [numbers.setdefault(home, len(numbers)) for home in homes]


def _parts(climber: Climber, rng: random.Random) -> list[int]:
    """Split each home into parts that hold together, and return the number of each node's part."""
    graph = climber.graph
    homes = climber.homes
    inside = []
    for node, home in enumerate(homes):
        tick()
        edges = range(graph.starts[node], graph.starts[node + 1])
        inside.append({graph.others[at]: graph.bonds[at] for at in edges if homes[graph.others[at]] == home})
    parts = Climber(Graph.of(inside, graph.counts, graph.inner), climber.scoring, range(len(homes)))
    parts.gather_loners(_shuffled(len(homes), rng))
    return _renumbered(parts.homes)


def regrouped(start: Climber, rng: random.Random) -> Climber:
    """A new climber in which groups of nodes have moved as one, where that raises the score.

    Parts of the coalitions move, then parts made of those, and so on. Last, the single nodes climb again.
    """
    climber = start
    nodes = list(range(len(start.homes)))  # for each node of `start`, the merged node that holds it
    while True:
        parts = _parts(climber, rng)
        count = max(parts) + 1
        if count == len(parts):  # no two nodes have merged
            break
        homes = dict(zip(parts, climber.homes, strict=True))  # the parts are numbered in this order
        climber = Climber(climber.graph.merged(parts, count), start.scoring, _renumbered([*homes.values()]))
        climber.climb(_shuffled(count, rng))
        nodes = [parts[node] for node in nodes]
    climber = Climber(start.graph, start.scoring, [climber.homes[node] for node in nodes])
    climber.climb(_shuffled(len(nodes), rng))
    return climber


def _shake(climber: Climber, neutral: int, rng: random.Random) -> None:
    """Gather some friends of one player, at its home or a new one, and climb. A loss is taken back.

    Friends have a bond above `neutral`.
    """
    tick()
    starts, others, bonds, _, _ = climber.graph
    before = climber.score
    centre = rng.randrange(len(climber.homes))
    friends = [others[at] for at in range(starts[centre], starts[centre + 1]) if bonds[at] > neutral]
    movers = [centre, *rng.sample(friends, rng.randint(0, len(friends)))]
    target = rng.choice([climber.homes[centre], climber.empty_home()])
    climber.trail.clear()
    for mover in movers:
        climber.move(mover, target)
    moved = climber.trail[::4]
    around = chain.from_iterable(others[starts[mover] : starts[mover + 1]] for mover in moved)
    stayed = dict.fromkeys(around)
    for mover in moved:
        stayed.pop(mover, None)
    climber.climb([*stayed, *moved])
    if climber.score < before:
        climber.undo()
