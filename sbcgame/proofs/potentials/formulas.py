"""When a concept offers each move, and when a move raises a candidate."""

from collections import Counter
from collections.abc import Iterable
from functools import partial
from numbers import Rational
from operator import add, gt, sub
from typing import NamedTuple

from sbcgame import exact
from sbcgame.caching import cached_per_space
from sbcgame.errors import NotProvable
from sbcgame.moves.deviation import Deviation
from sbcgame.partition import Coalition, Fragment, Partition
from sbcgame.parts import Concept
from sbcgame.proofs.potentials.candidates import Candidate, Summand, by_kind, groups_in, worth_of
from sbcgame.symbolic.formulas.logic import FALSE, Formula
from sbcgame.symbolic.tracing.values import Term, Traced, options_of
from sbcgame.translation.space import Space
from sbcgame.translation.steps import Reached, after_repair, joined, require_plain_remainder


class CandidateRefused(NotProvable):
    """The candidate cannot be followed, though another may."""


class Moves(NamedTuple):
    """When a partition is admissible, when a sentence is held against it, and where its moves lead."""

    admissible: Formula
    objected: Formula
    results: Reached


@cached_per_space
def admissible(space: Space, concept: Concept, partition: Partition) -> Formula:
    """The formula for the games in which the partition is allowed, and meets the concept's requirement."""
    follow = partial(space.tracer.admissible, concept, partition)
    return space.traced(f"the concept {concept.name}", follow)


@cached_per_space
def moves_at(space: Space, concept: Concept, origin: Partition) -> Moves:
    """Trace all that the concept yields at `origin`. The results of its moves are not yet repaired."""

    def follow() -> Moves:
        require_plain_remainder(space)
        ways: dict[Partition, list[Formula]] = {}
        sentences: list[Formula] = []
        for guard, fault in space.tracer.faults(concept, origin, fit, every=True):
            yielded = space.logic.all([fit, guard])
            if isinstance(fault, Deviation):
                ways.setdefault(fault.result, []).append(yielded)
            else:
                sentences.append(yielded)
        return Moves(fit, space.logic.any(sentences), joined(space, ways))

    fit = admissible(space, concept, origin)
    return space.traced(f"the concept {concept.name}", follow)


def needing_repair(space: Space, concept: Concept, origin: Partition) -> Reached:
    """For each result of a move, when the move is offered and its result must be repaired.

    Empty for a concept without a repair.
    """
    results = moves_at(space, concept, origin).results if concept.repair else {}
    return {
        each: space.logic.all([there, -admissible(space, concept, each)]) for each, there in results.items()
    }


def steps_from(space: Space, concept: Concept, origin: Partition) -> Reached:
    """Each partition to which one move and its repair lead, with the formula for the games in which they do.

    A repair that is never needed is not traced, as that is expensive.
    """
    ways: dict[Partition, list[Formula]] = {}
    needs = needing_repair(space, concept, origin)
    for raw, there in moves_at(space, concept, origin).results.items():
        ends = {raw: there}
        if raw in needs and space.solver.possible([needs[raw]]):
            ends = space.traced(f"the concept {concept.name}", partial(after_repair, space, concept, raw))
        for result, case in ends.items():
            ways.setdefault(result, []).append(space.logic.all([there, case]))
    return joined(space, ways)


def changes(origin: Partition, result: Partition) -> tuple[Partition, Partition]:
    """The coalitions that a move from `origin` to `result` ends, and those that it forms, as fragments."""
    kept = set(origin) & set(result)
    gone, new = (Fragment.from_sorted(c for c in side if c not in kept) for side in (origin, result))
    return gone, new


def one_of_each_kind(origin: Partition, results: Iterable[Partition]) -> set[Partition]:
    """One result for each set of them that differ by a renaming within the coalitions of `origin`."""
    kinds: dict[object, Partition] = {}
    for result in results:
        sources = (sorted(origin.coalition_of(player)[0] for player in each) for each in result)
        kinds.setdefault(tuple(sorted(map(tuple, sources))), result)
    return set(kinds.values())


