"""For searches that can stop at any time: the best answer so far with its bound, and taking turns."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Iterator
from math import inf
from time import monotonic
from typing import Generic, TypeVar, cast

from sbcgame import clock
from sbcgame.errors import OutOfTime
from sbcgame.exact import Value

__all__ = ["Incumbent", "finish", "for_a_while", "take_timed_turns"]

T = TypeVar("T")
V = TypeVar("V", bound=Value)

_GROWTH = 4


class Incumbent(ABC, Generic[T, V]):
    """The best `solution` so far, its `value`, and the tightest `bound`. `rising` seeks greater values.

    >>> class Longest(Incumbent):
    ...     value_of = staticmethod(len)
    >>> best = Longest("a", bound=3, rising=True)
    >>> [best.solution for _ in best.improvements(map(best.offer, ["b", "abc", "abcd"]))]
    ['a', 'abc']
    """

    def __init__(self, solution: T | None = None, bound: V | None = None, *, rising: bool) -> None:
        self.rising, self.value = rising, cast(V, 0)
        self.solution: T | None = None
        self.bound: V | None = None
        self.offer(solution, bound)

    @abstractmethod
    def value_of(self, solution: T) -> V:
        """What is to rise or to fall."""

    def beats(self, one: V, other: V) -> bool:
        return bool(one > other if self.rising else one < other)

    def improved_by(self, value: V) -> bool:
        return self.solution is None or self.beats(value, self.value)

    def offer(self, solution: T | None = None, bound: V | None = None) -> None:
        """Keep the solution if it is better, and the bound if it is tighter."""
        if solution is not None and self.improved_by(value := self.value_of(solution)):
            self.solution, self.value = solution, value
        if bound is not None and (self.bound is None or self.beats(self.bound, bound)):
            self.bound = bound

    def settled(self) -> bool:
        return self.solution is not None and self.value == self.bound

    def improvements(self, steps: Iterable[object]) -> Iterator[None]:
        """Run `steps`, which make offers, until settled. It pauses at first, and after each improvement."""
        solution, bound = self.solution, self.bound
        yield
        for _ in () if self.settled() else steps:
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


def take_timed_turns(methods: Iterable[Callable[[], Iterator[T]]], seconds: float = 1) -> Iterator[T]:
    """For methods that cannot pause, such as a solver: each starts anew, for longer, until it has ended.

    >>> list(take_timed_turns([lambda: iter([1, 2]), lambda: iter([3])]))
    [1, 2, 3]
    """
    waiting = list(methods)
    while waiting:
        for method in list(waiting):
            if (yield from for_a_while(method(), seconds if len(waiting) > 1 else inf)):
                waiting.remove(method)
        seconds *= _GROWTH


def for_a_while(offers: Iterator[T], seconds: float) -> Generator[T, None, bool]:
    """The offers that come within `seconds`, and then whether they have ended, as they do on long numbers.

    >>> list(for_a_while(iter([1, 2]), seconds=1))
    [1, 2]
    """
    end = monotonic() + seconds
    while True:
        try:
            with clock.limit(max(0, end - monotonic())):
                offer = next(offers)
        except (StopIteration, OverflowError):
            return True
        except OutOfTime:
            clock.tick()
            return False
        yield offer
