"""Whether every partition that is stable under one concept is so under another."""

from collections.abc import Collection, Sequence
from functools import partial
from typing import TYPE_CHECKING, cast

import attrs

from sbcgame.caching import cached_per_family
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.games.game import Game
from sbcgame.partition import Fragment, Partition
from sbcgame.parts import Concept
from sbcgame.proofs.locality import (
    WHOLE_PLAYERS,
    agree,
    entails,
    failed_checks,
    fragments_of,
    has_independent_coalitions,
    pairs_of_coalitions,
    passes_check,
    probes,
)
from sbcgame.proofs.prover import Prover, is_stable
from sbcgame.proofs.query import Answer, Claims, Goal, Query
from sbcgame.proofs.query_runner import QueryRunner, Reply
from sbcgame.results.graph import filter_term
from sbcgame.results.proof import UNDECIDED
from sbcgame.symbolic.formulas.logic import Formula
from sbcgame.text import listed
from sbcgame.translation.space import Space

if TYPE_CHECKING:
    from sbcgame.translation.theorems.theorem import Theorem

Pair = tuple[int, int]
"""The positions of a premise and a conclusion. One concept twice asks if it ever holds."""

_AS_SMALL_AS_IT_GETS = frozenset(range(-2, 3))
PLAYERS_BEFORE_A_THEOREM = 3
"""An implication is tried for all numbers of players once its bounded proof has got this far."""


