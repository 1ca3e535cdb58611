"""For searches that can stop at any time: the best answer so far with its bound, budgets, and taking turns.

Under a time limit, work is shared out in seconds, as the user has asked for seconds. Without one it is shared
out in counted steps, so that the same question takes the same way on every machine.
"""

import heapq
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager
from math import inf
from typing import Generic, NamedTuple, TypeAlias, TypeVar, cast

from sbcgame import clock
from sbcgame.errors import OutOfTime
from sbcgame.exact import Value
from sbcgame.explaining import explain

__all__ = [
    "Budget",
    "Incumbent",
    "Work",
    "at_most",
    "finish",
    "for_a_while",
    "restart_in_turns",
    "take_timed_turns",
    "take_turns",
]

T = TypeVar("T")
V = TypeVar("V", bound=Value)

Work: TypeAlias = Iterator[int]
"""A search that pauses often to say what it has spent, in units of roughly a microsecond."""

STEPS_PER_SECOND = 100_000
"""What a budget of seconds stands for where steps are counted."""
# A method that starts anew loses its earlier turns: a third of its last one, with this growth. A smaller
# growth loses more, and a larger one lets a hopeless method hold up the others for longer.
_GROWTH = 4


class Spending:
    """What became of a block that ran on a `Budget`."""

    ran_out = False


class Budget(NamedTuple):
    """What a method may spend.

    share: its part of the time left. It means nothing without a time limit.
    seconds: the most that it gets. Without a time limit, as many steps are counted as take about so long.
    steps: the most steps of `clock.tick`, with a time limit or without.
    at_least: the seconds that it gets if its share is less, as far as the time limit allows.

    >>> with Budget(seconds=0.001).spend() as spending:
    ...     while True:
    ...         clock.tick()
    >>> spending.ran_out
    True
    """

    share: float = 1
    seconds: float = inf
    steps: float = inf
    at_least: float = 0

    def time_limit(self) -> float:
        """Its seconds from now, for a question that takes a `time_limit` and then tells what it has found.

        >>> with clock.limit(60):
        ...     Budget(share=0.01, at_least=2).time_limit()
        2
        """
        left = clock.remaining()
        return min(max(left * self.share, self.at_least), self.seconds, left)

    @contextmanager
    def spend(self) -> Iterator[Spending]:
        """Give up the block quietly once the budget, or the time limit around it, is spent."""
        spending = Spending()
        deadline, steps = self._limits()
        try:
            if deadline == steps == inf:
                yield spending
            else:
                with clock.until(deadline), clock.Turn(steps) as turn:
                    yield spending
                spending.ran_out = turn.is_over
        except OutOfTime:
            spending.ran_out = True

    def take(self, offers: Iterator[T]) -> Generator[T, None, bool]:
        """The offers that come within the budget, and then whether they have ended, as on too long numbers.

        Raises `OutOfTime` if it is the time limit around it that has passed.

        >>> list(Budget(share=0.5).take(iter([1, 2])))
        [1, 2]
        """
        return _within(offers, *self._limits())

    def last(self, improvements: Iterable[T]) -> T | None:
        """The last thing that `improvements` yields within the budget.

        >>> Budget(share=0.5).last(iter([3, 5, 8]))
        8
        """
        latest = None
        with self.spend():
            for improvement in improvements:
                latest = improvement
        return latest

    def _limits(self) -> tuple[float, float]:
        """The deadline and the steps, for work that begins now."""
        if clock.is_limited():
            return clock.deadline_in(self.time_limit()), self.steps
        return inf, min(self.steps, self.seconds * STEPS_PER_SECOND)


def _within(offers: Iterator[T], deadline: float, steps: float) -> Generator[T, None, bool]:
    """The `offers` that come before the `deadline` and within the `steps`, and then whether they have ended.

    The limits hold while an offer is sought, and not while the caller has it.
    """
    turn = clock.Turn(steps)
    while True:
        try:
            with clock.until(deadline), turn:
                offer = next(offers)
        except (StopIteration, OverflowError):
            return True
        except OutOfTime:
            clock.tick()
            return False
        if turn.is_over:
            return False
        yield offer


def in_equal_shares(jobs: Sequence[T]) -> Iterator[tuple[T, float]]:
    """Each job with its seconds: an equal share of the time left, so a quick job leaves more to the rest."""
    for done, job in enumerate(jobs):
        yield job, clock.remaining() / (len(jobs) - done)


