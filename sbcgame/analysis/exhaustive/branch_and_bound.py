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
from sbcgame.analysis.exhaustive.relaxations import Relaxation
from sbcgame.analysis.incumbent import WelfareIncumbent
from sbcgame.analysis.question import Question
from sbcgame.analysis.turn import keep_to_the_turn
from sbcgame.clock import tick, ticking
from sbcgame.exact import Value
from sbcgame.games.caches import allowed_in
from sbcgame.games.enumeration import bitset, depth_first


class _Node(NamedTuple):
    chosen: tuple[int, ...]
    left: list[int]
    live: int
    state: object


class BranchAndBound:
    """A pair of coalitions is tested only once the bound leaves it in play."""

    def __init__(
        self,
        incumbent: WelfareIncumbent,
        candidates: Candidates,
        relaxation: Relaxation[Any],
        question: Question | None,
    ) -> None:
        self.incumbent, self.candidates, self.relaxation = incumbent, candidates, relaxation
        self.allowed = allowed_in(incumbent.game)
        self.unasked = None if candidates.question else question
        """A concept that can only be asked of whole partitions."""

    def run(self) -> None:
        """Each of the rivals gets a tree of its own, and one more has none of them."""
        candidates, incumbent, rivals = self.candidates, self.incumbent, self.candidates.rivals()
        root = _Node((), candidates.source.counts, candidates.everything ^ rivals, self.relaxation.start)
        trees = self._ranked(root, rivals)
        if (bound := self.relaxation.bound(root.state)) is not None:
            trees = sorted([(bound, -1, root.state), *trees], key=itemgetter(0), reverse=incumbent.rising)
        for bound, position, state in trees:
            if not incumbent.improved_by(bound):
                break
            incumbent.offer(bound=bound)
            top = root if position < 0 else self._child(root, root.live, position, state)
            for node in depth_first(top, self._children) if top else ():
                if not any(node.left):
                    self._reach(node)
                    if incumbent.settled():
                        return
        incumbent.exhausted()

    def _reach(self, leaf: _Node) -> None:
        partition = self.candidates.partition(leaf.chosen)
        if self.allowed.whole(partition) and not (
            self.unasked and self.unasked.first_fault(partition) is not None
        ):
            self.incumbent.offer(partition)

    def _ranked(self, node: _Node, options: int) -> list[tuple[Value, int, object]]:
        """The options that may beat the incumbent, the most promising first."""
        after, bound_of, improves = self.relaxation.after, self.relaxation.bound, self.incumbent.improved_by
        ranked = []
        for position in ticking(members(options)):
            bound = bound_of(state := after(node.state, position))
            if bound is not None and improves(bound):
                ranked.append((bound, position, state))
        return sorted(ranked, key=itemgetter(0), reverse=self.incumbent.rising)

    def _children(self, node: _Node) -> Iterator[_Node]:
        options = self.candidates.options(node.left, node.live)
        ranked = self._ranked(node, options)
        live = node.live ^ options | bitset(position for _, position, _ in ranked)
        for bound, position, state in ranked:
            tick()
            keep_to_the_turn()
            if not self.incumbent.improved_by(bound):
                return
            if child := self._child(node, live, position, state):
                yield child
            live ^= 1 << position  # so that no partition is found twice

    def _child(self, node: _Node, live: int, position: int, state: object) -> _Node | None:
        candidates, grown = self.candidates, (*node.chosen, position)
        rest, fitting = candidates.take(position, node.left, live)
        for chosen in grown:
            fitting ^= fitting & candidates.clashes[chosen]
        viable = (
            (self.allowed.separable or self.allowed.can_split(sum(rest), len(grown)))
            and candidates.places_all(rest, fitting)
            and all(candidates.peaceful(chosen, 1 << position) for chosen in node.chosen)
            and candidates.stable_as_a_whole(grown)
        )
        return _Node(grown, rest, fitting, state) if viable else None
