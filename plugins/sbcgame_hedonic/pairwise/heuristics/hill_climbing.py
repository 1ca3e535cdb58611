"""Moving the nodes of a graph among homes while the welfare rises, in loops over flat lists of integers.

A *home* is the number of a coalition. A *bond* is what two nodes give each other beyond what strangers do.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

from sbcgame.clock import tick
from sbcgame_hedonic.pairwise.network import Network

_PRECISION = 1 << 48  # scales a mean, so that dividing by a coalition's size loses next to nothing
_EDGES_A_TICK = 5_000  # fewer would keep a time limit more closely, and slow the climb
_EDGES_A_STEP = 50  # of the clock


class Graph(NamedTuple):
    """A graph whose nodes are single players, or groups that stay together.

    The edges of node i have the positions from `starts[i]` up to `starts[i + 1]` in `others` and `bonds`.
    """

    starts: list[int]
    others: list[int]
    bonds: list[int]
    counts: list[int]
    """The players in each node."""
    inner: list[int]
    """Their own values and their bonds with one another."""

    @classmethod
    def of(cls, rows: Sequence[Mapping[int, int]], counts: list[int], inner: list[int]) -> "Graph":
        """The graph whose node i has the bonds `rows[i]`, by neighbour."""
        others = list(chain.from_iterable(rows))
        bonds = list(chain.from_iterable(row.values() for row in rows))
        return cls([0, *accumulate(map(len, rows))], others, bonds, counts, inner)

    def merged(self, groups: list[int], count: int) -> "Graph":
        """The graph in which node i has become part of node `groups[i]`. The new nodes number `count`."""
        rows: list[dict[int, int]] = [{} for _ in range(count)]
        counts = [0] * count
        inner = [0] * count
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
        """The network's scoring, in which a worth of 1 scores `precision`, if that is given."""
        precision = precision or (_PRECISION if network.mean else 1)
        bases = [network.stranger * size * (size - 1) for size in range(len(network.divisors))]
        return cls(bases, [precision // divisor for divisor in network.divisors], network.most)


class Climber:
    """A placing of a graph's nodes in homes, which keeps its `score` up to date as they move.

    There is one home more than there are nodes, so that one is always empty. `sizes` counts each home's
    players, and `totals` adds up their own values and their bonds.
    """

    def __init__(self, graph: Graph, scoring: Scoring, homes: Iterable[int]) -> None:
        """Start with node i in `homes[i]`, which must be below the number of nodes."""
        self.graph = graph
        self.scoring = scoring
        self.homes = list(homes)
        places = len(self.homes) + 1
        self.sizes = [0] * places
        self.totals = [0] * places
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
        # Scratch space of `_gather`. A home's pull counts only if its mark is the current one.
        self._pulls = [0] * places
        self._seen = [0] * places
        self._marks = [0] * places
        self._mark = 0
        # A stack that has every empty home, and perhaps some that have been filled since.
        self._spare = list(range(places))
        self._is_spare = [True] * places
        self._waiting = [False] * places  # whether a node is in the queue of `climb`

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
        homes = self.homes
        pulls = self._pulls
        seen = self._seen
        marks = self._marks
        mark = self._mark = self._mark + 1
        home = homes[node]
        seen[0] = home
        seen[1] = target
        count = 2
        marks[home] = marks[target] = mark
        pulls[home] = pulls[target] = 0
        for at in range(starts[node], starts[node + 1]):
            home = homes[others[at]]
            if marks[home] == mark:
                pulls[home] += bonds[at]
            else:
                marks[home] = mark
                pulls[home] = bonds[at]
                seen[count] = home
                count += 1
        return count

    def _best_home(self, node: int) -> int:
        """The home where the node scores most: a neighbour's, an empty one, or on a tie its own."""
        count = self._gather(node, self.empty_home())
        bases, factors, most = self.scoring
        sizes = self.sizes
        totals = self.totals
        pulls = self._pulls
        seen = self._seen
        players = self.graph.counts[node]
        inner = self.graph.inner[node]
        best = self.homes[node]
        left = sizes[best] - players
        gain = self._score_of(best) - (totals[best] - pulls[best] - inner + bases[left]) * factors[left]
        for at in range(1, count):
            home = seen[at]
            size = sizes[home]
            total = totals[home]
            grown = size + players
            if grown <= most:
                after = (total + pulls[home] + inner + bases[grown]) * factors[grown]
                change = after - (total + bases[size]) * factors[size]
                if change > gain:
                    gain = change
                    best = home
        return best

    def _shift(self, node: int, target: int, lost: int, won: int) -> None:
        """Move the node, given its bonds with the home that it leaves (`lost`) and with `target` (`won`)."""
        home = self.homes[node]
        players = self.graph.counts[node]
        inner = self.graph.inner[node]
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
        """Move the node for which `_gather` was last called, and note the move in the `trail`."""
        home = self.homes[node]
        self.trail += (node, home, self._pulls[home], self._pulls[target])
        self._shift(node, target, self._pulls[home], self._pulls[target])

    def move(self, node: int, target: int) -> None:
        """Move the node to `target` if there is room, even if the score falls."""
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
        """Move these distinct nodes to their best homes, and then the neighbours of each mover."""
        starts, others, bonds, _, _ = self.graph
        homes = self.homes
        waiting = self._waiting
        queue = list(nodes)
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
