"""Whether some run of the dynamics converges from a start, and whether every run does."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Literal

import attrs

from sbcgame import clock
from sbcgame.analysis.dynamics import after, checked_start, playable
from sbcgame.analysis.question import Question
from sbcgame.errors import OutOfTime, unknown_name
from sbcgame.games.game import Game
from sbcgame.games.guard import guarded
from sbcgame.partition import Partition, PartitionLike
from sbcgame.parts import Concept
from sbcgame.results.answers import Run, Step, coverage_of, path_in_words, shown
from sbcgame.results.readable import Readable, ReadableAnswer

_QUESTIONS = ("some", "every")


@attrs.frozen(repr=False)
class Convergence(ReadableAnswer):
    """`converging` is a run that reaches an equilibrium, and `diverging` one that cycles or is stuck.

    `complete` says that all partitions within reach were seen, so that a run that is None does not exist.
    `best_response` says that only best responses were followed.
    """

    game: Game
    concept: str
    start: Partition
    converging: Run | None
    diverging: Run | None
    complete: bool
    best_response: bool = False

    @property
    def answers(self) -> dict[str, bool | None]:
        """`some` and `every`, with None for what is open."""
        answers: dict[str, bool | None] = {"some": None, "every": None}
        if self.complete:
            answers = {"some": False, "every": True}
        if self.converging is not None:
            answers["some"] = True
        if self.diverging is not None:
            answers["every"] = False
        return answers

    def _settled(self, runs: str) -> bool:
        answer = self.answers[runs]
        if answer is None:
            raise OutOfTime(f"the search ended before it settled whether {runs} run converges")
        return answer

    @property
    def some(self) -> bool:
        """Whether some run converges. Raises `OutOfTime` if that was left open."""
        return self._settled("some")

    @property
    def every(self) -> bool:
        """Whether every run converges. Raises `OutOfTime` if that was left open."""
        return self._settled("every")

    def __bool__(self) -> bool:
        raise TypeError("ask for .some or .every")

    def _sentence(self) -> str:
        runs = f"run of the {self.concept} dynamics converges"
        return {
            (True, True): f"every {runs}",
            (True, False): f"some {runs}, but not every run",
            (False, False): f"no {runs}",
            (True, None): f"some {runs}; whether every run does is open",
            (None, False): f"not every {runs}; whether some run does is open",
            (None, None): f"whether any {runs} is open",
        }[self.answers["some"], self.answers["every"]]

    def __repr__(self) -> str:
        return f"<Convergence: {self}>"

    def _readable(self) -> Readable:
        details = [f"start: {shown(self.game, self.start)}"]
        if self.converging is not None:
            details.append(f"a run that converges, by the {path_in_words(self.converging)}")
        if self.diverging is not None:
            fate = "never ends" if self.diverging.cycle else "gets stuck"
            details.append(f"a run that {fate}, by the {path_in_words(self.diverging)}")
        answer = self._sentence()
        if self.best_response:
            answer = f"by best responses, {answer}"
        return Readable(answer, details=details, scope=[coverage_of(self.game)])

    def _picture(self) -> str:
        run = self.converging if self.diverging is None else self.diverging
        return "" if run is None else run._picture()


def _endings(
    question: Question, start: Partition, best_response: bool, path: list[Step]
) -> Iterator[Literal["equilibrium", "cycle", "stuck"]]:
    """Depth first through all partitions within reach. At each yield, `path` is a run that ends so."""
    on_path: dict[Partition, bool] = {}  # for each partition seen, whether it is on the present path
    stack: list[tuple[Partition, Iterator[Step]]] = []
    here = start
    while True:
        clock.tick()
        if here not in on_path:
            on_path[here] = True
            stable = question.first_fault(here) is None
            moves = [] if stable else playable(question, here, best_response)
            if not moves:
                yield "equilibrium" if stable else "stuck"
            stack.append((here, (Step(move, after(question, move)) for move in moves)))
            clock.report(f"{len(on_path):,} partitions")
        elif on_path[here]:
            yield "cycle"
        step = next(stack[-1][1], None)
        while step is None:  # go back to the last partition with an untried move
            finished, _ = stack.pop()
            on_path[finished] = False
            if not stack:
                return
            step = next(stack[-1][1], None)
        path[len(stack) - 1 :] = [step]
        here = step.result


def explored(
    question: Question, start: Partition, asked: Collection[str], best_response: bool = False
) -> Convergence:
    """It stops once the questions that are `asked` have their answers, or when time is up."""
    game = question.game
    name = question.concept.name
    complete = False
    found: dict[str, Run] = {}
    path: list[Step] = []
    with suppress(OutOfTime):
        for end in _endings(question, start, best_response, path):
            # A run that converges settles `some`, and any other one settles `every`.
            runs = "some" if end == "equilibrium" else "every"
            if runs not in found:
                found[runs] = Run(game, name, start, tuple(path), end)
            if found.keys() >= set(asked):
                break
        else:
            complete = True
    return Convergence(game, name, start, found.get("some"), found.get("every"), complete, best_response)


@guarded
def convergence(
    game: Game,
    concept: Concept | str,
    start: PartitionLike | None = None,
    *,
    only: Literal["some", "every"] | None = None,
    best_response: bool = False,
    time_limit: float | None = None,
    shortcuts: bool = True,
) -> Convergence:
    """Whether `some` run of improving moves reaches an equilibrium, and whether `every` run does.

    only: stop as soon as this question is settled, which may be much sooner.
    best_response: whoever moves makes a move that is best for them.
    time_limit: seconds. To read an answer that they leave open raises `OutOfTime`.

    The other arguments are those of `dynamics`.

    >>> import sbcgame
    >>> chase = sbcgame.new_game("additive", values=[[0, 1], [-1, 0]])
    >>> found = sbcgame.convergence(chase, "nash")
    >>> found.some, found.every, len(found.diverging.cycle)
    (False, False, 2)
    """
    question = Question.about(game, concept, shortcuts)
    if only is not None and only not in _QUESTIONS:
        raise unknown_name("question", only, _QUESTIONS)
    deadline = clock.deadline_in(time_limit)
    first = checked_start(question, start, deadline)
    with clock.until(deadline):
        return explored(question, first, [only] if only else _QUESTIONS, best_response)
