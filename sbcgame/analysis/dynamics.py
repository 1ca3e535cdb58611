"""The dynamics: improving moves, one after another."""

import math
import random
from itertools import islice
from time import monotonic
from typing import Literal, TypeGuard, get_args

from sbcgame import clock
from sbcgame.analysis.question import Question
from sbcgame.analysis.random_move import drawn_move
from sbcgame.analysis.starting import allowed_partitions, no_partition, settled
from sbcgame.errors import InputError, OutOfTime, unknown_name
from sbcgame.exact import Value, whole
from sbcgame.exact.extended import is_extended, spelled_out
from sbcgame.games.caches import allowed_in, caches_of
from sbcgame.games.game import Game
from sbcgame.games.guard import guarded
from sbcgame.moves.deviation import Deviation, before_and_after
from sbcgame.partition import Coalition, Partition, PartitionLike
from sbcgame.parts import Concept
from sbcgame.results.answers import Run, Step

Order = Literal["first", "best", "random"]
# So many allowed partitions are tried for a start that meets the concept's requirement.
_STARTS_TRIED = 1000
# A random run that goes on past repeats may never end, so it gets this limit if the user gives none.
_STEPS_PAST_REPEATS = 10_000


def repaired(question: Question, partition: Partition) -> Partition:
    """What the concept's `repair` makes of a partition that fails its requirement, if that is allowed."""
    game = question.game
    repair = question.concept.repair
    if repair and question.inadmissible(partition):
        mended = game.partition(repair(game, partition))
        if not game.forbidden(mended):
            return mended
    return partition


def after(question: Question, move: Deviation) -> Partition:
    """Where one of the `playable` moves takes the dynamics."""
    return repaired(question, settled(move) or move.result)


def is_playable(fault: Deviation | str | None) -> TypeGuard[Deviation]:
    """Whether it is a move that leads to an allowed partition. Only with a free remainder may one not."""
    return isinstance(fault, Deviation) and (not allowed_in(fault.game).free or settled(fault) is not None)


def playable(question: Question, partition: Partition, best_response: bool = False) -> list[Deviation]:
    """The moves that the dynamics may make from here."""
    moves = list(filter(is_playable, question.faults(partition)))
    return best_responses(moves) if best_response else moves


def usual_start(question: Question, deadline: float = math.inf) -> Partition | None:
    """The model's own start if the model allows it, else an allowed one that suits the concept, if any."""
    game = question.game
    start = game.initial_partition()
    if not game.forbidden(start):
        return repaired(question, start)
    found = None
    with clock.until(deadline):
        for allowed in islice(allowed_partitions(game, game.players), _STARTS_TRIED):
            found = repaired(question, allowed)
            if not question.inadmissible(found):
                break
    return found


def deciders(move: Deviation) -> Coalition:
    """One player for each owner who takes part in the move, whichever of its players move."""
    owned = caches_of(move.game).agent_of
    return tuple(sorted({owned.get(mover, (mover,))[0] for mover in move.movers}))


def best_responses(moves: list[Deviation]) -> list[Deviation]:
    """For each player, owner or group of them, the best of all its moves."""
    choices: dict[Coalition, list[Deviation]] = {}
    for move in moves:
        choices.setdefault(deciders(move), []).append(move)
    return [move for own in choices.values() for move in best_moves(own)]


def changes_of(move: Deviation) -> list[tuple[Value, Value]]:
    """The payoff of each of the `deciders`, before and after."""
    return [before_and_after(move, player) for player in deciders(move)]


def rank_of(move: Deviation) -> tuple[Value, Value]:
    """The least gain to a mover, and the total gain. The payoffs must be finite numbers."""
    return _rank(changes_of(move))


def _rank(changes: list[tuple[Value, Value]]) -> tuple[Value, Value]:
    gains = [later - earlier for earlier, later in changes]
    return min(gains), sum(gains)


def ranks_of(changes: list[list[tuple[Value, Value]]]) -> list[tuple[Value, Value]]:
    """As `rank_of`, for moves with these changes and any payoffs. Further moves keep the order of two."""
    extended = [paid for own in changes for pair in own for paid in pair if is_extended(paid)]
    if extended:  # tuples and infinities can be subtracted once all are tuples of one length
        width = max(len(paid) if isinstance(paid, tuple) else 1 for paid in extended)
        changes = [[(spelled_out(a, width), spelled_out(b, width)) for a, b in own] for own in changes]
    return list(map(_rank, changes))


