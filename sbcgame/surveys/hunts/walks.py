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

_STARTS_DRAWN, _PARTITIONS_FOR_A_PLAYER = 60, 10


def _drawn(question: Question, rng: random.Random) -> Iterator[Partition]:
    game, allowed = question.game, allowed_in(question.game)
    for _ in range(_STARTS_DRAWN):
        left, coalitions = rng.sample(game.players, game.player_count), list[tuple[int, ...]]()
        while left and (sizes := allowed.sizes(len(left), len(coalitions))):
            size = min(rng.choices(sizes, k=2))
            coalitions.append(tuple(sorted(left[:size])))
            del left[:size]
        yield from () if left else islice(allowed.completed(tuple(coalitions)), 1)


def longest_walk(question: Question, where: Filter | None, best_response: bool) -> Run | None:
    """Depth first from random starts, for so many partitions: into a cycle, or else the deepest path."""
    game, rng, seen = question.game, random.Random(0), set[Partition]()
    if where:
        game.require(where)

    def steps_from(partition: Partition) -> Iterator[Step]:
        seen.add(partition)
        moves = playable(question, partition, best_response)
        return (Step(move, after(question, move)) for move in rng.sample(moves, len(moves)))

    longest, most = None, _PARTITIONS_FOR_A_PLAYER * game.player_count
    drawn = (repaired(question, each) for each in _drawn(question, rng) if not game.forbidden(each))
    for start in chain(filter(None, [usual_start(question)]), drawn):
        if start in seen or question.inadmissible(start) or (where and not where(game, start)):
            continue
        path, choices = list[Step](), [steps_from(start)]
        while choices and len(seen) < most:
            if (step := next(choices[-1], None)) is None:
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
