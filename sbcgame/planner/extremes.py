"""The optimum, and the best and the worst equilibrium: shortcuts, then heuristics, then a proof.

The answer is proven once the incumbent meets its bound. Until then, the steps are:

1. A shortcut. If constraints rule out the optimum's, it runs on the game without them. That gives a bound,
   and a start if its partition happens to meet them.
2. With few players, the `compiled` engine, if it takes the question.
3. Above 8 players, the `declared_bounds` and the heuristics of `improving`. For the optimum these are greedy
   merging and local search; for an equilibrium, the dynamics from the model's start and from the optimum. A
   time limit adds more starts, and a run that time stops goes on later.
4. A complete search: the engine, `exhaustive` branch and bound, or else all partitions. Those are listed for
   up to 6 players, and where nothing bounds a partial partition: with labels, externalities, a welfare that
   declares nothing, or tuples with an infinite entry, whose sums do not keep their order.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from math import inf
from typing import TypeAlias

from sbcgame import clock, exact
from sbcgame.analysis.declared_bounds import ceilings, floors, welfare_of
from sbcgame.analysis.exhaustive.allowed_coalitions import AllowedCoalitions, is_additive
from sbcgame.analysis.exhaustive.branch_and_bound import BranchAndBound
from sbcgame.analysis.exhaustive.candidates import Candidates
from sbcgame.analysis.exhaustive.relaxations import ByShares, relaxation_of
from sbcgame.analysis.exhaustive.set_partitioning import by_integer_program
from sbcgame.analysis.improving.restarts import (
    better_partitions,
    equilibria_near,
    first_equilibrium,
    other_equilibria,
    plain_equilibria,
    settled_from,
)
from sbcgame.analysis.incumbent import Goal, WelfareIncumbent
from sbcgame.analysis.partitions import feasible_partitions
from sbcgame.analysis.question import Question, require_game, searches_the_game, unconstrained
from sbcgame.analysis.starting import no_partition, surely_no_partition
from sbcgame.analysis.turn import TurnOver
from sbcgame.caching import cached_per_game
from sbcgame.engine.layout import MOST_PLAYERS
from sbcgame.engine.when_to_compile import engine_for, plain_turn, takes_over_later
from sbcgame.errors import InputError, OutOfTime
from sbcgame.games.game import Game
from sbcgame.games.symmetry import symmetry_of
from sbcgame.parts import Concept
from sbcgame.planner.listing import representatives
from sbcgame.planner.solving import none_exists
from sbcgame.registry import current_registry
from sbcgame.results.answers import Outcome

_Epsilon: TypeAlias = exact.Number | float | str | None

# Up to here the complete search is so quick that it needs no help.
_QUICK_PLAYERS = 8
_LISTED_PLAYERS = 6
# Up to here even a list of all the partitions may end within a time limit.
_SEARCHABLE_PLAYERS = 11
_FIRST_ROUNDS = 4
# Shares of the time left: for a step that only prepares, and for a complete search with and without a list of
# the coalitions. What they leave goes to the heuristics.
_PREPARING_SHARE, _LISTED_SHARE, _UNLISTED_SHARE = 0.3, 0.85, 0.2
_FIRST_RUN_SHARE, _GLANCE_SHARE, _SECONDS_TO_GLANCE = 0.15, 0.05, 0.5
_SECONDS_TO_PREPARE = 10


@contextmanager
def _share_of_time(share: float, most: float = inf) -> Iterator[None]:
    """The block is given up after this share of the time left, or after `most` seconds."""
    with suppress(OutOfTime), clock.limit(min(clock.remaining() * share, most)):
        yield


@searches_the_game
def optimum(game: Game, time_limit: float | None = None, *, shortcuts: bool = True) -> Outcome:
    """A partition of the best welfare.

    time_limit: seconds, after which it gives the best found, with `proven` false.
    shortcuts: False answers from the definitions alone.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[2, 2, 1, 1], volume=3)
    >>> sbcgame.optimum(game)
    <Outcome optimum: 2 (proven)>
    """
    require_game(game)
    plan = _Plan(incumbent := WelfareIncumbent.of(game, "optimum", None, shortcuts))
    with suppress(OutOfTime), clock.limit(time_limit):
        if incumbent.worth_working_on() and not plan.optimum_by_shortcuts():
            plan.optimum_by_definition()
    if incumbent.solution is None and incumbent.complete:
        raise no_partition(game)
    return incumbent.outcome()


@searches_the_game
def best(
    game: Game,
    concept: Concept | str,
    epsilon: _Epsilon = None,
    time_limit: float | None = None,
    *,
    shortcuts: bool = True,
) -> Outcome:
    """An equilibrium of the best welfare. Raises `NoEquilibrium` if none exists.

    concept: a name or an object.
    epsilon: the search may stop within this fraction of its bound, or use an approximation scheme.
    time_limit: seconds, after which it gives the best found, with `proven` false.
    shortcuts: False answers from the definitions alone.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[2, 2, 1, 1], volume=3)
    >>> sbcgame.best(game, "ne")
    <Outcome best ne: 2 (proven)>
    """
    return _extreme(Question.about(game, concept, shortcuts), "best", epsilon, time_limit)


@searches_the_game
def worst(
    game: Game,
    concept: Concept | str,
    epsilon: _Epsilon = None,
    time_limit: float | None = None,
    *,
    shortcuts: bool = True,
) -> Outcome:
    """An equilibrium of the worst welfare. The arguments are those of `best`.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[2, 2, 1, 1], volume=3)
    >>> sbcgame.worst(game, "ne")
    <Outcome worst ne: 1 (proven)>
    """
    return _extreme(Question.about(game, concept, shortcuts), "worst", epsilon, time_limit)


def _tolerance(epsilon: _Epsilon) -> exact.Number | None:
    if epsilon is None:
        return None
    with suppress(InputError):
        if 0 < (tolerance := exact.number(epsilon)) < 1:
            return tolerance
    raise InputError(f"epsilon must be a number strictly between 0 and 1, not {exact.to_text(epsilon)}")


def _extreme(question: Question, goal: Goal, epsilon: _Epsilon, time_limit: float | None) -> Outcome:
    of = partial(WelfareIncumbent.of, question.game, shortcuts=question.shortcuts)
    incumbent, top = of(goal, question.concept), of("optimum", None)
    opposite = of("worst" if goal == "best" else "best", question.concept)
    incumbent.epsilon = _tolerance(epsilon)

    def share_knowledge() -> None:
        if incumbent.solution is None:
            incumbent.solution, incumbent.value = opposite.solution, opposite.value
            incumbent.complete = incumbent.complete or (opposite.complete and opposite.solution is None)
        if goal == "best":
            incumbent.offer(bound=top.bound)

    share_knowledge()
    with suppress(OutOfTime), clock.limit(time_limit):
        if incumbent.worth_working_on():
            offers = question.by_shortcut(*("best", incumbent.epsilon) if goal == "best" else ("worst",))
            if not incumbent.take_shortcut(offers):
                _Plan(incumbent, question).equilibrium_by_definition(question, _Plan(top))
    share_knowledge()
    if incumbent.solution is None and incumbent.complete:
        raise none_exists(question)
    if top.solution and incumbent.solution and top.beats(incumbent.value, top.value):
        top.solution, top.value = incumbent.solution, incumbent.value
        top.offer()  # an unproven optimum must not lie below an equilibrium, nor that above its bound
    return incumbent.outcome()


class _Plan:
    """The three public methods list the steps. Without a question, the optimum is sought."""

    def __init__(self, best: WelfareIncumbent, question: Question | None = None) -> None:
        self.best, self.question, self.game = best, question, best.game
        self.large = self.game.player_count > _QUICK_PLAYERS

    def optimum_by_shortcuts(self) -> bool:
        """Whether they settle it."""
        if not self.best.shortcuts:
            return False
        if fast := current_registry().shortcut("optimum", self.game):
            self.best.take_shortcut(fast(self.game))
        elif self.large and unconstrained(self.game) is not self.game:
            with _share_of_time(_PREPARING_SHARE, _SECONDS_TO_PREPARE):
                self._drop_constraints()
        return self.best.settled()

    def optimum_by_definition(self) -> None:
        if self._settled_at_once():
            return
        if not self.game.forbidden(start := self.game.initial_partition()):
            self.best.offer(start)
        if self.large and not self.best.attempts:
            self._bound_by(ceilings(self.game))
            self._improve_briefly()
        self._prove()

    def equilibrium_by_definition(self, question: Question, optimum: "_Plan") -> None:
        if self._settled_at_once():
            return
        if self.large and not self.best.attempts:
            game, goal = self.game, self.best.goal
            self._bound_by(ceilings(game) if goal == "best" else floors(game, question.concept))
            converged = self._run_dynamics(question)
            self._run_from_optimum(question, optimum, stalled=not converged)
            if clock.remaining() < inf:
                self._improve_briefly()
        self._prove()

    def _settled_at_once(self) -> bool:
        """The compiled engine ends sooner than the heuristics with few players, or where a check is dear."""
        dear = self.question is not None and self.question.concept.locality == "hereditary"
        if (dear or self.game.player_count <= _SEARCHABLE_PLAYERS) and clock.remaining() > 0:
            with _share_of_time(_PREPARING_SHARE):
                return self._by_engine()
        return False

    def _by_engine(self) -> bool:
        """False if it does not take the question."""
        game, question = self.game, self.question
        if not (self.best.shortcuts and is_additive(game)) or game.player_count > MOST_PLAYERS:
            return False
        if question and current_registry().shortcut("equilibria", game, question.concept):
            return False
        engine = engine_for(game, question, symmetry := self._coalitions.symmetry)
        return engine is not None and engine.settle(self.best, symmetry)

    def _drop_constraints(self) -> None:
        """They cannot improve the optimum, and the one without them may happen to keep them."""
        relaxed = _relaxed_optimum(self.game)
        with suppress(OutOfTime):
            if relaxed.worth_working_on():
                _Plan(relaxed).optimum_by_shortcuts()
        kept = relaxed.solution is not None and not self.game.forbidden(relaxed.solution)
        self.best.offer(relaxed.solution if kept else None, relaxed.bound)

    def _bound_by(self, payoffs: list[exact.Value] | None) -> None:
        self.best.offer(bound=welfare_of(self.game, payoffs))

    def _improve(self, rounds: int | None) -> None:
        best, question = self.best, self.question
        best.take(other_equilibria(best, question, rounds) if question else better_partitions(best, rounds))

    def _improve_briefly(self) -> None:
        with _share_of_time(_PREPARING_SHARE):
            self._improve(_FIRST_ROUNDS if clock.remaining() < inf else 0)

    def _run_dynamics(self, question: Question) -> bool:
        """Whether an equilibrium is known after one run. If not, the plainest partitions may do for now."""
        if self.best.solution is None:
            self.best.take(settled_from(question, None, share=_FIRST_RUN_SHARE))
        if not (converged := self.best.solution is not None):
            with _share_of_time(_GLANCE_SHARE, _SECONDS_TO_GLANCE):
                self.best.take(plain_equilibria(question))
        return converged

    def _run_from_optimum(self, question: Question, optimum: "_Plan", stalled: bool) -> None:
        """The optimum bounds the best equilibrium, and from there the dynamics have less far to go."""
        if self.best.goal == "best" and not self.best.settled():
            optimum._estimate(searching=True)
            self.best.offer(bound=optimum.best.bound)
        elif stalled:
            optimum._estimate(searching=False)
        if stalled:
            self.best.take(first_equilibrium(question, optimum.best.solution))
        if self.best.goal == "best":
            self.best.take(equilibria_near(question, optimum.best.solution))

    def _estimate(self, searching: bool) -> None:
        def by_heuristics() -> None:
            if not self.best.attempts:
                self._improve(0)

        def by_search() -> None:
            if searching and is_additive(self.game) and not self._by_engine() and self._coalitions.listed():
                self._search()

        for step in self.optimum_by_shortcuts, by_heuristics, by_search:
            if not self.best.settled():
                with _share_of_time(_PREPARING_SHARE, _SECONDS_TO_PREPARE):
                    step()

    @cached_property
    def _coalitions(self) -> AllowedCoalitions:
        concepts = [self.question.concept] if self.question else []
        return AllowedCoalitions.of(self.game, symmetry_of(self.game, *concepts))

    def _prove(self) -> None:
        """Search completely, but keep some of a time limit for the heuristics in case that fails."""
        if surely_no_partition(self.game):
            self.best.exhausted()
        if not self.best.settled() and self.large and clock.remaining() < inf:
            self._search_for_a_while(self._coalitions)
            self._improve(None)
        if not self.best.settled():
            self._search()

    def _search_for_a_while(self, coalitions: AllowedCoalitions) -> None:
        """For most of the time if the coalitions can be listed, and else for little."""
        with _share_of_time(_LISTED_SHARE):
            if self._by_engine():
                return
            with clock.limit(clock.remaining() * (1 if coalitions.cells <= 2**17 else _PREPARING_SHARE)):
                hopeful = coalitions.listed() is not None or self.game.player_count <= _SEARCHABLE_PLAYERS
            with _share_of_time(1 if hopeful else _UNLISTED_SHARE):
                self._search()

    def _search(self) -> None:
        if self._by_engine():
            return
        best, question, game, source = self.best, self.question, self.game, self._coalitions
        bounded = (is_additive(game) or game.welfare_function.monotone) and not game.externalities
        listing = (
            question and best.shortcuts and current_registry().shortcut("equilibria", game, best.concept)
        )
        # Few players' partitions are sooner listed than bounded; but the additive optimum needs no search.
        few = game.player_count <= _LISTED_PLAYERS and bool(question or not is_additive(game))
        if bounded and not listing and not few:
            ending = (
                best.shortcuts and is_additive(game) and takes_over_later(game, question, source.symmetry)
            )
            try:
                with plain_turn(game, question, ending):
                    if self._branch_and_bound():
                        return
            except TurnOver:
                self._search()
                return
        symmetry = source.symmetry
        best.search(representatives(question, symmetry) if question else feasible_partitions(game, symmetry))

    def _branch_and_bound(self) -> bool:
        """False if the coalitions are too many to list, or nothing bounds them."""
        if (listed := self._coalitions.listed()) is None:
            return False
        candidates = Candidates.of(self._coalitions, listed, self.question)
        if not (relaxation := relaxation_of(candidates, self.best.rising)):
            return False
        if self.question is None and isinstance(relaxation, ByShares):
            by_integer_program(self.best, candidates, relaxation)
        if not self.best.settled():
            BranchAndBound(self.best, candidates, relaxation, self.question).run()
        return True


@cached_per_game
def _relaxed_optimum(game: Game) -> WelfareIncumbent:
    """The search for the optimum of the game without its constraints."""
    return WelfareIncumbent.of(unconstrained(game), "optimum", None, shortcuts=True)