def best_moves(moves: list[Deviation]) -> list[Deviation]:
    """Those whose least gain to a mover is greatest, then whose total gain is. An owner counts once."""
    ranks = ranks_of(list(map(changes_of, moves)))
    top = max(ranks, default=None)
    return [move for move, rank in zip(moves, ranks, strict=True) if rank == top]


def _next_fault(
    question: Question, partition: Partition, order: str, rng: random.Random
) -> Deviation | str | None:
    """The move to make; a sentence if the partition is unstable but offers none."""
    drawn = order == "random" and drawn_move(question, partition, rng)
    if drawn is True:
        return None
    if drawn and is_playable(drawn):
        return drawn
    first = question.first_fault(partition)
    if first is None or (order == "first" and is_playable(first)):
        return first
    found = filter(is_playable, question.faults(partition))
    moves = list(islice(found, 1)) if order == "first" else list(found)
    if not moves:
        return str(first)
    if order == "random":
        return rng.choice(moves)
    if order == "best":
        return best_moves(moves)[0]
    return moves[0]


@guarded
def dynamics(
    game: Game,
    concept: Concept | str,
    start: PartitionLike | None = None,
    *,
    order: Order = "first",
    seed: int = 0,
    max_steps: int | None = None,
    time_limit: float | None = None,
    shortcuts: bool = True,
    stop_at_repeat: bool = True,
) -> Run:
    """Follow improving moves until they end or a partition recurs.

    concept: a name or an object.
    start: a partition that the model allows; by default the model's own start, or else any that it allows.
    order: "first" takes the move that `check` reports, "best" the one whose least gain to a mover is
        greatest, and "random" any of them, by `seed`.
    max_steps, time_limit: stop after so many steps or seconds; the run's `end` then says so.
    shortcuts: False answers from the definitions alone.
    stop_at_repeat: False lets a random run go on past a repeated partition, for 10,000 steps at most unless
        a limit is given. In the other orders a repeat is a cycle for good, and still ends the run.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[2, 2, 1, 1], volume=3)
    >>> run = sbcgame.dynamics(game, "ne", start="0,1|2,3")
    >>> run.end, len(run) > 0, bool(sbcgame.check(game, run.final, "ne"))
    ('equilibrium', True, True)
    """
    question = Question.about(game, concept, shortcuts)
    if order not in get_args(Order):
        raise unknown_name("order", order, get_args(Order))
    most = None if max_steps is None else whole(max_steps)
    if not stop_at_repeat and order == "random" and most is None and time_limit is None:
        most = _STEPS_PAST_REPEATS
    deadline = clock.deadline_in(time_limit)
    first = checked_start(question, start, deadline)
    with clock.until(deadline):
        return follow(question, first, order, random.Random(seed), most, stop_at_repeat)


def checked_start(question: Question, start: PartitionLike | None, deadline: float) -> Partition:
    """The given start or the usual one. Raises `InputError` if the model or the concept rules it out."""
    first = usual_start(question, deadline) if start is None else question.game.feasible_partition(start)
    if first is None:
        raise no_partition(question.game)
    if why := question.inadmissible(first):
        raise InputError(f"the {question.concept.name} dynamics cannot start here: {why}")
    return first


def follow(
    question: Question,
    start: Partition,
    order: str,
    rng: random.Random,
    most: int | None,
    stop_at_repeat: bool = True,
    pause: float = math.inf,
) -> Run:
    """Run the dynamics from `start`, for at most `most` steps.

    After the moment `pause` it ends with the step under way, which a time limit would cut short.
    """
    steps: list[Step] = []
    current = start
    seen = {start}

    def ended(end: Literal["equilibrium", "cycle", "stuck", "step limit", "time limit"]) -> Run:
        return Run(question.game, question.concept.name, start, tuple(steps), end)

    try:
        while True:
            move = _next_fault(question, current, order, rng)
            if move is None:
                return ended("equilibrium")
            if isinstance(move, str):
                return ended("stuck")
            if len(steps) == most:
                return ended("step limit")
            clock.tick()
            current = after(question, move)
            steps.append(Step(move, current))
            if current in seen and (stop_at_repeat or order != "random"):
                return ended("cycle")
            seen.add(current)
            if monotonic() >= pause:
                return ended("time limit")
            clock.report(f"{question.concept.name}: {len(steps):,} steps")
    except OutOfTime:
        return ended("time limit")
