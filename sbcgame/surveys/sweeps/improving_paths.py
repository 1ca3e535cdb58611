"""The longest improving path of one game, or a cycle; up to symmetry where that is sound."""

import random
from collections.abc import Callable, Hashable, Iterator
from itertools import chain, cycle, islice, pairwise
from math import factorial, prod
from typing import TYPE_CHECKING, Any, Literal

import attrs

from sbcgame.analysis.dynamics import after, playable
from sbcgame.analysis.partitions import feasible_partitions
from sbcgame.analysis.question import Question
from sbcgame.extension.bundled import bundled_name
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.games.symmetry import Symmetry, symmetry_of
from sbcgame.partition import Partition
from sbcgame.parts import Filter
from sbcgame.results.answers import Run, Step

if TYPE_CHECKING:
    from networkx import DiGraph

_FEWEST_RENAMINGS = 24  # with fewer, checking the symmetry costs what it saves
LISTED_PLAYERS, _LISTED_PARTITIONS = 8, 4140  # so many players have so many partitions
_RANDOM_RENAMINGS = 6


class _NumbersMatter(Exception):
    """An anonymous concept may still prefer some moves, and repair, by the players' numbers."""


@attrs.frozen
class ImprovingPaths:
    question: Question
    where: Filter | None
    best_response: bool

    def longest(self) -> Run | None:
        """A path from a start into a cycle and once around it; without a cycle, a longest path."""
        return self.longest_and_trust()[0]

    def longest_and_trust(self) -> tuple[Run | None, bool]:
        """Also whether it takes on trust that a user's moves do not go by the players' numbers.

        `anonymous` promises that of verdicts only. So it is assumed only where listing is dear.
        """
        game, filters = self.question.game, [self.where] if self.where else []
        for each in filters:
            game.require(each)
        symmetry = symmetry_of(game, self.question.concept, *filters)
        renamings = prod(map(factorial, map(len, symmetry.classes)))
        worthwhile = self.question.shortcuts and renamings >= _FEWEST_RENAMINGS
        if worthwhile and not (self._by_a_user and _has_few_partitions(game)):
            try:
                run = self._longest(symmetry)
                return run, self._by_a_user and not (run is not None and run.cycle)
            except _NumbersMatter:
                pass
        return self._longest(Symmetry(game.players)), False

    @property
    def _by_a_user(self) -> bool:
        game = self.question.game
        parts = [self.question.concept, game.payoff_rule, *filter(None, [self.where])]
        return not (bundled_name(type(game)) and all(map(bundled_original, parts)))

    def _steps(self, partition: Partition) -> list[Step]:
        moves = playable(self.question, partition, self.best_response)
        return [Step(move, after(self.question, move)) for move in moves]

    def _longest(self, symmetry: Symmetry) -> Run | None:
        import networkx

        question, game = self.question, self.question.game
        admissible = (each for each in feasible_partitions(game, symmetry) if not question.inadmissible(each))
        starts = [start for start in admissible if self.where is None or self.where(game, start)]
        if not starts:
            return None
        graph, own = self._graph(starts, symmetry)
        path, ring = list[Partition](), list[Partition]()
        if networkx.is_directed_acyclic_graph(graph):
            path = networkx.dag_longest_path(graph)
        else:
            ring = [tail for tail, _ in networkx.find_cycle(graph)]
            approaches = networkx.multi_source_dijkstra_path(graph, starts)
            entry = min(range(len(ring)), key=lambda at: len(approaches[ring[at]]))
            path, ring = approaches[ring[entry]], [*ring[entry + 1 :], *ring[: entry + 1]]
        if symmetry.trivial:
            steps = tuple(graph.edges[edge]["step"] for edge in pairwise([*path, *ring]))
        else:
            steps = tuple(self._played(path, ring, own))
        end: Literal["cycle", "equilibrium", "stuck"] = "cycle"
        if not ring:
            end = (
                "equilibrium"
                if question.holds_by_definition(steps[-1].result if steps else path[0])
                else "stuck"
            )
        return Run(game, question.concept.name, path[0], steps, end)

    def _graph(
        self, starts: list[Partition], symmetry: Symmetry
    ) -> "tuple[DiGraph, Callable[[Partition], Partition | None]]":
        """The steps between the partitions that stand for their classes, and which one stands for any."""
        import networkx

        def key(partition: Partition) -> Hashable:
            return partition if symmetry.trivial else symmetry.key(partition)

        graph, known = networkx.DiGraph(), {key(start): start for start in starts}
        graph.add_nodes_from(waiting := list(starts))
        for partition in waiting:  # the list grows as moves reach further partitions
            steps = self._steps(partition)
            if not symmetry.trivial:
                self._require_symmetric(partition, steps, symmetry)
            for step in steps:
                if (result := known.setdefault(key(step.result), step.result)) not in graph:
                    waiting.append(result)
                graph.add_edge(partition, result, step=step)
        return graph, lambda partition: known.get(key(partition))

    def _require_symmetric(self, partition: Partition, steps: list[Step], symmetry: Symmetry) -> None:
        """Nothing was repaired or regrouped, and the steps follow the players through some renamings.

        For a user's code these include, by generators, all that leave the partition as it is.
        """
        if any(step.result != step.deviation.result for step in steps):
            raise _NumbersMatter
        # A repair that gave a forbidden partition was dropped, but may succeed under other numbers.
        if self.question.concept.repair and any(self.question.inadmissible(step.result) for step in steps):
            raise _NumbersMatter
        shuffles: list[Callable[[Any], Any]] = [reversed, lambda members: members[1:] + members[:1]]
        own = {step.result for step in steps}
        if self._by_a_user:
            rng = random.Random(str(partition))
            shuffles += [lambda members: rng.sample(members, len(members))] * _RANDOM_RENAMINGS
            for swap in _stabiliser(partition, symmetry):
                if any(result.renamed(swap.__getitem__) not in own for result in own):
                    raise _NumbersMatter
        for shuffled in shuffles:
            name = {
                a: b for members in symmetry.classes for a, b in zip(members, shuffled(members), strict=True)
            }
            results = {step.result for step in self._steps(partition.renamed(name.__getitem__))}
            if results != {result.renamed(name.__getitem__) for result in own}:
                raise _NumbersMatter

    def _played(
        self, path: list[Partition], ring: list[Partition], own: Callable[[Partition], Partition | None]
    ) -> Iterator[Step]:
        """Real steps through these classes. A ring of classes may take several rounds to close."""
        current, seen = path[0], {path[0]}
        for wanted in chain(path[1:], cycle(ring)):
            fitting = [step for step in self._steps(current) if own(step.result) == wanted]
            if not fitting:
                raise _NumbersMatter
            yield (step := next((each for each in fitting if each.result in seen), fitting[0]))
            if (current := step.result) in seen:
                return
            seen.add(current)


def _has_few_partitions(game: Game) -> bool:
    if game.player_count <= LISTED_PLAYERS:
        return True
    allowed = allowed_in(game)
    if not allowed.separable or (allowed.by_model and not allowed.hereditary):
        return False  # even to count them may be dear
    every = feasible_partitions(game, Symmetry(game.players))
    return next(islice(every, _LISTED_PARTITIONS, None), None) is None


def _stabiliser(partition: Partition, symmetry: Symmetry) -> Iterator[list[int]]:
    """Its generators: exchanges of two like players of one coalition, and of two like coalitions."""
    kind = symmetry.class_of.__getitem__
    rows = [sorted(each, key=kind) for each in sorted(partition, key=symmetry.shape)]
    players = (([a], [b]) for row in rows for a, b in pairwise(row))
    for one, other in chain(players, pairwise(rows)):
        if list(map(kind, one)) == list(map(kind, other)):
            swap = dict(zip(one + other, other + one, strict=True))
            yield [swap.get(player, player) for player in partition.players]
