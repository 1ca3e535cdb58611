"""Whether improving moves can lead back to where they began, within a number of steps or at all."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from operator import attrgetter, gt

import attrs

from sbcgame.analysis.dynamics import best_responses, changes_of, deciders, rank_of, ranks_of, repaired
from sbcgame.analysis.question import Question
from sbcgame.caching import cached_per_space
from sbcgame.clock import tick
from sbcgame.exact import is_extended
from sbcgame.games.game import Game
from sbcgame.moves.deviation import Deviation
from sbcgame.partition import Partition
from sbcgame.parts import Concept, Filter
from sbcgame.proofs.prover import Prover
from sbcgame.proofs.query import Claims, Goal, Query
from sbcgame.results.finding import path_terms
from sbcgame.symbolic.formulas.logic import FALSE, TRUE, Formula
from sbcgame.symbolic.tracing.values import options_of
from sbcgame.translation.game_tracer import partitions_in
from sbcgame.translation.space import Space
from sbcgame.translation.steps import Reached, after_repair, joined, require_plain_remainder

_SHORT = 6  # most cycles are no longer, and are found much sooner among the short ones
_PLAYERS_WITH_LONG_CYCLES = 4


@attrs.frozen(slots=False)
class Cycles(Prover):
    """Seeks a game with an improving cycle. A goal is the most steps, which may be infinity, in a tuple.

    A `Reached` maps each partition to the formula for the games in which it is reached.
    """

    best_response: bool = False
    max_length: float = attrs.field(default=0, kw_only=True)

    @property
    def declares_symmetry(self) -> bool:
        return False  # an anonymous concept may still prefer some moves, and repair, by the players' numbers

    def domain(self) -> str:
        """The games in words, and which paths count."""
        within = ""
        if self.max_length != math.inf:
            within = f"only cycles that are reached within {self.max_length} steps "
        return "; ".join([super().domain(), *path_terms(self.where, self.best_response, within)])

    def queries(
        self,
        players: int,
        goals: Callable[[], Sequence[Goal]],
        partitions: Callable[[int], Iterable[Partition]] | None = None,
    ) -> Iterator[Query]:
        """As for any prover, but a search for cycles of any length first asks for short ones."""
        if (math.inf,) in goals() and players >= _PLAYERS_WITH_LONG_CYCLES:
            yield from super().queries(players, lambda: [(_SHORT,)], partitions)
        yield from super().queries(players, goals, partitions)

    def claims(self, space: Space, partition: Partition, goal: Goal, lemmas: Sequence[Partition]) -> Claims:
        """That moves lead from the partition back to it, and with a filter also to it from a start."""
        (most,) = goal
        moves = "best responses" if self.best_response else "moves"
        if most == math.inf:
            back, from_start = self._any_length(space)[partition]
            claims = [(f"{moves} lead back to it", back)]
            if self.where:
                claims.append((f"{moves} lead to it from a start that passes {self.where.name}", from_start))
            return claims

        # Of the partitions on a cycle, this query takes the first, unless it matters how one gets there.
        def later(other: Partition) -> bool:
            return self.where is not None or other.coalitions >= partition.coalitions

        reached = {partition: TRUE}
        returns = []
        for _ in range(most):
            reached = self._one_step(space, reached, later)
            returns.append(reached.pop(partition, FALSE))
        claims = [(f"up to {most} {moves} lead back to it", space.logic.any(returns))]
        if self.where and claims[0][1] != FALSE:
            claims.append(
                (
                    f"up to {most} {moves} lead to it from a start that passes {self.where.name}",
                    self._from_starts(space, most, self.where).get(partition, FALSE),
                )
            )
        return claims

    def _any_length(self, space: Space) -> dict[Partition, tuple[Formula, Formula]]:
        """For each partition, when it is the first of some cycle, and when a start leads to it.

        The partitions are taken out of the graph, the last one first, and each way through one becomes an
        edge. What is then left as a loop is a cycle through later ones. None stands for all the starts.
        """
        graph = self._graph(space)
        if graph.cycles is not None:
            return dict(graph.cycles)
        logic = space.logic
        order = sorted(partitions_in(space.game), key=attrgetter("coalitions"))
        edges: dict[Partition | None, Reached] = {each: dict(self._steps(space, each)) for each in order}
        edges[None] = {each: self.passes(space, each, self.where) for each in order} if self.where else {}
        loops = {}
        entrances = {}
        for through in reversed(order):
            exits = edges.pop(through)
            loops[through] = exits.pop(through, FALSE)
            entrances[through] = {origin: out.pop(through) for origin, out in edges.items() if through in out}
            for origin, enters in entrances[through].items():
                tick()
                for result, leaves in exits.items():
                    way = logic.all([enters, leaves])
                    edges[origin][result] = logic.any([edges[origin].get(result, FALSE), way])
        reached: dict[Partition | None, Formula] = {None: TRUE}
        if self.where:
            for each in order:
                ways_in = [logic.all([reached[origin], way]) for origin, way in entrances[each].items()]
                reached[each] = logic.any(ways_in)
        graph.cycles = {each: (loops[each], reached.get(each, TRUE)) for each in order}
        return graph.cycles

    def _graph(self, space: Space) -> "_Graph":
        """What is remembered about this question's walks in the space."""
        return _graph(space, self.concepts, self.where, self.best_response)

    def _one_step(self, space: Space, reached: Reached, wanted: Callable[[Partition], bool]) -> Reached:
        """The `wanted` partitions to which one more move leads from those that are `reached`."""
        tick()
        ways: dict[Partition, list[Formula]] = {}
        for origin, there in reached.items():
            for result, moves in self._steps(space, origin).items():
                if wanted(result):
                    ways.setdefault(result, []).append(space.logic.all([there, moves]))
        return joined(space, ways)

    def _from_starts(self, space: Space, most: int, where: Filter) -> Reached:
        """The partitions that up to `most` moves reach from a start that passes the filter."""
        known = self._graph(space).reached_within
        if most not in known:
            reached = joined(
                space, {start: [self.passes(space, start, where)] for start in partitions_in(space.game)}
            )
            for _ in range(most):
                further = self._one_step(space, reached, lambda other: True)
                reached = joined(
                    space, {p: [reached.get(p, FALSE), further.get(p, FALSE)] for p in reached | further}
                )
            known[most] = reached
        return known[most]

    def _steps(self, space: Space, origin: Partition) -> Reached:
        """Where one move, with its repair, leads from `origin`. It is checked against Python once."""
        (concept,) = self.concepts
        known = _checked_steps(space, concept, self.best_response)
        if origin not in known:
            steps = space.traced(f"the concept {concept.name}", partial(self._follow, space, origin))
            outcomes = [(formula, result) for result, formula in steps.items()]
            what = f"the moves of the concept {concept.name}"
            self.verify_translation(space, concept, origin, outcomes, self._plain_steps, what)
            known[origin] = steps
        return known[origin]

    def _follow(self, space: Space, origin: Partition) -> Reached:
        """Trace where one move, with its repair, leads from `origin`; if asked, only a best response."""
        (concept,) = self.concepts
        tracer = space.tracer
        require_plain_remainder(space)
        admissible = tracer.admissible(concept, origin)
        faults = tracer.faults(concept, origin, admissible, every=True)
        moves = [(guard, fault) for guard, fault in faults if isinstance(fault, Deviation)]
        ways: dict[Partition, list[Formula]] = {}
        outdone = _outdone(space, moves) if self.best_response else [FALSE] * len(moves)
        for (guard, move), bettered in zip(moves, outdone, strict=True):
            for result, there in after_repair(space, concept, move.result).items():
                ways.setdefault(result, []).append(space.logic.all([admissible, guard, there, -bettered]))
        return joined(space, ways)

    def _plain_steps(self, game: Game, origin: Partition) -> set[Partition]:
        """The partitions to which one move, with its repair, leads in a real game, by the definitions."""
        question = Question(game, self.concepts[0], False)
        faults = () if game.forbidden(origin) else question.faults(origin)
        moves = [fault for fault in faults if isinstance(fault, Deviation)]
        chosen = best_responses(moves) if self.best_response else moves
        return {repaired(question, move.result) for move in chosen}

    def objections(self, game: Game, partition: Partition, goal: Goal) -> list[Partition] | None:
        """None if the partition lies on a cycle that a start leads to; else an empty list, with no lemmas."""

        def within_reach(starts: set[Partition]) -> set[Partition]:
            reached = frontier = starts
            while frontier:
                frontier = {result for each in frontier for result in self._plain_steps(game, each)} - reached
                reached = reached | frontier
            return reached

        if partition not in within_reach(self._plain_steps(game, partition)):
            return []
        where = self.where
        allowed = (each for each in partitions_in(game) if not game.forbidden(each))
        if where is None or partition in within_reach({each for each in allowed if where(game, each)}):
            return None
        return []

    def title(self, goal: Goal) -> str:
        moves = f"{self.concepts[0].name} {'best responses' if self.best_response else 'moves'}"
        if goal[0] == math.inf:
            start = ", which they reach from a start" if self.where else ""
            return f"game with a cycle of {moves} through it{start}"
        start = f", which up to {goal[0]} of them reach from a start" if self.where else ""
        return f"game with a cycle of up to {goal[0]} {moves} through it{start}"


