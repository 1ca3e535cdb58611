"""Looking for an improving cycle in a game that has too many partitions to try them all."""

import random
from collections.abc import Iterator
from itertools import chain, islice

from sbcgame.analysis.dynamics import after, playable, repaired, usual_start
from sbcgame.analysis.question import Question
from sbcgame.games.caches import allowed_in
from sbcgame.partition import Partition
from sbcgame.parts import Filter
from sbcgame.results.answers import Run, Step

# More of either finds a rarer cycle in one game, and leaves the hunt time for fewer games.
_STARTS_DRAWN = 60
_PARTITIONS_FOR_A_PLAYER = 10


def _drawn(question: Question, rng: random.Random) -> Iterator[Partition]:
    """Random partitions whose coalitions have allowed sizes. A draw that cannot be finished is skipped."""
    game = question.game
    allowed = allowed_in(game)
    for _ in range(_STARTS_DRAWN):
        left = rng.sample(game.players, game.player_count)
        coalitions: list[tuple[int, ...]] = []
        while left:
            sizes = allowed.sizes(len(left), len(coalitions))
            if not sizes:
                break
            size = min(rng.choices(sizes, k=2))  # the lesser of two, to favour small coalitions
            coalitions.append(tuple(sorted(left[:size])))
            del left[:size]
        if not left:
            yield from islice(allowed.completed(tuple(coalitions)), 1)


def longest_walk(question: Question, where: Filter | None, best_response: bool) -> Run | None:
    """A run of improving moves that ends in a cycle, or else the longest that was met.

    It searches depth first, from the usual start and then from random ones that pass `where`, until it has
    seen a fixed number of partitions. None if no start qualifies. The result is the same on every call.
    """
    game = question.game
    rng = random.Random(0)
    seen: set[Partition] = set()
    if where:
        game.require(where)

    def steps_from(partition: Partition) -> Iterator[Step]:
        """Mark the partition as seen, and give its improving steps in random order."""
        seen.add(partition)
        moves = playable(question, partition, best_response)
        return (Step(move, after(question, move)) for move in rng.sample(moves, len(moves)))

    longest = None
    most = _PARTITIONS_FOR_A_PLAYER * game.player_count
    drawn = (repaired(question, each) for each in _drawn(question, rng) if not game.forbidden(each))
    for start in chain(filter(None, [usual_start(question)]), drawn):
        if start in seen or question.inadmissible(start) or (where and not where(game, start)):
            continue
        path: list[Step] = []
        choices = [steps_from(start)]  # the untried steps from the start, and from each partition on the path
        while choices and len(seen) < most:
            step = next(choices[-1], None)
            if step is None:
                if longest is None or len(path) > len(longest):
                    longest = Run(game, question.concept.name, start, tuple(path), "step limit")
                del choices[-1], path[-1:]
            elif step.result == start or any(step.result == earlier.result for earlier in path):
                return Run(game, question.concept.name, start, (*path, step), "cycle")
            elif step.result not in seen:
                path.append(step)
                choices.append(steps_from(step.result))
        if len(seen) >= most:
            return longest or Run(game, question.concept.name, start, tuple(path), "step limit")
    return longest
