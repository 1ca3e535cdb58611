"""The coalitions that a search may combine, and which of them go together. Sets of them are bitsets."""

from collections.abc import Callable, Iterator
from itertools import combinations, compress

from sbcgame.analysis.exhaustive.allowed_coalitions import AllowedCoalitions, members, resume
from sbcgame.analysis.question import Question
from sbcgame.caching import cached_per_owner
from sbcgame.clock import tick
from sbcgame.games.caches import allowed_in
from sbcgame.games.symmetry import Shape
from sbcgame.partition import Partition
from sbcgame.parts import Concept
from sbcgame.solver.exact_cover import ExactCover

_SEEDS_OF_RIVALS = 12
_MOST_RIVALS = 3000


def is_local(question: Question) -> bool:
    """Whether the fragments of a stable partition are stable."""
    game = question.game
    independent = not game.externalities and not game.agents and allowed_in(game).separable
    return bool(question.concept.locality) and independent


class Candidates(ExactCover):
    """The allowed shapes or, for a local concept, those that are stable by themselves.

    It stays with the game, so that later searches repeat no test.
    """

    def __init__(self, source: AllowedCoalitions, shapes: list[Shape], question: Question | None) -> None:
        self.source, self.shapes, self.question = source, shapes, question
        self.stock = dict(enumerate(source.counts))
        """The number of players in each class."""
        super().__init__(shapes, self.stock)
        self._tested = [0] * len(shapes)
        self._clashes = [0] * len(shapes)
        self._rivals: _Clique | None = None

    @classmethod
    def of(cls, source: AllowedCoalitions, listed: list[Shape], question: Question | None) -> "Candidates":
        local = question if question and is_local(question) else None
        concept = local.concept if local else None
        known = _candidates(source)
        if concept not in known:
            if local:
                holds = local.holds_by_definition
                stable = resume(
                    _verdicts(source, local.concept), listed, lambda shape: holds(source.fragment(shape))
                )
                listed = list(compress(listed, stable))
            known[concept] = cls(source, listed, local)
        return known[concept]

    def partition(self, chosen: tuple[int, ...]) -> Partition:
        return Partition.from_sorted(self.source.symmetry.realise([self.shapes[p] for p in chosen]))

    def options_in_standard_order(self, left: dict[int, int], live: int) -> Iterator[int]:
        """The positions of the live shapes with a player of the first class that has any left."""
        if not left:
            return iter(())
        return reversed(list(members(live & self.more_than[min(left)][0])))

    def stable(self, *positions: int) -> bool:
        fragment = self.source.fragment(*map(self.shapes.__getitem__, positions))
        return self.question is None or self.question.holds_by_definition(fragment)

    def stable_as_a_whole(self, chosen: tuple[int, ...]) -> bool:
        """For shapes of which every two are stable."""
        decided = self.question is None or self.question.concept.locality == "pairs" or len(chosen) < 3
        return decided or self.stable(*chosen)

    def peaceful(self, position: int, others: int) -> int:
        """Those of `others` that are stable beside this shape. Each pair is tested once."""
        if self.question and (untested := others ^ (others & self._tested[position])):
            for other in members(untested):
                tick()
                if not self.stable(position, other):
                    self._clashes[position] |= 1 << other
                    self._clashes[other] |= 1 << position
                self._tested[other] |= 1 << position
            self._tested[position] |= untested
        return others ^ (others & self._clashes[position])

    def rivals(self) -> int:
        """Shapes of which the concept's `requires` lets a partition have only one, as with uncovered bins."""
        if self.question is None or not self.question.concept.requires:
            return 0
        if self._rivals is None:
            inadmissible = self.question.inadmissible
            self._rivals = _Clique(self, lambda fragment: inadmissible(fragment) is not None)
        return self._rivals.grown()


class _Clique:
    """Shapes of which every two clash or cannot both be formed, gathered greedily from the smallest up."""

    def __init__(self, candidates: Candidates, clash: Callable[[Partition], bool]) -> None:
        self.candidates, self._clash = candidates, clash
        self.order = sorted(
            range(len(candidates.shapes)), key=lambda position: len(candidates.shapes[position])
        )
        self.inside = 0
        self._asked: list[None] = []

    def grown(self) -> int:
        """The bitset of its shapes. It goes on from where a time limit stopped the last call."""
        if not self.inside:
            for one, other in combinations(self.order[:_SEEDS_OF_RIVALS], 2):
                if self._joins(one, 1 << other) and self._joins(other, 1 << one):
                    self.inside = 1 << one | 1 << other
                    break
        if self.inside:
            resume(self._asked, self.order, self._ask)
        return self.inside

    def _ask(self, position: int) -> None:
        if self.inside.bit_count() < _MOST_RIVALS and self._joins(position, self.inside):
            self.inside |= 1 << position

    def _joins(self, position: int, inside: int) -> bool:
        """It must clash with a copy of itself too. One that merely overlaps them all is no rival."""
        candidates, shape = self.candidates, self.candidates.shapes[position]
        _, beside = candidates.take(shape, candidates.stock, inside | 1 << position)
        return bool(beside & inside) and all(
            self._clash(candidates.source.fragment(shape, candidates.shapes[other]))
            for other in members(beside)
        )


@cached_per_owner
def _candidates(source: AllowedCoalitions) -> dict[Concept | None, Candidates]:
    """Those of each local concept, and under None all allowed shapes."""
    return {}


@cached_per_owner
def _verdicts(source: AllowedCoalitions, concept: Concept) -> list[bool]:
    """Whether each shape is stable by itself, as far as they have been tested."""
    return []
