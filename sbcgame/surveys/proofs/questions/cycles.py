"""Whether improving moves can lead back to where they began, within a number of steps."""

from collections.abc import Callable, Sequence
from functools import partial
from operator import gt

import attrs

from sbcgame.analysis.dynamics import best_responses, changes_of, deciders, rank_of, ranks_of, repaired
from sbcgame.analysis.question import Question
from sbcgame.clock import tick
from sbcgame.exact import is_extended
from sbcgame.games.game import Game
from sbcgame.moves.deviation import Deviation
from sbcgame.partition import Partition
from sbcgame.parts import Filter
from sbcgame.surveys.proofs.encoding.game_tracer import partitions_in
from sbcgame.surveys.proofs.encoding.space import Space
from sbcgame.surveys.proofs.encoding.steps import Reached, after_repair, joined, require_plain_remainder
from sbcgame.surveys.proofs.prover import Claims, Goal, Prover
from sbcgame.surveys.results.finding import path_terms
from sbcgame.symbolic.formulas.logic import FALSE, TRUE, Formula
from sbcgame.symbolic.tracing.values import options_of


@attrs.frozen(slots=False)
class Cycles(Prover):
    """A goal is the most steps, in a tuple."""

    best_response: bool = False
    max_length: int = attrs.field(default=0, kw_only=True)

    @property
    def declares_symmetry(self) -> bool:
        return False  # an anonymous concept may still prefer some moves, and repair, by the players' numbers

    def domain(self) -> str:
        within = f"only cycles that are reached within {self.max_length} steps " if self.where else ""
        return "; ".join([super().domain(), *path_terms(self.where, self.best_response, within)])

    def claims(self, space: Space, partition: Partition, goal: Goal, lemmas: Sequence[Partition]) -> Claims:
        (most,) = goal
        # Of the partitions on a cycle, this query takes the first, unless it matters how one gets there.
        later = (
            (lambda other: other.coalitions >= partition.coalitions)
            if self.where is None
            else (lambda other: True)
        )
        reached, returns = {partition: TRUE}, []
        for _ in range(most):
            reached = self._one_step(space, reached, later)
            returns.append(reached.pop(partition, FALSE))
        moves = "best responses" if self.best_response else "moves"
        claims = [(f"up to {most} {moves} lead back to it", space.logic.any(returns))]
        if self.where and claims[0][1] != FALSE:
            claims.append(
                (
                    f"up to {most} {moves} lead to it from a start that passes {self.where.name}",
                    self._from_starts(space, most, self.where).get(partition, FALSE),
                )
            )
        return claims

    def _one_step(self, space: Space, reached: Reached, wanted: Callable[[Partition], bool]) -> Reached:
        tick()
        ways: dict[Partition, list[Formula]] = {}
        for origin, there in reached.items():
            for result, moves in self._steps(space, origin).items():
                if wanted(result):
                    ways.setdefault(result, []).append(space.logic.all([there, moves]))
        return joined(space, ways)

    def _from_starts(self, space: Space, most: int, where: Filter) -> Reached:
        if (key := (self.concepts, self.where, self.best_response, most)) not in space.memo:
            reached = joined(
                space, {start: [self.passes(space, start, where)] for start in partitions_in(space.game)}
            )
            for _ in range(most):
                further = self._one_step(space, reached, lambda other: True)
                reached = joined(
                    space, {p: [reached.get(p, FALSE), further.get(p, FALSE)] for p in reached | further}
                )
            space.memo[key] = reached
        found: Reached = space.memo[key]
        return found

    def _steps(self, space: Space, origin: Partition) -> Reached:
        (concept,) = self.concepts
        if (key := (Cycles, concept, self.best_response, origin)) not in space.memo:
            steps = space.traced(f"the concept {concept.name}", partial(self._follow, space, origin))
            outcomes = [(formula, result) for result, formula in steps.items()]
            what = f"the moves of the concept {concept.name}"
            self.hold(space, concept, origin, outcomes, self._plain_steps, what)
            space.memo[key] = steps
        found: Reached = space.memo[key]
        return found

    def _follow(self, space: Space, origin: Partition) -> Reached:
        (concept,), tracer, logic = self.concepts, space.tracer, space.logic
        require_plain_remainder(space)
        fit = tracer.admissible(concept, origin)
        moves = [
            (g, move)
            for g, move in tracer.faults(concept, origin, fit, every=True)
            if isinstance(move, Deviation)
        ]
        ways: dict[Partition, list[Formula]] = {}
        outdone = _outdone(space, moves) if self.best_response else [FALSE] * len(moves)
        for (guard, move), bettered in zip(moves, outdone, strict=True):
            for result, there in after_repair(space, concept, move.result).items():
                ways.setdefault(result, []).append(logic.all([fit, guard, there, -bettered]))
        return joined(space, ways)

    def _plain_steps(self, game: Game, origin: Partition) -> set[Partition]:
        question = Question(game, self.concepts[0], False)
        faults = () if game.forbidden(origin) else question.faults(origin)
        moves = [fault for fault in faults if isinstance(fault, Deviation)]
        return {
            repaired(question, move.result)
            for move in (best_responses(moves) if self.best_response else moves)
        }

    def objections(self, game: Game, partition: Partition, goal: Goal) -> list[Partition] | None:
        def within_reach(starts: set[Partition]) -> set[Partition]:
            reached = frontier = starts
            while (
                frontier := {result for each in frontier for result in self._plain_steps(game, each)}
                - reached
            ):
                reached = reached | frontier
            return reached

        if partition not in within_reach(self._plain_steps(game, partition)):
            return []
        where = self.where
        allowed = (each for each in partitions_in(game) if not game.forbidden(each))
        return (
            None if where is None or partition in within_reach({p for p in allowed if where(game, p)}) else []
        )

    def title(self, goal: Goal) -> str:
        moves = f"{self.concepts[0].name} {'best responses' if self.best_response else 'moves'}"
        start = f", which up to {goal[0]} of them reach from a start" if self.where else ""
        return f"game with a cycle of up to {goal[0]} {moves} through it{start}"


def _outdone(space: Space, moves: Sequence[tuple[Formula, Deviation]]) -> list[Formula]:
    """For each move, when those who make it have a better one."""
    tracer, logic = space.tracer, space.logic

    def is_plain(move: Deviation) -> bool:
        changes = options_of(tracer.explore(partial(changes_of, move)))
        paid = (each for _, case in changes for pair in case for side in pair for _, each in options_of(side))
        return not any(map(is_extended, paid))

    def spelt_out(*pair: Deviation) -> object:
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
