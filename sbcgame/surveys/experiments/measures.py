"""What can be measured of one concept in one game."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import TypeAlias, cast

import attrs

from sbcgame import clock
from sbcgame.analysis.convergence import explored
from sbcgame.analysis.dynamics import Order, follow, repaired, usual_start
from sbcgame.analysis.question import Question
from sbcgame.anytime import in_equal_shares
from sbcgame.errors import InputError, NoEquilibrium, NoPartition, OutOfTime, excerpt, unknown_name
from sbcgame.exact import Sympy
from sbcgame.families.drawn import needed_arguments
from sbcgame.families.seeded import SeededRandom
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.partition import Partition, PartitionLike
from sbcgame.parts import Concept
from sbcgame.planner.extremes import best, optimum, worst
from sbcgame.planner.listing import equilibria
from sbcgame.planner.solving import solve
from sbcgame.results.answers import Outcome, Prices, Run
from sbcgame.surveys.experiments.measured_values import OUT_OF_TIME, Cell, cell_of

Own: TypeAlias = Callable[..., object]
"""A user's own measure: a function `(game)` or `(game, concept)`."""
Measures: TypeAlias = Iterable[str | Own | Mapping[str, Own]] | Mapping[str, Own] | str | Own
Start: TypeAlias = str | Callable[[Game], PartitionLike] | None

ROW_KEYS = ("number", "players", "concept", "out_of_time", "game")
STARTS: dict[str, Callable[[Game], PartitionLike]] = {
    "alone": lambda game: [[player] for player in game.players],
    "together": lambda game: [list(game.players)],
}


@attrs.frozen
class Design:
    """All that decides the values in a game. A checkpoint knows it by its fields."""

    concepts: tuple[Concept, ...]
    measures: tuple[tuple[str, str | Own], ...]
    time_limit: float | None
    start: Start
    order: Order
    seed: int
    max_steps: int
    shortcuts: bool

    @cached_property
    def with_concept(self) -> set[str]:
        """The user's measures that take the concept after the game."""
        return {name for name, how in self.measures if not isinstance(how, str) and _takes_concept(how)}

    def cells(self, game: Game, number: int) -> list[list[Cell]]:
        """For each concept, a value for each measure. `number` is the game's, and seeds its dynamics.

        A first round gives each value an equal share of the time left. A second tries the open ones again,
        where what the quick ones have left makes their share larger.
        """
        trials = [_Trial(self, Question.about(game, c, self.shortcuts), number) for c in self.concepts]
        cells: list[list[Cell]] = [[OUT_OF_TIME] * len(self.measures) for _ in trials]
        # For each value that is still open, the most seconds that it has had.
        time_given = {
            (row, column): -math.inf for row in range(len(trials)) for column in range(len(self.measures))
        }
        # "Out of time" is a value only if the game has had its whole limit.
        has_its_time = clock.remaining() >= (math.inf if self.time_limit is None else self.time_limit)
        with clock.limit(self.time_limit):
            for _ in range(2):
                for (row, column), share in in_equal_shares(list(time_given)):
                    if share > time_given[row, column]:
                        time_given[row, column] = share
                        with suppress(OutOfTime), clock.limit(share):
                            cells[row][column] = trials[row].measure(*self.measures[column])
                            del time_given[row, column]
        clock.tick()  # a caller's limit ends the experiment, and must not be recorded as a game's
        if time_given and not has_its_time:
            raise OutOfTime("out of time before an answer was found")
        return cells


def _proven(outcome: Outcome) -> Outcome:
    if not outcome.proven:
        raise OutOfTime(f"{outcome}")
    return outcome


def _takes_concept(measure: Own) -> bool:
    """Whether a user's measure gets the concept: if it needs a second argument, or calls that `concept`."""
    with suppress(ValueError):
        second = list(inspect.signature(measure).parameters.values())[1:2]
        if any(p.name == "concept" and p.kind <= p.POSITIONAL_OR_KEYWORD for p in second):
            return True
    return needed_arguments(measure) == 2