@attrs.frozen(slots=False)
class Implications(Prover):
    """Seeks a game with a partition that is stable under a premise and not under a conclusion."""

    def domain(self) -> str:
        """The games in words, with the filter, and with each locality that is assumed or has failed."""
        terms = [super().domain() + filter_term(self.where)]
        assumed = [name for name, holds in self._localities.items() if holds]
        if assumed:
            terms.append(f"beyond {WHOLE_PLAYERS} players, assuming the locality of {listed(assumed)}")
        failed = [name for name, holds in self._localities.items() if not holds]
        if failed:
            terms.append(f"the locality of {listed(failed)} failed its check, and is not relied on")
        return "; ".join(terms)

    @property
    def _localities(self) -> dict[str, bool]:
        """For each of the user's parts whose locality was wanted, whether it has passed the checks."""
        return _localities(self.games, self.question)

    def is_local(self, pair: Pair, players: int) -> bool:
        """Whether the implication may be proved on fragments of one or two coalitions alone.

        It may if the declared localities make some such fragment of any counterexample refute it too. A
        user's declarations are checked first, and the outcome is noted for `domain`.
        """
        premise, conclusion = (self.concepts[at] for at in pair)
        declared = premise is not conclusion and premise.locality and conclusion.locality == "pairs"
        if not declared or players <= WHOLE_PLAYERS:
            return False
        if not all(self.is_symmetric(s) and has_independent_coalitions(s) for s in self.spaces(players)):
            return False
        doubted = {}  # for each concept that runs a user's code, the names of that code
        for concept in premise, conclusion:
            names = self.users_own(concept, self.games.payoff)
            if names:
                doubted[concept] = names
        counts = range(self.games.min_players, players + 1)
        failed = [c.name for c in doubted if not all(self._keeps_locality(c, count) for count in counts)]
        assumed = [] if failed else [name for names in doubted.values() for name in names]
        self._localities.update(dict.fromkeys(assumed, True) | dict.fromkeys(failed, False))
        return not failed

    def _keeps_locality(self, concept: Concept, players: int) -> bool:
        """Whether the concept's stable partitions bear out its `locality` with so many players."""

        def keeps(space: Space, partition: Partition) -> bool:
            def stable(some: Partition) -> Formula:
                return space.traced(
                    f"the concept {concept.name}", partial(space.tracer.stable, concept, some)
                )

            piecewise = space.logic.all(map(stable, fragments_of(partition)))
            if concept.locality == "pairs":
                return agree(space, stable(partition), piecewise)
            return entails(space, stable(partition), piecewise)

        def check() -> bool:
            return all(keeps(space, each) for space in self.spaces(players) for each in probes(players))

        kept = passes_check(self.games, concept, players, check, WHOLE_PLAYERS)
        if not kept:
            self._localities[concept.name] = False
        return kept

    def claims(self, space: Space, partition: Partition, goal: Goal, lemmas: Sequence[Partition]) -> Claims:
        """That the partition is stable under the premise, passes any filter, and fails the conclusion."""
        premise, conclusion = (self.concepts[at] for at in goal)
        claims = [(f"it is stable under {premise.name}", self.stable(space, premise, partition))]
        if self.where and type(partition) is not Fragment:  # a filter is about whole partitions
            claims.append((f"it passes {self.where.name}", self.passes(space, partition, self.where)))
        if conclusion is not premise:
            claims.append(
                (f"it is not stable under {conclusion.name}", -self.stable(space, conclusion, partition))
            )
        return claims + self.renaming(space, partition)

    def objections(self, game: Game, partition: Partition, goal: Goal) -> list[Partition] | None:
        """None if the partition refutes the implication in this game; else an empty list, with no lemmas."""
        premise, conclusion = (self.concepts[at] for at in goal)
        where = None if type(partition) is Fragment else self.where
        holds = is_stable(game, premise, partition) and (where is None or where(game, partition))
        return None if holds and (conclusion is premise or not is_stable(game, conclusion, partition)) else []

    def answer(self, query: Query) -> list[Answer]:
        """An answer for each implication. If a => b and b => c hold here, a => c needs no solver.

        So the implications with the fewest concepts between their ends are asked first.
        """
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
    """The state of a comparison, which outlasts a time limit. An arrow is an implication: a pair of concepts.

    `proved` has the most players for which each is proved, and `examples` a game against it. `theorems` hold
    for any number of players. The proofs of those in `by_fragments` rest on a locality, and those in
    `beyond_fragments` could not be proved that way. `players` is how far the work has got.
    """

    pairs: Sequence[Pair]
    proved: dict[Pair, int] = attrs.Factory(dict)
    examples: dict[Pair, tuple[Game, Partition]] = attrs.Factory(dict)
    undecided: set[Pair] = attrs.Factory(set)
    by_fragments: set[Pair] = attrs.Factory(set)
    beyond_fragments: set[Pair] = attrs.Factory(set)
    theorems: "dict[Pair, Theorem]" = attrs.Factory(dict)
    players: int = 0

    def open(self) -> list[Pair]:
        """The pairs that are neither refuted, nor given up by the solver, nor proved for all sizes."""
        closed = {*self.examples, *self.undecided, *self.theorems}
        return [pair for pair in self.pairs if pair not in closed]

    def settle(self, runner: QueryRunner) -> None:
        """Prove or refute the open pairs, for one number of players after another."""
        games = runner.prover.games
        for players in games.player_counts:
            self.players = players
            self._on_whole_partitions(runner, players, self._proved_by_fragments(runner, players))
            if players == max(2, games.min_players, min(games.max_players, PLAYERS_BEFORE_A_THEOREM)):
                self._prove_for_all(runner.prover)
            # A premise that has yet to hold for any partition may still do so with more players.
            if not any(a != b or self.theorems for a, b in self.open()):
                break
        if not self.undecided - self.examples.keys():
            runner.stopped = None

    def _on_whole_partitions(self, runner: QueryRunner, players: int, but: Collection[Pair]) -> None:
        """Ask about the open pairs, except those in `but`, with so many players. Note what comes of it."""
        found: list[Reply] = []
        left = partial(self._open_but, but)
        for reply in runner.replies(runner.prover.queries(players, left)):
            if reply.status == "unknown":
                self.undecided.add(reply.goal)
                runner.stopped = UNDECIDED
            elif reply.status == "found" and reply.goal not in self.examples:
                self.examples[reply.goal] = runner.game(reply), reply.query.partition
                found.append(reply)
        self.proved |= dict.fromkeys(left(), players)
        self._simplify(runner, [reply for reply in found if len(set(reply.goal)) == 2])

    def _withdraw(self, prover: Prover) -> set[Pair]:
        """Reopen the pairs whose proofs rest on a locality that has since failed its check."""
        failed = failed_checks(prover.games)
        pairs = {pair for pair in self.by_fragments if any(prover.concepts[at] in failed for at in pair)}
        self.by_fragments -= pairs
        for pair in pairs - self.theorems.keys():
            self.examples.pop(pair, None)  # there may be one with fewer players
            del self.proved[pair]
            if prover.games.min_players <= WHOLE_PLAYERS:
                self.proved[pair] = WHOLE_PLAYERS
        return pairs

    def _prove_for_all(self, prover: Prover) -> None:
        """Try to prove each open implication for any number of players."""
        from sbcgame.translation.theorems.theorem import Theorems

        theorems = Theorems.about(prover.games)
        for a, b in self.open():
            theorem = theorems.find(prover.concepts[a], prover.concepts[b]) if a != b else None
            if theorem:
                self.theorems[a, b] = theorem
                self.proved[a, b] = prover.games.max_players

    def _open_but(self, pairs: Collection[Pair]) -> list[Pair]:
        return [pair for pair in self.open() if pair not in pairs]

    def _proved_by_fragments(self, runner: QueryRunner, players: int) -> list[Pair]:
        """Prove what can be proved on one or two coalitions with so many players, and return those pairs.

        If a locality fails its check now, what rested on it with fewer players is redone on whole partitions.
        """
        prover = cast(Implications, runner.prover)
        try:
            local = [pair for pair in self._open_but(self.beyond_fragments) if prover.is_local(pair, players)]
        finally:  # even if time is up
            withdrawn = self._withdraw(prover)
        if withdrawn:
            for fewer in range(max(prover.games.min_players, WHOLE_PLAYERS + 1), players):
                self._on_whole_partitions(runner, fewer, set(self.pairs) - withdrawn)

        def standing() -> list[Pair]:
            return [pair for pair in local if pair not in self.beyond_fragments]

        if local:
            for reply in runner.replies(prover.queries(players, standing, pairs_of_coalitions)):
                if reply.status != "none":
                    self.beyond_fragments.add(reply.goal)
        self.proved |= dict.fromkeys(standing(), players)
        self.by_fragments.update(standing())
        return standing()

    def _simplify(self, runner: QueryRunner, found: list[Reply]) -> None:
        """Trade each new example for a smaller one, which may also do for other pairs."""
        waiting = {reply.goal: reply for reply in found}
        while waiting:
            pair = next(iter(waiting))
            reply = runner.smallest(waiting.pop(pair), pair)
            game = runner.game(reply)
            partition = reply.query.partition
            self.examples[pair] = game, partition
            tiny = all(number in _AS_SMALL_AS_IT_GETS for number in reply.answer.point)
            others = list(waiting) if tiny else []  # their own examples could hardly be smaller
            others += self.undecided - self.examples.keys()
            if others:
                stable = [is_stable(game, concept, partition) for concept in runner.prover.concepts]
                for a, b in others:
                    if stable[a] and (a == b or not stable[b]):
                        self.examples[a, b] = game, partition
                        waiting.pop((a, b), None)


@cached_per_family
def _localities(games: SymbolicGames, question: tuple[object, ...]) -> dict[str, bool]:
    """The store behind `Implications._localities`, one for each question about these games."""
    return {}
