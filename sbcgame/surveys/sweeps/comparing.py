"""Which concepts imply which, over a domain of games."""

from collections.abc import Hashable, Mapping
from functools import lru_cache
from itertools import chain, permutations
from typing import ClassVar, cast

import attrs

from sbcgame import clock
from sbcgame.analysis.question import Question
from sbcgame.games.game import Game
from sbcgame.games.symmetry import Shape, Symmetry, symmetry_of
from sbcgame.partition import Coalition, Partition
from sbcgame.parts import Concept, Filter, Part
from sbcgame.planner.listing import representatives
from sbcgame.results.graph import Counterexample, ImplicationGraph, filter_term
from sbcgame.surveys.sweeps.engine import Rank, Start


@lru_cache(maxsize=4096)
def _shown_by(satisfied: int, count: int) -> tuple[tuple[int, int], ...]:
    """What a partition shows that is stable under just the concepts in the bitset `satisfied`, out of
    `count`.

    A pair (a, b) says that a does not imply b, and (a, a) that a has a stable partition at all.
    """
    stable_under = [a for a in range(count) if satisfied >> a & 1]
    return tuple((a, b) for a in stable_under for b in range(count) if b == a or b not in stable_under)


@attrs.frozen
class _Witnesses:
    """For each bitset of concepts, the first partition that is stable under just those.

    It rides on a game's rank, in which it never decides, so that no counterexample is sought twice.
    """

    first: dict[int, tuple[Shape, ...]] = attrs.field(eq=False)


@attrs.frozen
class _Refutations:
    """The probe of `compare`. Its keys are the pairs of `_shown_by`, and simpler games rank lower."""

    task: ClassVar[str] = "compare"

    concepts: tuple[Concept, ...]
    where: Filter | None
    shortcuts: bool

    @property
    def parts(self) -> tuple[Part, ...]:
        return self.concepts if self.where is None else (*self.concepts, self.where)

    @property
    def moving(self) -> None:
        return None

    def _symmetry(self, game: Game) -> Symmetry:
        for part in self.parts:
            game.require(part)
        return symmetry_of(game, *self.parts)

    def _stable(self, game: Game, symmetry: Symmetry) -> dict[tuple[Shape, ...], int]:
        """For each class of partitions that is stable under any concept, the bitset of those concepts."""
        satisfied: dict[tuple[Coalition, ...], int] = {}
        for position, concept in enumerate(self.concepts):
            for partition in representatives(Question(game, concept, self.shortcuts), symmetry):
                satisfied[partition.coalitions] = satisfied.get(partition.coalitions, 0) | 1 << position
        merged: dict[tuple[Shape, ...], int] = {}
        for coalitions, bits in satisfied.items():
            partition = Partition.from_sorted(coalitions)
            if self.where is None or self.where(game, partition):
                key = symmetry.key(partition)
                merged[key] = merged.get(key, 0) | bits
        return merged

    def __call__(self, game: Game) -> dict[Hashable, Rank]:
        first: dict[int, tuple[Shape, ...]] = {}
        for key, bits in self._stable(game, self._symmetry(game)).items():
            if bits not in first or key < first[bits]:
                first[bits] = key
        pairs = chain.from_iterable(_shown_by(bits, len(self.concepts)) for bits in first)
        return dict.fromkeys(pairs, (game.complexity(), _Witnesses(first)))

    def answer(self, ranks: Mapping[Hashable, Rank]) -> object:
        return set(ranks)

    def counterexample(self, game: Game, rank: Rank, a: int, b: int) -> Counterexample:
        """The game's first partition that is stable under concept number `a`, and not under number `b`."""
        symmetry = self._symmetry(game)
        first = cast(_Witnesses, rank[1]).first
        key = min(key for bits, key in first.items() if bits >> a & 1 and not bits >> b & 1)
        return Counterexample(
            self.concepts[a].name, self.concepts[b].name, game, Partition(symmetry.realise(key))
        )


def swept_graph(
    concepts: tuple[Concept, ...], where: Filter | None, shortcuts: bool, start: Start
) -> ImplicationGraph:
    """Compare the concepts by the sweep that `start` runs, with the simplest counterexample for each pair."""
    probe = _Refutations(concepts, where, shortcuts)
    names = tuple(concept.name for concept in concepts)
    swept = start(probe)
    refuted = [pair for pair in permutations(range(len(concepts)), 2) if pair in swept.holders]
    with clock.lifted():
        examples = tuple(
            probe.counterexample(swept.holders[pair], swept.ranks[pair], *pair) for pair in refuted
        )
    never = tuple(name for at, name in enumerate(names) if (at, at) not in swept.holders)
    domain = swept.domain + filter_term(where)
    return ImplicationGraph(
        names,
        swept.count,
        domain,
        examples,
        never,
        stopped=swept.stopped,
        remainder_decided=swept.remainder_decided,
    )
