"""The longest improving path of one game, or a cycle; up to symmetry where that is sound.

It builds the graph of all steps between partitions, and takes a cycle of it, or else its longest path. If
renaming players of one kind renames the steps likewise, one partition for each class is enough, and a path
through the classes can be played out in real steps. That is tested on the way, and if it fails the search
starts again with every partition.
"""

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
from sbcgame.parts import Filter, Part
from sbcgame.results.answers import Run, Step

if TYPE_CHECKING:
    from networkx import DiGraph

_FEWEST_RENAMINGS = 24  # with fewer, checking the symmetry costs what it saves
# Up to this size a user's code gets every partition, which is slower and assumes nothing of its moves.
LISTED_PLAYERS = 8
_LISTED_PARTITIONS = 4140  # as many as eight players have
_RANDOM_RENAMINGS = 6  # tried at each partition for a user's code; each costs one more list of its moves


class _NumbersMatter(Exception):
    """An anonymous concept may still prefer some moves, and repair, by the players' numbers."""


@attrs.frozen
class ImprovingPaths:
    """The paths of one concept in one game, from the starts that pass `where`, perhaps of best responses."""

    question: Question
    where: Filter | None
    best_response: bool

    def longest(self) -> Run | None:
        """A path from a start into a cycle and once around it; without a cycle, a longest path."""
        return self.longest_and_trust()[0]

    def longest_and_trust(self) -> tuple[Run | None, bool]:
        """The run of `longest`, and whether it takes on trust that a user's moves ignore the players'
        numbers.

        `anonymous` promises that of verdicts only. So it is assumed only where there are too many partitions
        to list.
        """
        game = self.question.game
        filters = [self.where] if self.where else []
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
        """Whether any of the code that makes the steps or picks the starts is not bundled."""
        game = self.question.game
        parts: list[Part] = [self.question.concept, game.payoff_rule]
        if self.where:
            parts.append(self.where)
        return not (bundled_name(type(game)) and all(map(bundled_original, parts)))

    def _steps(self, partition: Partition) -> list[Step]:
        moves = playable(self.question, partition, self.best_response)
        return [Step(move, after(self.question, move)) for move in moves]

    def _longest(self, symmetry: Symmetry) -> Run | None:
        """A run into a cycle, or a longest one, among the symmetry's classes. None if there is no start.

        Raises `_NumbersMatter` if the steps turn out not to respect the symmetry.
        """
        question = self.question
        game = question.game
        admissible = (each for each in feasible_partitions(game, symmetry) if not question.inadmissible(each))
        starts = [start for start in admissible if self.where is None or self.where(game, start)]
        if not starts:
            return None
        graph, representative = self._graph(starts, symmetry)
        path, ring = _path_and_ring(graph, starts)
        if symmetry.trivial:
            steps = tuple(graph.edges[edge]["step"] for edge in pairwise([*path, *ring]))
        else:
            steps = tuple(self._played(path, ring, representative))
        final = steps[-1].result if steps else path[0]
        end: Literal["cycle", "equilibrium", "stuck"]
        if ring:
            end = "cycle"
        elif question.holds_by_definition(final):
            end = "equilibrium"
        else:
            end = "stuck"
        return Run(game, question.concept.name, path[0], steps, end)

    def _graph(
        self, starts: list[Partition], symmetry: Symmetry
    ) -> "tuple[DiGraph, Callable[[Partition], Partition | None]]":
        """The graph of the steps that the starts lead to, with one representative for each class of
        partitions.

        The function that comes with it gives any partition's representative, or None if it was not reached.
        """
        import networkx

        def key(partition: Partition) -> Hashable:
            return partition if symmetry.trivial else symmetry.key(partition)

        known = {key(start): start for start in starts}
        graph = networkx.DiGraph()
        graph.add_nodes_from(starts)
        waiting = list(starts)
        for partition in waiting:  # the list grows as moves reach further partitions
            steps = self._steps(partition)
            if not symmetry.trivial:
                self._require_symmetric(partition, steps, symmetry)
            for step in steps:
                result = known.setdefault(key(step.result), step.result)
                if result not in graph:
                    waiting.append(result)
                graph.add_edge(partition, result, step=step)
        return graph, lambda partition: known.get(key(partition))

    def _require_symmetric(self, partition: Partition, steps: list[Step], symmetry: Symmetry) -> None:
        """Raise `_NumbersMatter` unless the steps from this partition follow the players through some
        renamings.

        It is raised too if a step was repaired or regrouped, as that goes by numbers. For a user's code the
        renamings include, by generators, all that leave the partition as it is.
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
        self,
        path: list[Partition],
        ring: list[Partition],
        representative: Callable[[Partition], Partition | None],
    ) -> Iterator[Step]:
        """Real steps through these classes. A ring of classes may take several rounds to close."""
        current = path[0]
        seen = {current}
        for wanted in chain(path[1:], cycle(ring)):
            fitting = [step for step in self._steps(current) if representative(step.result) == wanted]
            if not fitting:
                raise _NumbersMatter
            # A step that closes the cycle is preferred.
            step = next((each for each in fitting if each.result in seen), fitting[0])
            yield step
            current = step.result
            if current in seen:
                return
            seen.add(current)


def _path_and_ring(graph: "DiGraph", starts: list[Partition]) -> tuple[list[Partition], list[Partition]]:
    """A shortest path from a start to some cycle, and the way round that back to the path's end.

    If the graph has no cycle, they are its longest path and an empty list.
    """
    import networkx

    if networkx.is_directed_acyclic_graph(graph):
        return networkx.dag_longest_path(graph), []
    ring = [tail for tail, _ in networkx.find_cycle(graph)]
    approaches = networkx.multi_source_dijkstra_path(graph, starts)
    entry = min(range(len(ring)), key=lambda at: len(approaches[ring[at]]))
    return approaches[ring[entry]], [*ring[entry + 1 :], *ring[: entry + 1]]


def _has_few_partitions(game: Game) -> bool:
    if game.player_count <= LISTED_PLAYERS:
        return True
    allowed = allowed_in(game)
    if not allowed.separable or (allowed.by_model and not allowed.hereditary):
        return False  # even to count them may be dear
    every = feasible_partitions(game, Symmetry(game.players))
    return next(islice(every, _LISTED_PARTITIONS, None), None) is None


def _stabiliser(partition: Partition, symmetry: Symmetry) -> Iterator[list[int]]:
    """Renamings that generate all those of the symmetry that leave the partition as it is.

    Each exchanges two like players of one coalition, or two like coalitions.
    """
    kind = symmetry.class_of.__getitem__
    rows = [sorted(each, key=kind) for each in sorted(partition, key=symmetry.shape)]
    players = (([a], [b]) for row in rows for a, b in pairwise(row))
    for one, other in chain(players, pairwise(rows)):
        if list(map(kind, one)) == list(map(kind, other)):
            swap = dict(zip(one + other, other + one, strict=True))
            yield [swap.get(player, player) for player in partition.players]
