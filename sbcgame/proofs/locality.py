"""Pairs of coalitions in the place of whole partitions, and the checks of the declarations that allow this.

A *shape* is a partition that stands for all with the same sizes of coalitions. A *fragment* is some
coalitions without the other players. A *space* is all the games with one number of players.

A pair is always looked at within a game of all its players, as a payoff may depend on their number. It can
only prove: what a pair seems to refute is asked again of whole partitions.
"""

import random
from collections.abc import Callable, Iterator
from itertools import accumulate, combinations, pairwise
from pathlib import Path

from sbcgame.caching import cached_per_family
from sbcgame.errors import NotProvable
from sbcgame.explaining import explain
from sbcgame.families.symbolic import SWEEP_INSTEAD, SymbolicGames
from sbcgame.games.caches import allowed_in, caches_of
from sbcgame.partition import Fragment, Partition
from sbcgame.parts import Concept, Part
from sbcgame.symbolic.formulas.logic import FALSE, Formula
from sbcgame.translation.space import Space

# Up to here it costs little to rely on no declaration.
FEW_PLAYERS = 4
# Up to here a user's declarations are checked in full, and from then on by samples.
CHECKED_PLAYERS = 5
# Up to here there are fewer shapes than pairs, so locality would gain nothing.
WHOLE_PLAYERS = 8


@cached_per_family
def failed_checks(games: SymbolicGames) -> dict[object, int]:
    """The declarations that have failed a check, each with the most players for which no proof needs it.

    A concept stands for its `locality`. What fails with some number of players is believed for no number, in
    any question about these games.
    """
    return {}


@cached_per_family
def _passed_checks(games: SymbolicGames) -> set[tuple[object, int]]:
    """The declarations that have passed a check, each with the number of players of that check."""
    return set()


def passes_check(
    games: SymbolicGames,
    name: object,
    players: int,
    check: Callable[[], bool],
    needless_up_to: int,
    promise: str = "",
) -> bool:
    """Check a declaration, once for each number of players. A failure goes into `failed_checks`.

    `name` stands for the declaration there, and `promise` words it for the log, unless it is a concept's
    locality. Proofs about up to `needless_up_to` players do not rely on it.
    """
    failed = failed_checks(games)
    if name in failed:
        return False
    if (name, players) in _passed_checks(games):
        return True
    why = "the formulas differ, or the solver cannot tell"
    try:
        if check():
            _passed_checks(games).add((name, players))
            return True
    except NotProvable as error:  # it may read the players outside a fragment
        why = str(error).removesuffix(f"; {SWEEP_INSTEAD}")
    failed[name] = needless_up_to
    if isinstance(name, Concept):
        promise = f"the concept {name.name}{defined_at(name)} has the locality that it declares"
    explain(
        "bounded proof",
        f"the check that {promise}",
        f"fails with {players} players, as {why}. The proof does without it, and redoes what rested on it "
        f"beyond {needless_up_to} players. Correct the code or its declaration to reach more players",
    )
    return False


def defined_at(part: Part) -> str:
    """Where its function begins, as a remark to follow its name; empty if that is not known."""
    code = getattr(part.function, "__code__", None)
    if code is None:
        return ""
    return f" ({Path(code.co_filename).name}, line {code.co_firstlineno})"


def in_a_row(sizes: tuple[int, ...]) -> Partition:
    """The partition with coalitions of these sizes, filled in the players' order: (2, 1) gives 0,1|2."""
    return Partition(range(start, end) for start, end in pairwise(accumulate(sizes, initial=0)))


def shapes(players: int) -> Iterator[Partition]:
    """A partition for each way to write the number as a sum, the fewest coalitions first."""

    def sums(total: int, count: int, largest: int) -> Iterator[tuple[int, ...]]:
        """The ways to write `total` as `count` falling terms, none of them above `largest`."""
        if not count:
            yield ()
            return
        for first in range(min(total - count + 1, largest), (total - 1) // count, -1):
            yield from ((first, *rest) for rest in sums(total - first, count - 1, first))

    return (in_a_row(sizes) for count in range(1, players + 1) for sizes in sums(players, count, players))


def pairs_of_coalitions(players: int) -> Iterator[Partition]:
    """One or two coalitions of each size. They stand at the two ends, so that many moves form the same."""
    for first in range(1, players + 1):
        for second in range(min(first, players - first) + 1):
            yield Fragment([range(first), range(players - second, players)])


def fragments_of(partition: Partition) -> list[Partition]:
    """Each coalition of the partition, and each pair of them, as a fragment without the other players."""
    return [Fragment.from_sorted(some) for count in (1, 2) for some in combinations(partition, count)]


def has_independent_coalitions(space: Space) -> bool:
    """Whether what a coalition pays, and whether it may exist, has nothing to do with the others."""
    return caches_of(space.game).local and allowed_in(space.game).separable


def probes(players: int) -> Iterator[Partition]:
    """The shapes on which a user's locality is checked: all, or with many players a few of each sort."""
    if players <= WHOLE_PLAYERS:
        yield from shapes(players)
        return
    cuts = sorted(random.Random(players).sample(range(1, players), 3))
    for size in (1, 2, 3):
        yield in_a_row((size,) * (players // size) + (1,) * (players % size))
    yield in_a_row(tuple(end - start for start, end in pairwise([0, *cuts, players])))


def is_checked_in_depth(players: int, partition: Partition) -> bool:
    """Whether the formulas for this partition get the expensive checks against the Python code.

    Whole partitions always do. Fragments of many players are many and alike, so only those with two halves
    do, and a repeatable random sample of one in `players`.
    """
    if players <= WHOLE_PLAYERS or type(partition) is not Fragment:
        return True
    halves = len(partition) == 2 and min(map(len, partition)) == players // 2
    return halves or not random.Random(f"{players} {partition}").randrange(players)


def entails(space: Space, one: Formula, other: Formula) -> bool:
    """Whether `other` holds in every game in which `one` does. False also if the solver cannot soon tell."""
    gap = space.logic.all([one, -other])
    return gap == FALSE or not space.solver.possible([gap])


def agree(space: Space, one: Formula, other: Formula) -> bool:
    """Whether the two formulas hold in the same games. False also if the solver cannot soon tell."""
    return one == other or (entails(space, one, other) and entails(space, other, one))