class Incumbent(ABC, Generic[T, V]):
    """The best `solution` so far, its `value`, and the tightest `bound`. `rising` seeks greater values.

    >>> class Longest(Incumbent):
    ...     value_of = staticmethod(len)
    >>> best = Longest("a", bound=3, rising=True)
    >>> [best.solution for _ in best.improvements(map(best.offer, ["b", "abc", "abcd"]))]
    ['a', 'abc']
    """

    def __init__(self, solution: T | None = None, bound: V | None = None, *, rising: bool) -> None:
        self.rising = rising
        self.value = cast(V, 0)
        self.solution: T | None = None
        self.bound: V | None = None
        self.offer(solution, bound)

    @abstractmethod
    def value_of(self, solution: T) -> V:
        """What is to rise or to fall."""

    def beats(self, one: V, other: V) -> bool:
        """Whether the value `one` is strictly better than the `other`."""
        return bool(one > other if self.rising else one < other)

    def improved_by(self, value: V) -> bool:
        """Whether a solution of this `value` would be kept."""
        return self.solution is None or self.beats(value, self.value)

    def offer(self, solution: T | None = None, bound: V | None = None) -> None:
        """Keep the solution if it is better, and the bound if it is tighter."""
        if solution is not None:
            value = self.value_of(solution)
            if self.improved_by(value):
                self.solution = solution
                self.value = value
        if bound is not None and (self.bound is None or self.beats(self.bound, bound)):
            self.bound = bound

    def settled(self) -> bool:
        """Whether the solution has met the bound, and so is proven best."""
        return self.solution is not None and self.value == self.bound

    def improvements(self, steps: Iterable[object]) -> Iterator[None]:
        """Run `steps`, which make offers, until settled. It pauses at first, and after each improvement."""
        solution, bound = self.solution, self.bound
        yield
        if self.settled():
            return
        for _ in steps:
            if self.solution is not solution or self.bound is not bound:
                solution, bound = self.solution, self.bound
                yield
            if self.settled():
                return


def finish(work: Generator[int, None, T]) -> T:
    """What a search returns when it is run without pauses.

    >>> finish(spent for spent in [3, 3]) is None
    True
    """
    while True:
        try:
            next(work)
        except StopIteration as end:
            return cast(T, end.value)


def take_turns(*runners: tuple[Work, int, int]) -> Work:
    """Interleave searches that can pause. Each comes with its wait at the start, and its charge per unit.

    >>> list(take_turns((iter([1, 1, 1]), 0, 1), (iter([2, 2]), 0, 1)))
    [1, 2, 1, 1, 2]
    """
    queue = [(wait, place) for place, (_, wait, _) in enumerate(runners)]
    heapq.heapify(queue)
    while queue:
        due, place = heapq.heappop(queue)
        work, _, charge = runners[place]
        spent = next(work, None)
        if spent is not None:
            heapq.heappush(queue, (due + charge * spent, place))
            yield spent


def at_most(units: int, work: Work) -> Work:
    """The search, until it has spent so many units.

    >>> list(at_most(5, iter([3, 3, 3])))
    [3, 3]
    """
    for spent in work:
        yield spent
        units -= spent
        if units <= 0:
            return


def restart_in_turns(
    question: str, methods: Sequence[tuple[str, Callable[[], Iterator[T]]]], seconds: float = 1
) -> Iterator[T]:
    """For methods that cannot pause, such as a solver: each starts anew, on a larger `Budget`, until it ends.

    question, and the name that comes with each method: for the log.
    seconds: the budget of the first turn.

    >>> list(restart_in_turns("optimum", [("one", lambda: iter([1, 2])), ("other", lambda: iter([3]))]))
    [1, 2, 3]
    """

    def turn(name: str, offers: Iterator[T], length: float) -> Generator[T, None, bool]:
        outcome = "had the last turn"
        try:
            has_ended = yield from Budget(seconds=length).take(offers)
            outcome = "has done what it can" if has_ended else f"spent a turn of about {length:.3g} s"
            return has_ended
        finally:
            explain(question, f"shortcut, {name}", outcome)

    return _in_growing_turns(methods, seconds, turn)


def _in_growing_turns(
    methods: Sequence[tuple[str, Callable[[], Iterator[T]]]],
    seconds: float,
    turn: Callable[[str, Iterator[T], float], Generator[T, None, bool]],
) -> Iterator[T]:
    """Give each method a `turn`, round after round with more seconds, until all have ended.

    The last one left has no limit, as there is nobody to make way for.
    """
    waiting = list(methods)
    while waiting:
        for name, method in list(waiting):
            has_ended = yield from turn(name, method(), seconds if len(waiting) > 1 else inf)
            if has_ended:
                waiting.remove((name, method))
        seconds *= _GROWTH


def take_timed_turns(methods: Iterable[Callable[[], Iterator[T]]], seconds: float = 1) -> Iterator[T]:
    """As `restart_in_turns`, but always by the clock, so that the offers may vary from run to run.

    >>> list(take_timed_turns([lambda: iter([1, 2]), lambda: iter([3])]))
    [1, 2, 3]
    """
    unnamed = [("", method) for method in methods]
    return _in_growing_turns(unnamed, seconds, lambda _, offers, length: for_a_while(offers, length))


def for_a_while(offers: Iterator[T], seconds: float) -> Generator[T, None, bool]:
    """As `Budget.take`, but always by the clock.

    >>> list(for_a_while(iter([1, 2]), seconds=1))
    [1, 2]
    """
    return (yield from _within(offers, clock.deadline_in(max(0, seconds)), inf))
