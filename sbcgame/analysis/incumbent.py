"""The best found and the tightest bound so far, for the optimum or an extreme equilibrium."""

from collections.abc import Iterable
from contextlib import nullcontext
from typing import Literal, TypeAlias

from sbcgame import clock, exact
from sbcgame.analysis.question import Offers, from_shortcut
from sbcgame.anytime import Incumbent
from sbcgame.caching import progress_per_game
from sbcgame.errors import PluginError
from sbcgame.exact import Value
from sbcgame.games.game import Game
from sbcgame.partition import Partition
from sbcgame.parts import Concept
from sbcgame.results.answers import Outcome

Goal: TypeAlias = Literal["optimum", "best", "worst"]

# Up to here a shortcut's first partition is taken even if the time is over, so that there is an answer.
_SOON_VALUED_PLAYERS = 10_000


class WelfareIncumbent(Incumbent[Partition, Value]):
    """It is the game's progress, so that a later call with a time limit builds on it."""

    def __init__(self, game: Game, goal: Goal, concept: Concept | None, shortcuts: bool) -> None:
        self.game = game
        self.goal = goal
        self.concept = concept
        self.shortcuts = shortcuts
        self.epsilon: exact.Number | None = None
        """How near to the bound is near enough for the call in progress."""
        self.complete = False
        """Whether a search has ended, so that having no partition means that there is none."""
        self.attempts = 0
        """How many runs of the heuristics have begun; each has a seed of its own."""
        super().__init__(rising=(goal == "worst") == game.welfare_function.cost)

    @staticmethod
    def of(game: Game, goal: Goal, concept: Concept | None, shortcuts: bool) -> "WelfareIncumbent":
        return _incumbent(game, goal, concept, shortcuts)

    @property
    def title(self) -> str:
        return f"{self.goal} {self.concept.name} equilibrium" if self.concept else self.goal

    def value_of(self, solution: Partition) -> Value:
        return self.game.welfare_value(solution, shortcuts=self.shortcuts)

    def offer(self, solution: Partition | None = None, bound: Value | None = None) -> None:
        """Keep a better partition and a tighter bound. Raises `PluginError` if the one passes the other."""
        before = self.solution
        super().offer(solution, bound)
        if self.solution is not before:
            clock.report(f"{self.title}: {exact.to_text(self.value)} so far")
        if self.solution is not None and self.bound is not None and self.beats(self.value, self.bound):
            claimed = exact.to_text(self.bound)
            reached = exact.to_text(self.value)
            self.bound = None
            raise PluginError(
                f"a shortcut or a declaration bounds the {self.title} by {claimed}, but {reached} is reached"
            )

    def settled(self) -> bool:
        """Whether the partition meets the bound, or is within `epsilon` of it, or none exists."""
        if self.solution is None or self.bound is None:
            return self.complete
        if self.value == self.bound:
            return True
        if self.epsilon and not exact.is_extended(self.bound) and not exact.is_extended(self.value):
            gap = max(self.bound - self.value, self.value - self.bound)
            return bool(gap <= self.epsilon * self.bound)
        return False

    def exhausted(self) -> None:
        """Nothing that beats the incumbent is left."""
        self.bound = None if self.solution is None else self.value
        self.complete = True

    def take_shortcut(self, offers: Offers) -> bool:
        """Take a shortcut's offers, and say whether they make a search needless.

        A shortcut for `best` is given the epsilon, and its own guarantee is then enough.
        """
        if offers is NotImplemented:
            return False
        if isinstance(offers, tuple):
            raise PluginError(f"a shortcut for the {self.title} must yield (partition, bound), not return it")
        answered = False
        for partition, bound in offers:
            answered = answered or partition is not None
            found = None if partition is None else from_shortcut(self.game, partition, self.goal)
            first = self.solution is None and self.game.player_count <= _SOON_VALUED_PLAYERS
            with clock.lifted() if first else nullcontext():
                self.offer(found, exact.from_sympy(bound))
            if self.settled():
                return True
        return answered and self.goal == "best" and self.epsilon is not None

    def take(self, candidates: Iterable[Partition]) -> None:
        """Go through `candidates` until the incumbent is settled."""
        if self.settled():
            return
        for candidate in candidates:
            self.offer(candidate)
            if self.settled():
                return

    def search(self, candidates: Iterable[Partition]) -> None:
        """As `take`, where the true extreme is among the candidates, so that their end proves it."""
        self.take(candidates)
        if not self.settled():
            self.exhausted()

    def learn_from(self, other: "WelfareIncumbent") -> None:
        """Take over the finds of another search for the same thing. Among equals, its partition prevails."""
        if other.solution is not None and not (self.solution and self.beats(self.value, other.value)):
            self.solution = other.solution
            self.value = other.value
        self.offer(bound=other.bound)
        self.complete = self.complete or other.complete

    def in_words(self) -> str:
        """What has been reached, for the log."""
        if self.solution is None and self.complete:
            return "a proof that there is none"
        found = "no partition" if self.solution is None else f"the welfare {exact.to_text(self.value)}"
        if self.bound is None:
            return found
        if self.solution is not None and self.value == self.bound:
            return f"{found}, proven"
        return f"{found} and the bound {exact.to_text(self.bound)}"

    def outcome(self) -> Outcome:
        """Only once there is a solution."""
        assert self.solution is not None
        welfare = exact.to_sympy(self.value)
        bound = welfare if self.bound is not None and self.bound == self.value else exact.to_sympy(self.bound)
        name = self.concept.name if self.concept else None
        return Outcome(self.game, self.goal, name, self.solution, welfare, bound)

    def worth_working_on(self) -> bool:
        return not self.settled() and (self.solution is None or clock.remaining() > 0)


@progress_per_game
def _incumbent(game: Game, goal: Goal, concept: Concept | None, shortcuts: bool) -> WelfareIncumbent:
    return WelfareIncumbent(game, goal, concept, shortcuts)
