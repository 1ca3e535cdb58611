"""The best found and the tightest bound so far, for the optimum or an extreme equilibrium."""

from collections.abc import Iterable
from contextlib import nullcontext
from typing import Literal, TypeAlias

import attrs

from sbcgame import clock, exact
from sbcgame.analysis.question import Offers, from_shortcut
from sbcgame.errors import OutOfTime, PluginError
from sbcgame.exact import Value
from sbcgame.games.game import Game
from sbcgame.partition import Partition
from sbcgame.parts import Concept
from sbcgame.results import Outcome

Goal: TypeAlias = Literal["optimum", "best", "worst"]

# Up to here a shortcut's first partition is taken even if the time is over, so that there is an answer.
_SOON_VALUED_PLAYERS = 10_000


@attrs.define(eq=False)
class Record:
    """It stays with the game, so later calls build on it."""

    game: Game
    goal: Goal
    concept: Concept | None
    shortcuts: bool
    rising: bool
    """Whether greater values are sought."""
    partition: Partition | None = None
    welfare: Value = 0  # of `partition`, once there is one
    bound: Value | None = None
    epsilon: exact.Number | None = None
    """How near to the bound is near enough for the call in progress."""
    complete: bool = False
    """Whether a search has ended, so that having no partition means that there is none."""
    attempts: int = 0
    """How many runs of the heuristics have begun; each has a seed of its own."""

    @classmethod
    def of(cls, game: Game, goal: Goal, concept: Concept | None, shortcuts: bool) -> "Record":
        rising = (goal == "worst") == game.welfare_function.cost
        record: Record = game.memo.setdefault(
            (goal, concept, shortcuts), cls(game, goal, concept, shortcuts, rising)
        )
        return record

    @property
    def title(self) -> str:
        return f"{self.goal} {self.concept.name} equilibrium" if self.concept else self.goal

    def beats(self, one: Value, other: Value) -> bool:
        return bool(one > other if self.rising else one < other)

    def improved_by(self, welfare: Value) -> bool:
        return self.partition is None or self.beats(welfare, self.welfare)

    def offer(self, partition: Partition | None = None, bound: Value | None = None) -> None:
        if partition is not None:
            welfare = self.game.welfare_value(partition, shortcuts=self.shortcuts)
            if self.improved_by(welfare):
                self.partition, self.welfare = partition, welfare
                clock.report(f"{self.title}: {exact.to_text(welfare)} so far")
        if bound is not None and (self.bound is None or self.beats(self.bound, bound)):
            self.bound = bound
        if self.partition is not None and self.bound is not None and self.beats(self.welfare, self.bound):
            bound, self.bound = self.bound, None
            claimed, reached = exact.to_text(bound), exact.to_text(self.welfare)
            raise PluginError(
                f"a shortcut or a declaration bounds the {self.title} by {claimed}, but {reached} is reached"
            )

    def settled(self) -> bool:
        if self.partition is None or self.bound is None:
            return self.complete
        if self.welfare == self.bound:
            return True
        if self.epsilon and not exact.is_extended(self.bound) and not exact.is_extended(self.welfare):
            gap = max(self.bound - self.welfare, self.welfare - self.bound)
            return bool(gap <= self.epsilon * self.bound)
        return False

    def exhausted(self) -> None:
        """Nothing that beats the record is left."""
        self.bound, self.complete = None if self.partition is None else self.welfare, True

    def take_shortcut(self, offers: Offers) -> bool:
        """Whether the shortcut made the search needless. With an epsilon, its own guarantee is enough."""
        if offers is NotImplemented:
            return False
        if isinstance(offers, tuple):
            raise PluginError(f"a shortcut for the {self.title} must yield (partition, bound), not return it")
        answered = False
        for partition, bound in offers:
            answered = answered or partition is not None
            found = None if partition is None else from_shortcut(self.game, partition, self.goal)
            first = self.partition is None and self.game.player_count <= _SOON_VALUED_PLAYERS
            with clock.lifted() if first else nullcontext():
                self.offer(found, exact.from_sympy(bound))
            if self.settled():
                return True
        return answered and self.goal == "best" and self.epsilon is not None

    def take(self, candidates: Iterable[Partition]) -> None:
        """Go through `candidates` until the record is settled."""
        for candidate in () if self.settled() else candidates:
            self.offer(candidate)
            if self.settled():
                return

    def search(self, candidates: Iterable[Partition]) -> None:
        """The same, where the true extreme must be among them."""
        self.take(candidates)
        if not self.settled():
            self.exhausted()

    def outcome(self) -> Outcome:
        if self.partition is None:
            raise OutOfTime(f"out of time before any candidate for the {self.title} was found")
        welfare = exact.to_sympy(self.welfare)
        bound = (
            welfare if self.bound is not None and self.bound == self.welfare else exact.to_sympy(self.bound)
        )
        name = self.concept.name if self.concept else None
        return Outcome(self.game, self.goal, name, self.partition, welfare, bound)

    def worth_working_on(self) -> bool:
        return not self.settled() and (self.partition is None or clock.remaining() > 0)