def _outdone(space: Space, moves: Sequence[tuple[Formula, Deviation]]) -> list[Formula]:
    """For each move, the formula for the games in which those who make it have a better one.

    Each move comes after its guard: the formula for the games in which the concept offers it.
    """
    tracer = space.tracer
    logic = space.logic

    def is_plain(move: Deviation) -> bool:
        """Whether no payoff is an extended number, so that the move has a rank by itself."""
        changes = options_of(tracer.explore(partial(changes_of, move)))
        paid = (each for _, case in changes for pair in case for side in pair for _, each in options_of(side))
        return not any(map(is_extended, paid))

    def spelt_out(*pair: Deviation) -> object:
        """Whether the first move is the better, by ranking the two together."""
        return gt(*ranks_of(tracer.definite(list(map(changes_of, pair)))))

    plain = all(tracer.where(guard, partial(is_plain, move)) for guard, move in moves)
    ranks = [tracer.where(guard, partial(tracer.call, rank_of, move)) for guard, move in moves if plain]

    def beats(one: int, other: int) -> Formula:
        if plain:
            return tracer.relation(gt, ranks[one], ranks[other])
        return tracer.truth(tracer.explore(partial(spelt_out, moves[one][1], moves[other][1])))

    return [
        logic.any(
            [
                logic.all([offered, tracer.where(logic.all([guard, offered]), partial(beats, rival, at))])
                for rival, (offered, other) in enumerate(moves)
                if rival != at and deciders(other) == deciders(move)
            ]
        )
        for at, (guard, move) in enumerate(moves)
    ]


class _Graph:
    """What has been worked out about the walks along the moves of one concept."""

    def __init__(self) -> None:
        self.cycles: dict[Partition, tuple[Formula, Formula]] | None = None
        self.reached_within: dict[int, Reached] = {}
        """Where the starts lead, by the most steps that it may take."""


@cached_per_space
def _graph(space: Space, concepts: tuple[Concept, ...], starts: Filter | None, best_response: bool) -> _Graph:
    return _Graph()


@cached_per_space
def _checked_steps(space: Space, concept: Concept, best_response: bool) -> dict[Partition, Reached]:
    """The steps from each origin, once they agree with the plain code."""
    return {}
