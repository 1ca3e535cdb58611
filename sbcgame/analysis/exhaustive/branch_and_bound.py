"""Branch and bound over coalitions, for the optimum and for the best or worst equilibrium.

It builds a partition one coalition at a time: it takes the player who has the fewest coalitions left, and
tries the most promising first. A partial partition is given up once one of the `relaxations` shows that it
cannot beat the incumbent. For equilibria, the `candidates` prune further. Of the rivals, which exclude each
other through the concept's `requires`, one or none is chosen first, which tightens every later bound. And
under a `locality`, each pair of coalitions must be stable by itself.
"""

from collections.abc import Iterator
from operator import itemgetter
from typing import Any, NamedTuple

from sbcgame.analysis.exhaustive.allowed_coalitions import members
from sbcgame.analysis.exhaustive.candidates import Candidates
from sbcgame.analysis.exhaustive.relaxations import Relaxation, relaxation_in_any_order
from sbcgame.analysis.incumbent import WelfareIncumbent
from sbcgame.analysis.question import Question
from sbcgame.clock import tick, ticking
from sbcgame.exact import Value
from sbcgame.games.caches import allowed_in
from sbcgame.games.enumeration import depth_first
from sbcgame.partition import Partition
from sbcgame.solver.exact_cover import bitset


class _Node(NamedTuple):
    """A partial partition."""

    chosen: tuple[int, ...]
    """The positions of its shapes among the candidates."""
    left: dict[int, int]
    """How many players of each class have no coalition yet."""
    live: int
    """The bitset of the candidates that may still be added."""
    state: object
    """What the relaxation keeps about it."""


# In place of a rival's position, for the tree of the partitions without a rival.
_NO_RIVAL = -1


class BranchAndBound:
    """A pair of coalitions is tested only once the bound leaves it in play."""

    def __init__(
        self,
        incumbent: WelfareIncumbent,
        candidates: Candidates,
        relaxation: Relaxation[Any],
        question: Question | None,
    ) -> None:
        self.incumbent = incumbent
        self.candidates = candidates
        self.relaxation = relaxation
        self.allowed = allowed_in(incumbent.game)
        self.unasked = None if candidates.decide_stability else question
        """A concept that can only be asked of whole partitions."""
        self._clashes = [0] * len(candidates.shapes)
        """For each shape, those seen to clash with it. Other searches' finds would change this one's way."""

    def run(self) -> None:
        """Each of the rivals gets a tree of its own, and one more has none of them."""
        candidates = self.candidates
        incumbent = self.incumbent
        rivals = candidates.rivals()
        root = _Node((), candidates.stock, candidates.everything ^ rivals, self.relaxation.start)
        trees = self._ranked(root, rivals)
        bound_without_rivals = self.relaxation.bound(root.state)
        if bound_without_rivals is not None:
            trees.insert(0, (bound_without_rivals, _NO_RIVAL, root.state))
            trees.sort(key=itemgetter(0), reverse=incumbent.rising)
        for bound, rival, state in trees:
            if not incumbent.improved_by(bound):
                break
            incumbent.offer(bound=bound)
            top = root if rival == _NO_RIVAL else self._child(root, root.live, rival, state)
            if top is None:
                continue
            for node in depth_first(top, self._children):
                if not node.left:
                    self._reach(node)
                    if incumbent.settled():
                        return
        incumbent.exhausted()

    def _reach(self, leaf: _Node) -> None:
        self.incumbent.offer(self._partition_at(leaf))

    def _partition_at(self, leaf: _Node) -> Partition | None:
        """None if a rule or a concept about whole partitions rejects it."""
        partition = self.candidates.partition(leaf.chosen)
        if not self.allowed.whole(partition):
            return None
        if self.unasked and self.unasked.first_fault(partition) is not None:
            return None
        return partition

    def _ranked(self, node: _Node, options: int) -> list[tuple[Value, int, object]]:
        """The options that may beat the incumbent, the most promising first."""
        after = self.relaxation.after
        bound_of = self.relaxation.bound
        improves = self.incumbent.improved_by
        ranked = []
        for position in ticking(members(options)):
            state = after(node.state, position)
            bound = bound_of(state)
            if bound is not None and improves(bound):
                ranked.append((bound, position, state))
        return sorted(ranked, key=itemgetter(0), reverse=self.incumbent.rising)

    def _children(self, node: _Node) -> Iterator[_Node]:
        options = self.candidates.options(node.left, node.live)
        ranked = self._ranked(node, options)
        # The options that cannot beat the incumbent here cannot do so further down either.
        promising = bitset(position for _, position, _ in ranked)
        live = (node.live ^ options) | promising
        for bound, position, state in ranked:
            tick()
            if not self.incumbent.improved_by(bound):
                return
            child = self._child(node, live, position, state)
            if child is not None:
                yield child
            live ^= 1 << position  # so that no partition is found twice

    def _child(self, node: _Node, live: int, position: int, state: object) -> _Node | None:
        """The node with one more shape; None if that cannot lead to an equilibrium."""
        candidates = self.candidates
        grown = (*node.chosen, position)
        rest, fitting = candidates.take(candidates.shapes[position], node.left, live)
        for chosen in grown:
            fitting ^= fitting & self._clashes[chosen]
        viable = (
            (self.allowed.separable or self.allowed.can_split(sum(rest.values()), len(grown)))
            and candidates.places_all(rest, fitting)
            and all(self._is_peaceful(chosen, position) for chosen in node.chosen)
            and candidates.stable_as_a_whole(grown)
        )
        return _Node(grown, rest, fitting, state) if viable else None

    def _is_peaceful(self, one: int, other: int) -> bool:
        if self.candidates.peaceful(one, 1 << other):
            return True
        self._clashes[one] |= 1 << other
        self._clashes[other] |= 1 << one
        return False


class _InStandardOrder(BranchAndBound):
    """Goes through the partitions that are as good as the incumbent, in the order of `partitions`."""

    def first(self) -> Partition | None:
        root = _Node((), self.candidates.stock, self.candidates.everything, self.relaxation.start)
        leaves = (node for node in depth_first(root, self._children) if not node.left)
        return next(filter(None, map(self._partition_at, leaves)), None)

    def _children(self, node: _Node) -> Iterator[_Node]:
        rivals = self.candidates.rivals()
        live = node.live
        for position in ticking(self.candidates.options_in_standard_order(node.left, live)):
            state = self.relaxation.after(node.state, position)
            bound = self.relaxation.bound(state)
            if bound is None or self.incumbent.beats(self.incumbent.value, bound):
                continue
            tick()
            is_rival = rivals >> position & 1
            child = self._child(node, live & ~rivals if is_rival else live, position, state)
            if child is not None:
                yield child
            live ^= 1 << position  # so that no partition is tried twice


def first_of_equals(
    candidates: Candidates, incumbent: WelfareIncumbent, question: Question | None
) -> Partition | None:
    """Of the partitions as good as a proven incumbent, the first in the standard order.

    None unless the welfare of every coalition is rational.
    """
    relaxation = relaxation_in_any_order(candidates, incumbent.rising)
    if relaxation is None:
        return None
    return _InStandardOrder(incumbent, candidates, relaxation, question).first()
