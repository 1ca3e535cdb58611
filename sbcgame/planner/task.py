"""One question to the planner, with what its methods have found out so far."""

from fractions import Fraction
from functools import cached_property
from typing import Literal, TypeAlias

from sbcgame.analysis.exhaustive.allowed_coalitions import AllowedCoalitions
from sbcgame.analysis.incumbent import WelfareIncumbent
from sbcgame.analysis.question import Question
from sbcgame.errors import OutOfTime
from sbcgame.exact import Number
from sbcgame.games.game import Game
from sbcgame.games.symmetry import Symmetry, symmetry_of
from sbcgame.partition import Partition

Goal: TypeAlias = Literal["optimum", "best", "worst", "solve", "equilibria"]
Purpose: TypeAlias = Literal["answer", "start and bound", "start"]
"""An optimum may be sought only to help the search for an equilibrium, and then gets less effort."""

# Up to here a complete search is so quick that it needs no heuristics.
QUICK_PLAYERS = 8
# Up to here even a list of all the partitions may end within a time limit.
SEARCHABLE_PLAYERS = 11

WITHOUT_SHORTCUTS = "shortcuts=False asks for the definitions alone"


class Declined(Exception):
    """A method has begun, and found that it does not apply after all. The message says why."""


class Task:
    """What is asked about a game. Only the optimum has no `question`.

    epsilon: for an extreme, how near to the bound is near enough.
    start: for the goal "solve", a partition to improve.
    symmetry: the interchangeable players, if they are not those that the parts declare.
    """

    def __init__(
        self,
        goal: Goal,
        game: Game,
        question: Question | None,
        shortcuts: bool,
        *,
        epsilon: Number | None = None,
        start: Partition | None = None,
        symmetry: Symmetry | None = None,
        purpose: Purpose = "answer",
    ) -> None:
        self.goal = goal
        self.game = game
        self.question = question
        self.shortcuts = shortcuts
        self.epsilon = epsilon
        self.start = start
        self.purpose = purpose
        self._symmetry = symmetry

        self.stage = "start"
        """The name of the method that ran last."""
        self.settled_by_shortcut = False
        self.dynamics_stalled = False
        """Whether the first run of the dynamics ended without an equilibrium."""
        self.search_begun = False
        """Whether a complete search has had its turn, and has not given way to another."""
        self.found_before_the_search: Partition | None = None
        self.tie_is_broken = False
        """Whether the incumbent is known to be the first of its equals in the standard order."""
        self.engine_took_over = False
        self.engine_refusal: str | None = None
        """Why the engine, having been started, does not answer this task."""

    @property
    def title(self) -> str:
        """As the log has it, such as "worst nash"."""
        if self.question is not None:
            return f"{self.goal} {self.question.concept.name}"
        if self.purpose == "answer":
            return self.goal
        return f"{self.goal} (as a {self.purpose})"

    def out_of_time(self, cause: object) -> OutOfTime:
        """The error for the user, which names the method that was at work."""
        return OutOfTime(f"{cause}, at the stage '{self.stage}'")

    @property
    def about_concept(self) -> Question:
        """The question, for the methods that only work on equilibria."""
        assert self.question is not None
        return self.question

    @property
    def seeks_an_extreme(self) -> bool:
        return self.goal in ("optimum", "best", "worst")

    @property
    def symmetry(self) -> Symmetry:
        if self._symmetry is None:
            concepts = [self.question.concept] if self.question else []
            self._symmetry = symmetry_of(self.game, *concepts)
        return self._symmetry

    @cached_property
    def coalitions(self) -> AllowedCoalitions:
        return AllowedCoalitions.of(self.game, self.symmetry)

    @cached_property
    def incumbent(self) -> WelfareIncumbent:
        """The best partition and the tightest bound so far. Only the extremes have one."""
        assert self.goal == "optimum" or self.goal == "best" or self.goal == "worst"
        concept = self.question.concept if self.question else None
        return WelfareIncumbent.of(self.game, self.goal, concept, self.shortcuts)

    @cached_property
    def helping_optimum(self) -> "Task":
        """The search for the optimum, which bounds the best equilibrium and starts the dynamics."""
        purpose: Purpose = "start and bound" if self.goal == "best" else "start"
        epsilon = self.incumbent.epsilon
        if epsilon is not None:
            epsilon = Fraction(epsilon, 2)  # the other half is for the dynamics to lose
        return Task("optimum", self.game, None, self.shortcuts, epsilon=epsilon, purpose=purpose)