class _Trial:
    """Measures one concept in one game. It remembers if no equilibrium exists, to spare further searches."""

    def __init__(self, design: Design, question: Question, number: int) -> None:
        self.design = design
        self.question = question
        self.number = number
        self.asked = question.game, question.concept
        self.none_exists = False

    def measure(self, name: str, how: str | Own) -> Cell:
        """The value of a bundled or a user's measure. It is None if it needs an equilibrium and has none."""
        found = None
        try:
            if isinstance(how, str):
                found = BUNDLED[how](self)
            else:
                arguments = self.asked if name in self.design.with_concept else (self.question.game,)
                with clock.finishing():  # a search that was cut short hands the function its best so far
                    found = how(*arguments)
        except (NoEquilibrium, NoPartition) as error:
            # A user's function may have asked about another concept.
            if isinstance(how, str) and isinstance(error, NoEquilibrium):
                self.none_exists = True
            found = False if how == "exists" else None
        return cell_of(found, name)

    def exists(self) -> bool:
        return not self.none_exists and solve(*self.asked, shortcuts=self.design.shortcuts) is not None

    def count(self) -> int:
        if self.none_exists:
            return 0
        return sum(1 for _ in equilibria(*self.asked, shortcuts=self.design.shortcuts))

    def optimum(self) -> Outcome:
        return optimum(self.question.game, shortcuts=self.design.shortcuts)

    def extreme(self, search: Callable[..., Outcome]) -> Outcome:
        if self.none_exists:
            raise NoEquilibrium
        return search(*self.asked, shortcuts=self.design.shortcuts)

    def price(self, search: Callable[..., Outcome]) -> Sympy | None:
        """The price of anarchy if `search` is `worst`, and that of stability if it is `best`."""
        outcome = self.extreme(search)
        return Prices(self.question.concept.name, self.optimum(), outcome, outcome, True).anarchy

    @cached_property
    def start(self) -> Partition | None:
        """The partition from which the dynamics start, after any repair; None if they cannot start there."""
        question = self.question
        given = self.design.start
        if given is None:
            found = usual_start(question)
        else:
            game = question.game
            if given == "alone" and allowed_in(game).most_coalitions < game.player_count:
                return None
            choose = STARTS[given] if isinstance(given, str) else given
            with clock.finishing():
                chosen = game.partition(choose(game))
            found = None if game.forbidden(chosen) else repaired(question, chosen)
        return None if found is None or question.inadmissible(found) else found

    @cached_property
    def run(self) -> Run | None:
        if self.start is None:
            return None
        design = self.design
        rng = SeededRandom(f"dynamics/{design.seed}/{self.number}")
        run = follow(self.question, self.start, design.order, rng, design.max_steps, stop_at_repeat=False)
        if run.end == "time limit":
            raise OutOfTime(f"{run}")
        return run

    def converges(self, runs: str) -> bool | None:
        """Whether "some" or "every" run from the start converges. None if there is no start."""
        if self.start is None:
            return None
        return cast(bool, getattr(explored(self.question, self.start, [runs]), runs))


BUNDLED: dict[str, Callable[[_Trial], object]] = {
    "exists": _Trial.exists,
    "equilibria": _Trial.count,
    "optimum": lambda trial: _proven(trial.optimum()).welfare,
    "worst": lambda trial: _proven(trial.extreme(worst)).welfare,
    "best": lambda trial: _proven(trial.extreme(best)).welfare,
    "anarchy": lambda trial: trial.price(worst),
    "stability": lambda trial: trial.price(best),
    "converges": lambda trial: None if trial.run is None else trial.run.converged,
    "steps": lambda trial: len(trial.run) if trial.run is not None and trial.run.converged else None,
    "some-run-converges": lambda trial: trial.converges("some"),
    "every-run-converges": lambda trial: trial.converges("every"),
}
BUNDLED["count"] = BUNDLED["equilibria"]
OF_DYNAMICS = ("converges", "steps")


def named_measures(given: Measures) -> tuple[tuple[str, str | Own], ...]:
    """Each measure's key in a row, with the bundled measure's name or the user's function."""
    found: dict[str, str | Own] = {}
    several = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    for each in cast(Iterable[object], given if several else [given]):
        if isinstance(each, Mapping):
            by_name = each
        elif isinstance(each, str):
            by_name = {each: each}
        else:
            by_name = {getattr(each, "__name__", "measure").strip("<>"): each}
        for name, how in by_name.items():
            if isinstance(how, str):
                how = how.strip().casefold().replace("_", "-")
                if how not in BUNDLED:
                    raise unknown_name("measure", how, BUNDLED)
            elif not (callable(how) and needed_arguments(how) <= 2):
                raise InputError(
                    f"a measure is a name, or a function (game) or (game, concept), not {excerpt(how)}"
                )
            if not isinstance(name, str) or name in ROW_KEYS or found.setdefault(name, how) != how:
                raise InputError(f'a measure cannot be called {excerpt(name)}; give {{"a name": function}}')
    if not found:
        raise InputError("an experiment needs at least one measure")
    return tuple(found.items())
