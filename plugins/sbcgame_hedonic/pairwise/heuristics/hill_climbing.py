"""Moving the nodes of a graph among homes while the welfare rises, in loops over flat lists of integers."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

from sbcgame.clock import tick
from sbcgame_hedonic.pairwise.network import Network

_PRECISION = 1 << 48
_EDGES_A_TICK = 5_000
_EDGES_A_STEP = 50  # of the clock


class Graph(NamedTuple):
    """A node is one player or several who stay together. Its edges run from its start to the next."""

    starts: list[int]
    others: list[int]
    bonds: list[int]
    counts: list[int]
    """The players in each node."""
    inner: list[int]
    """Their own values and their bonds with one another."""

    @classmethod
    def of(cls, rows: Sequence[Mapping[int, int]], counts: list[int], inner: list[int]) -> "Graph":
        others, bonds = list(chain.from_iterable(rows)), list(chain.from_iterable(r.values() for r in rows))
        return cls([0, *accumulate(map(len, rows))], others, bonds, counts, inner)

    def merged(self, groups: list[int], count: int) -> "Graph":
        """With a node for each of the groups, which are numbered below `count`."""
        rows: list[dict[int, int]] = [{} for _ in range(count)]
        counts, inner = [0] * count, [0] * count
        for node, group in enumerate(groups):
            tick()
            counts[group] += self.counts[node]
            inner[group] += self.inner[node]
            row = rows[group]
            for at in range(self.starts[node], self.starts[node + 1]):
                other = groups[self.others[at]]
                if other != group:
                    row[other] = row.get(other, 0) + self.bonds[at]
                elif self.others[at] < node:
                    inner[group] += self.bonds[at]
        return Graph.of(rows, counts, inner)


class Scoring(NamedTuple):
    """A home scores `(total + bases[size]) * factors[size]`: a multiple of its worth, or nearly so."""

    bases: list[int]
    factors: list[int]
    most: int

    @classmethod
    def of(cls, network: Network, precision: int = 0) -> "Scoring":
        precision = precision or (_PRECISION if network.mean else 1)
        bases = [network.stranger * size * (size - 1) for size in range(len(network.divisors))]
        return cls(bases, [precision // divisor for divisor in network.divisors], network.most)


class Climber:
    """There is one home more than there are nodes, so that one is always empty."""

    def __init__(self, graph: Graph, scoring: Scoring, homes: Iterable[int]) -> None:
        self.graph, self.scoring, self.homes = graph, scoring, list(homes)
        places = len(self.homes) + 1
        self.sizes, self.totals = [0] * places, [0] * places
        for node, home in enumerate(self.homes):
            tick()
            self.sizes[home] += graph.counts[node]
            self.totals[home] += graph.inner[node]
            for at in range(graph.starts[node], graph.starts[node + 1]):
                if graph.others[at] < node and self.homes[graph.others[at]] == home:
                    self.totals[home] += graph.bonds[at]
        self.score = sum(map(self._score_of, range(places)))
        self.trail: list[int] = []
        """For each move its node, the home left, and the node's bonds with that and with the new one."""
        self._pulls, self._seen = [0] * places, [0] * places
        self._marks, self._mark = [0] * places, 0
        self._spare, self._is_spare = list(range(places)), [True] * places
        self._waiting = [False] * places

    def _score_of(self, home: int) -> int:
        size = self.sizes[home]
        return (self.totals[home] + self.scoring.bases[size]) * self.scoring.factors[size]

    def empty_home(self) -> int:
        while self.sizes[self._spare[-1]]:
            self._is_spare[self._spare.pop()] = False
        return self._spare[-1]

    def _gather(self, node: int, target: int) -> int:
        """Put into `_seen` the node's home, `target` and the neighbours' homes, and count them.

        `_pulls` then has the node's bonds with each of those.
        """
        starts, others, bonds, _, _ = self.graph
        homes, pulls, seen, marks = self.homes, self._pulls, self._seen, self._marks
        mark = self._mark = self._mark + 1
        home, count = homes[node], 2
        seen[0], seen[1] = home, target
        marks[home] = marks[target] = mark
        pulls[home] = pulls[target] = 0
        for at in range(starts[node], starts[node + 1]):
            home = homes[others[at]]
            if marks[home] == mark:
                pulls[home] += bonds[at]
            else:
                marks[home], pulls[home], seen[count] = mark, bonds[at], home
                count += 1
        return count

    def _best_home(self, node: int) -> int:
        count = self._gather(node, self.empty_home())
        bases, factors, most = self.scoring
        sizes, totals, pulls, seen = self.sizes, self.totals, self._pulls, self._seen
        players, inner, best = self.graph.counts[node], self.graph.inner[node], self.homes[node]
        left = sizes[best] - players
        gain = self._score_of(best) - (totals[best] - pulls[best] - inner + bases[left]) * factors[left]
        for at in range(1, count):
            home = seen[at]
            size, total = sizes[home], totals[home]
            grown = size + players
            if grown <= most:
                after = (total + pulls[home] + inner + bases[grown]) * factors[grown]
                change = after - (total + bases[size]) * factors[size]
                if change > gain:
                    gain, best = change, home
        return best

    def _shift(self, node: int, target: int, lost: int, won: int) -> None:
        home, players, inner = self.homes[node], self.graph.counts[node], self.graph.inner[node]
        self.score -= self._score_of(home) + self._score_of(target)
        self.sizes[home] -= players
        self.totals[home] -= lost + inner
        self.sizes[target] += players
        self.totals[target] += won + inner
        self.score += self._score_of(home) + self._score_of(target)
        self.homes[node] = target
        if not (self.sizes[home] or self._is_spare[home]):
            self._is_spare[home] = True
            self._spare.append(home)

    def _move_gathered(self, node: int, target: int) -> None:
        home = self.homes[node]
        self.trail += (node, home, self._pulls[home], self._pulls[target])
        self._shift(node, target, self._pulls[home], self._pulls[target])

    def move(self, node: int, target: int) -> None:
        """Whatever that does to the score, if there is room."""
        if target != self.homes[node] and self.sizes[target] + self.graph.counts[node] <= self.scoring.most:
            self._gather(node, target)
            self._move_gathered(node, target)

    def undo(self) -> None:
        """Take back the moves of the `trail`."""
        trail = self.trail
        for at in range(len(trail) - 4, -1, -4):
            self._shift(trail[at], trail[at + 1], trail[at + 3], trail[at + 2])
        trail.clear()

    def climb(self, nodes: Iterable[int]) -> None:
        """These distinct nodes go to their best homes, and so do the neighbours of each that moves."""
        starts, others, bonds, _, _ = self.graph
        homes, waiting, queue = self.homes, self._waiting, list(nodes)
        for node in queue:
            waiting[node] = True
        head = work = 0
        while head < len(queue):
            node = queue[head]
            head += 1
            waiting[node] = False
            work += 1 + starts[node + 1] - starts[node]
            if work > _EDGES_A_TICK:
                tick(work // _EDGES_A_STEP)
                work = 0
            target = self._best_home(node)
            if target != homes[node]:
                self._move_gathered(node, target)
                for at in range(starts[node], starts[node + 1]):
                    other = others[at]
                    if not waiting[other] and (homes[other] != target or bonds[at] < 0):
                        waiting[other] = True
                        queue.append(other)

    def gather_loners(self, nodes: Iterable[int]) -> None:
        """Each of these nodes goes to its best home, unless another has joined it by then."""
        for node in nodes:
            tick()
            if self.sizes[self.homes[node]] == self.graph.counts[node]:
                target = self._best_home(node)
                if target != self.homes[node]:
                    self._move_gathered(node, target)
