"""Whether every partition that is stable under one concept is so under another."""

from collections.abc import Sequence

import attrs

from sbcgame.games.game import Game
from sbcgame.partition import Partition
from sbcgame.surveys.proofs.encoding.space import Space
from sbcgame.surveys.proofs.prover import Answer, Claims, Goal, Prover, Query, is_stable
from sbcgame.surveys.proofs.query_runner import QueryRunner, Reply
from sbcgame.surveys.results.graph import filter_term
from sbcgame.surveys.results.proof import UNDECIDED

Pair = tuple[int, int]
"""The positions of a premise and a conclusion. One concept twice asks if it ever holds."""

_AS_SMALL_AS_IT_GETS = frozenset(range(-2, 3))


@attrs.frozen(slots=False)
class Implications(Prover):
    def domain(self) -> str:
        return super().domain() + filter_term(self.where)

    def claims(self, space: Space, partition: Partition, goal: Goal, lemmas: Sequence[Partition]) -> Claims:
        premise, conclusion = (self.concepts[at] for at in goal)
        claims = [(f"it is stable under {premise.name}", self.stable(space, premise, partition))]
        if self.where:
            claims.append((f"it passes {self.where.name}", self.passes(space, partition, self.where)))
        if conclusion is not premise:
            claims.append(
                (f"it is not stable under {conclusion.name}", -self.stable(space, conclusion, partition))
            )
        return claims + self.renaming(space, partition)

    def objections(self, game: Game, partition: Partition, goal: Goal) -> list[Partition] | None:
        premise, conclusion = (self.concepts[at] for at in goal)
        holds = is_stable(game, premise, partition) and (self.where is None or self.where(game, partition))
        return None if holds and (conclusion is premise or not is_stable(game, conclusion, partition)) else []

    def answer(self, query: Query) -> list[Answer]:
        """The shortest arrows come first, so that the others follow from them without the solver."""
        goals = set(query.goals)
        between = {
            (a, c): [b for b in range(len(self.concepts)) if a != b != c != a and {(a, b), (b, c)} <= goals]
            for a, c in goals
        }
        order = sorted(query.goals, key=lambda goal: len(between[goal]))
        found: dict[Pair, Answer] = {}
        space = self.fresh_space(query)
        for a, c in order:
            held = {goal for goal, answer in found.items() if answer.status == "none"}
            if any({(a, b), (b, c)} <= held for b in between[a, c]):
                found[a, c] = self.without_a_game(space, query.partition, (a, c), Answer("none"))
            else:
                found[a, c] = self.answer_to(space, query, (a, c))
        return [found[goal] for goal in query.goals]

    def title(self, goal: Goal) -> str:
        premise, conclusion = (self.concepts[at].name for at in goal)
        return f"game that refutes {premise} => {conclusion}"


@attrs.define
class Arrows:
    """How far each pair is proved, and the examples against it."""

    pairs: Sequence[Pair]
    proved: dict[Pair, int] = attrs.Factory(dict)
    examples: dict[Pair, tuple[Game, Partition]] = attrs.Factory(dict)
    undecided: set[Pair] = attrs.Factory(set)

    def open(self) -> list[Pair]:
        return [pair for pair in self.pairs if pair not in self.examples and pair not in self.undecided]

    def settle(self, runner: QueryRunner) -> None:
        for players in runner.prover.games.player_counts:
            found: list[Reply] = []
            for reply in runner.replies(runner.prover.queries(players, self.open)):
                if reply.status == "unknown":
                    self.undecided.add(reply.goal)
                    runner.stopped = UNDECIDED
                elif reply.status == "found" and reply.goal not in self.examples:
                    self.examples[reply.goal] = runner.game(reply), reply.query.partition
                    found.append(reply)
            self.proved |= dict.fromkeys(self.open(), players)
            self._simplify(runner, [reply for reply in found if len(set(reply.goal)) == 2])
            if not any(a != b for a, b in self.open()):
                break
        if not self.undecided - self.examples.keys():
            runner.stopped = None

    def _simplify(self, runner: QueryRunner, found: list[Reply]) -> None:
        """Trade each new example for a smaller one, which may also do for other pairs."""
        waiting = {reply.goal: reply for reply in found}
        while waiting:
            pair = next(iter(waiting))
            reply = runner.smallest(waiting.pop(pair), pair)
            game, partition = self.examples[pair] = runner.game(reply), reply.query.partition
            tiny = all(number in _AS_SMALL_AS_IT_GETS for number in reply.answer.point)
            if others := [*(waiting if tiny else ()), *(self.undecided - self.examples.keys())]:
                stable = [is_stable(game, concept, partition) for concept in runner.prover.concepts]
                for a, b in others:
                    if stable[a] and (a == b or not stable[b]):
                        self.examples[a, b] = game, partition
                        waiting.pop((a, b), None)
