"""Whether some improving move fails to raise a candidate, and whether the moves can come to a dead end."""

import random
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Literal, NamedTuple

import attrs

from sbcgame.analysis.dynamics import repaired
from sbcgame.analysis.question import Question
from sbcgame.caching import cached_per_family, cached_per_space
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.games.caches import caches_of
from sbcgame.games.game import Game
from sbcgame.moves.deviation import Deviation
from sbcgame.partition import Fragment, Partition
from sbcgame.parts import Concept, Feature, Part, Potential
from sbcgame.proofs.locality import CHECKED_PLAYERS, FEW_PLAYERS, in_a_row
from sbcgame.proofs.potentials import formulas
from sbcgame.proofs.potentials.candidates import (
    Candidate,
    Weights,
    from_part,
    from_weights,
    from_welfare,
)
from sbcgame.proofs.prover import Prover
from sbcgame.proofs.query import Claims, Goal
from sbcgame.symbolic.formulas.logic import FALSE, Formula
from sbcgame.symbolic.tracing.values import Guarded
from sbcgame.translation.cross_check import FULLY_CHECKED_PLAYERS
from sbcgame.translation.possible_partitions import possible_in_space
from sbcgame.translation.space import Space

Choice = int | Weights
"""The position of a candidate, with the welfare last, or the weights of features."""

# The troubles that a query can ask for at a partition, in the words of an exported proof.
_FLAT = "a move does not raise it"
_STUCK = "it is unstable, with no move onwards"
_REPAIRED = "a move needs a repair"


class Aim(NamedTuple):
    """The goal of a query about the candidate `choice`.

    "flat" asks for a move that does not raise it, and "stuck" for an unstable partition with no move onwards.
    A "glance" asks as "flat" does, but of unchecked formulas, so it can only refute.

    If `by_symmetry`, one move stands for those of its kind. Then none may need a repair, as a repair may go
    by the players' numbers.
    """

    kind: Literal["flat", "stuck", "glance"]
    choice: Choice
    by_symmetry: bool