def rising(
    space: Space, candidate: Candidate, origin: Partition, result: Partition, given: Formula, by_pieces: bool
) -> Formula:
    """The formula for the games in which `given` holds, and the candidate is higher at `result`.

    With `by_pieces` only the coalitions that change are compared. Raises `CandidateRefused` if the
    candidate's code cannot be traced.
    """
    tracer = space.tracer

    def compare() -> Formula:
        if by_pieces and candidate.summands:
            return tracer.relation(gt, _gain(space, candidate, origin, result), 0)
        before, after = changes(origin, result) if by_pieces else (origin, result)
        return tracer.relation(gt, _value(space, candidate, after), _value(space, candidate, before))

    try:
        follow = partial(tracer.where, FALSE if result == origin else given, compare)
        return space.logic.all([given, space.traced(f"the potential {candidate.name}", follow)])
    except NotProvable as error:
        raise CandidateRefused(*error.args) from None


@cached_per_space
def is_finite(space: Space, candidate: Candidate) -> bool:
    """Whether an allowed coalition of each size adds only finite numbers. One that is infinite hides the
    gain of a move among the others, even if it never takes part in a move itself."""
    tracer = space.tracer

    def look(alone: Partition) -> Formula:
        for pairs, summands in by_kind(candidate.summands):
            for group in groups_in(alone, pairs):
                _worth(space, group, summands)
        if not candidate.summands:
            _require_finite(space, _value(space, candidate, alone), tuples=True)
        return FALSE

    def follow() -> None:
        for size in range(1, space.players + 1):
            alone = Fragment([range(size)])
            allowed = tracer.allowed(alone)
            if allowed != FALSE:
                tracer.where(allowed, partial(look, alone))

    try:
        space.traced(f"the potential {candidate.name}", follow)
        return True
    except NotProvable:
        return False


def _require_finite(space: Space, value: Traced, *, tuples: bool = False) -> None:
    """Make the tracer refuse unless the value is a finite rational, or with `tuples` a tuple of such."""
    for _, each in options_of(space.tracer.pruned(value)):
        if tuples and isinstance(each, tuple):
            for entry in each:
                _require_finite(space, entry, tuples=True)
        elif not (type(each) is Term or isinstance(each, Rational)):
            space.tracer.refuse("it adds up values that are not finite rational numbers")


def _value(space: Space, candidate: Candidate, partition: Partition) -> Traced:
    """The candidate's traced value at a partition."""
    tracer = space.tracer

    def follow() -> Traced:
        exactly = partial(exact.welfare, source=f"the potential {candidate.name}")
        return tracer.natively(exactly, tracer.call(candidate.function, space.game, partition))

    return tracer.remembered((candidate, partition), follow)


def _worth(space: Space, group: Coalition, summands: tuple[Summand, ...]) -> Traced:
    """The traced weighted sum of the features of one coalition or pair, which must be finite."""
    tracer = space.tracer

    def follow() -> Traced:
        found = tracer.pruned(tracer.call(worth_of, space.game, group, summands))
        _require_finite(space, found)
        return found

    return tracer.remembered((worth_of, group, summands), follow)


def _gain(space: Space, candidate: Candidate, origin: Partition, result: Partition) -> Traced:
    """By how much the candidate's sum is higher at `result` than at `origin`, traced.

    What the two sums have in common is left out, so a lone mover's gain is about its own pairs.
    """
    tracer = space.tracer
    logic = space.logic
    total: Traced = 0
    for pairs, summands in by_kind(candidate.summands):
        counts = Counter(groups_in(result, pairs))
        counts.subtract(groups_in(origin, pairs))
        for group, count in sorted(counts.items()):
            # Even what stays is looked at, as nothing raises a sum that is infinite.
            own = _worth(space, group, summands)
            if count:
                total = tracer.merged(
                    [
                        (logic.all([so_far, case]), tracer.operate(add if count > 0 else sub, a, b))
                        for so_far, a in options_of(total)
                        for case, b in options_of(own)
                    ]
                )
    return total