@attrs.frozen(slots=False)
class Potentials(Prover):
    """Seeks a game that meets an `Aim`. The candidates are the `potentials`, the welfare, and sums of
    `features`.
    """

    potentials: tuple[Potential, ...] = ()
    features: tuple[Feature, ...] = ()

    @property
    def declares_symmetry(self) -> bool:
        return False  # a declaration speaks of stability, not of moves; see `Declarations`

    def partitions(self, space: Space) -> Iterator[Partition]:
        """The partitions to ask about: with many players, only those that some game allows.

        No move starts from the others, and in a model of matchings those are nearly all.
        """
        if space.players <= FEW_PLAYERS:
            return super().partitions(space)
        return possible_in_space(space, bool(self.users_own()))

    def is_checked_in_depth(self, players: int, partition: Partition) -> bool:
        """Whether the formulas for this partition get the expensive checks against Python.

        All partitions offer moves of the same few kinds, so with many players only a few shapes do.
        """
        if type(partition) is Fragment or players <= FULLY_CHECKED_PLAYERS:
            return super().is_checked_in_depth(players, partition)
        sizes = tuple(sorted(map(len, partition), reverse=True))
        drawn = players <= CHECKED_PLAYERS or not random.Random(str(sizes)).randrange(players // 2)
        return partition == in_a_row(sizes) and (drawn or sizes == (players - players // 2, players // 2))

    def candidate(self, choice: Choice) -> Candidate:
        """The candidate that a choice stands for, made once."""
        known = _candidates(self.games, self.question)
        if choice not in known:
            if not isinstance(choice, int):
                known[choice] = from_weights(self.features, choice)
            elif choice < len(self.potentials):
                known[choice] = from_part(self.potentials[choice])
            else:
                known[choice] = from_welfare(self.games.welfare)
        return known[choice]

    def rising(
        self,
        space: Space,
        candidate: Candidate,
        origin: Partition,
        result: Partition,
        there: Formula,
        by_pieces: bool,
    ) -> Formula:
        """When the candidate is higher at `result`, where `there` says when the move to it is offered.

        A candidate need make no sense of what the requirement rules out, unless a move leads there.
        """
        (concept,) = self.concepts
        ends = (formulas.admissible(space, concept, each) for each in (origin, result))
        given = there if concept.requires else space.logic.all(ends)
        return formulas.rising(space, candidate, origin, result, given, by_pieces)

    def _outcomes(self, space: Space, origin: Partition, aim: Aim) -> dict[object, Formula]:
        """The formula for each thing that can happen at `origin`, not yet checked against Python.

        A key (result, rises) is a move to `result`. `rises` says whether it raises the candidate, or is None
        if a symmetric move stands for it. The other keys are the troubles `_FLAT`, `_STUCK` and `_REPAIRED`.
        """
        (concept,) = self.concepts
        logic = space.logic
        candidate = self.candidate(aim.choice)
        known = _traced_outcomes(space, concept, candidate, aim.by_symmetry)
        if origin in known:
            return dict(known[origin])
        moves = formulas.moves_at(space, concept, origin)
        if aim.by_symmetry:
            steps = moves.results
            asked = formulas.one_of_each_kind(origin, steps)
        else:
            steps = formulas.steps_from(space, concept, origin)
            asked = set(steps)
        # A user's word that the candidate is local counts only with symmetry, where `Declarations` checks it.
        believed = not is_declared_local(candidate) or (
            aim.by_symmetry and formulas.is_finite(space, candidate)
        )
        by_pieces = candidate.local and believed and caches_of(space.game).local
        found: dict[object, Formula] = {
            (result, None): steps[result] for result in steps if result not in asked
        }
        for result in filter(asked.__contains__, steps):
            rises = self.rising(space, candidate, origin, result, steps[result], by_pieces)
            found[result, True] = logic.all([steps[result], rises])
            found[result, False] = logic.all([steps[result], -rises])
        found[_FLAT] = logic.any([found[result, False] for result in steps if result in asked])
        found[_STUCK] = moves.objected
        if type(origin) is not Fragment:  # a move within a fragment need not be one of the whole partition
            onward = [
                logic.all([there, formulas.admissible(space, concept, end)]) for end, there in steps.items()
            ]
            unstable = logic.any([moves.objected, *moves.results.values()])
            found[_STUCK] = logic.all([unstable, -logic.any(onward)])
        needs = formulas.needing_repair(space, concept, origin) if aim.by_symmetry else {}
        found[_REPAIRED] = logic.any(needs.values())
        known[origin] = found
        return found

    def _verify_outcomes(
        self, space: Space, origin: Partition, aim: Aim, found: dict[object, Formula]
    ) -> None:
        """Check the traced outcomes at `origin` against running the code in Python, once."""
        (concept,) = self.concepts
        candidate = self.candidate(aim.choice)
        checked = _checked_origins(space, concept, candidate, aim.by_symmetry)
        if origin not in checked:
            outcomes: Guarded = [(formula, outcome) for outcome, formula in found.items() if formula != FALSE]
            unasked = {each[0] for each in found if isinstance(each, tuple) and each[1] is None}
            theirs: list[Part] = [part for part in candidate.parts if not bundled_original(part)]
            what = f"the concept {concept.name}, or the potential {candidate.name},"
            self.verify_translation(
                space, [*theirs, concept][0], origin, outcomes, partial(self._plainly, aim, unasked), what
            )
            checked.add(origin)

    def _plainly(self, aim: Aim, unasked: set[Partition], game: Game, origin: Partition) -> set[object]:
        """Those of `_outcomes` that a real game has, by the plain definitions."""
        question = Question(game, self.concepts[0], False)
        candidate = self.candidate(aim.choice)
        faults = []
        if not game.forbidden(origin) and not question.inadmissible(origin):
            faults = list(question.faults(origin))
        raw = list(dict.fromkeys(fault.result for fault in faults if isinstance(fault, Deviation)))
        results = raw if aim.by_symmetry else [repaired(question, each) for each in raw]
        judged = [each for each in results if each not in unasked]
        rises = {}
        if judged:
            before = candidate.value(game, origin)
            rises = {each: bool(candidate.value(game, each) > before) for each in judged}
        unfit = [bool(question.inadmissible(each)) for each in results]
        if type(origin) is Fragment:
            is_stuck = any(isinstance(fault, str) for fault in faults)
        else:
            is_stuck = bool(faults) and all(unfit)
        outcomes: set[object] = {(each, rises.get(each)) for each in results}
        if not all(rises.values()):
            outcomes.add(_FLAT)
        if is_stuck:
            outcomes.add(_STUCK)
        if aim.by_symmetry and question.concept.repair and any(unfit):
            outcomes.add(_REPAIRED)
        return outcomes

    @staticmethod
    def _troubles(aim: Aim) -> list[str]:
        """The keys of `_outcomes` of which any one meets the aim."""
        if aim.kind == "stuck":
            return [_STUCK]
        return [_FLAT, _REPAIRED] if aim.by_symmetry else [_FLAT]

    def claims(self, space: Space, partition: Partition, goal: Goal, lemmas: Sequence[Partition]) -> Claims:
        """That one of the aim's troubles occurs at the partition."""
        found = self._outcomes(space, partition, goal)
        troubles = self._troubles(goal)
        if goal.kind != "glance":
            self._verify_outcomes(space, partition, goal, found)
        return [(", or ".join(troubles), space.logic.any([found[each] for each in troubles]))]

    def objections(self, game: Game, partition: Partition, goal: Goal) -> list[Partition] | None:
        """None if one of the aim's troubles occurs in this real game; else an empty list, with no lemmas."""
        return [] if self._plainly(goal, set(), game, partition).isdisjoint(self._troubles(goal)) else None

    def title(self, goal: Goal) -> str:
        name = self.concepts[0].name
        if goal.kind == "stuck":
            return f"game in which the {name} dynamics are stuck there"
        return f"game with a {name} move that does not raise {self.candidate(goal.choice).name}"


def is_declared_local(candidate: Candidate) -> bool:
    """Whether it is local on a user's word alone."""
    return (
        candidate.local and not candidate.local_by_design and not all(map(bundled_original, candidate.parts))
    )


@cached_per_family
def _candidates(games: SymbolicGames, question: tuple[object, ...]) -> dict[Choice, Candidate]:
    """The candidates that one prover has made."""
    return {}


@cached_per_space
def _traced_outcomes(
    space: Space, concept: Concept, candidate: Candidate, by_symmetry: bool
) -> dict[Partition, dict[object, Formula]]:
    """What `Potentials._outcomes` has found for each origin."""
    return {}


@cached_per_space
def _checked_origins(
    space: Space, concept: Concept, candidate: Candidate, by_symmetry: bool
) -> set[Partition]:
    """The origins whose traced outcomes agree with the plain code."""
    return set()
