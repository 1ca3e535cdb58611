"""The optimum, and the best and the worst equilibrium: shortcuts, then heuristics, then a proof."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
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
from sbcgame.analysis.listing import feasible_partitions, representatives
from sbcgame.analysis.question import Question, require_game, unconstrained
from sbcgame.analysis.solving import none_exists
from sbcgame.analysis.starting import no_partition, surely_no_partition
from sbcgame.errors import InputError, OutOfTime
from sbcgame.games.game import Game
from sbcgame.games.symmetry import symmetry_of
from sbcgame.partition import Partition
from sbcgame.parts import Concept
from sbcgame.registry import current_registry
from sbcgame.results import Outcome

_Epsilon: TypeAlias = exact.Number | float | str | None
_Heuristic: TypeAlias = Callable[[int | None], Iterator[Partition]]
"""Ever other candidates, for so many rounds or for ever."""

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
    incumbent = WelfareIncumbent.of(game, "optimum", None, shortcuts)
    with suppress(OutOfTime), clock.limit(time_limit):
        if incumbent.worth_working_on() and not _by_shortcuts(incumbent):
            _optimum_by_definition(incumbent)
    if incumbent.solution is None and incumbent.complete:
        raise no_partition(game)
    return incumbent.outcome()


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
    game = question.game
    incumbent, opposite, top = (
        WelfareIncumbent.of(game, goal, question.concept, question.shortcuts),
        WelfareIncumbent.of(
            game, "worst" if goal == "best" else "best", question.concept, question.shortcuts
        ),
        WelfareIncumbent.of(game, "optimum", None, question.shortcuts),
    )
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
            offers = (
                question.by_shortcut("best", incumbent.epsilon)
                if goal == "best"
                else question.by_shortcut("worst")
            )
            if not incumbent.take_shortcut(offers):
                _extreme_by_definition(incumbent, question, top)
    share_knowledge()
    if incumbent.solution is None and incumbent.complete:
        raise none_exists(question)
    if top.solution and incumbent.solution and top.beats(incumbent.value, top.value):
        top.solution, top.value = incumbent.solution, incumbent.value
        top.offer()  # an unproven optimum must not lie below an equilibrium, nor that above its bound
    return incumbent.outcome()


def _optimum_by_definition(incumbent: WelfareIncumbent) -> None:
    heuristic = partial(better_partitions, incumbent)
    if not incumbent.game.forbidden(start := incumbent.game.initial_partition()):
        incumbent.offer(start)
    if _needs_heuristics(incumbent):
        _bound_by_declarations(incumbent)
        _improve_briefly(incumbent, heuristic)
    _prove(incumbent, None, heuristic)


def _extreme_by_definition(incumbent: WelfareIncumbent, question: Question, top: WelfareIncumbent) -> None:
    heuristic = partial(other_equilibria, incumbent, question)
    if _needs_heuristics(incumbent):
        _bound_by_declarations(incumbent)
        converged = _run_dynamics(incumbent, question)
        _run_from_optimum(incumbent, question, top, stalled=not converged)
        if clock.remaining() < inf:
            _improve_briefly(incumbent, heuristic)
    _prove(incumbent, question, heuristic)


def _prove(incumbent: WelfareIncumbent, question: Question | None, heuristic: _Heuristic) -> None:
    """Search completely, but keep some of a time limit for the heuristics in case that fails."""
    game = incumbent.game
    if surely_no_partition(game):
        incumbent.exhausted()
    if incumbent.settled():
        return
    source = AllowedCoalitions.of(
        game, symmetry_of(game, question.concept) if question else symmetry_of(game)
    )
    if game.player_count > _QUICK_PLAYERS and clock.remaining() < inf:
        _search_for_a_while(incumbent, question, source)
        incumbent.take(heuristic(None))
    if not incumbent.settled():
        _search(incumbent, question, source)


def _by_shortcuts(incumbent: WelfareIncumbent) -> bool:
    """Whether they settle the optimum."""
    game, registry = incumbent.game, current_registry()
    if not incumbent.shortcuts:
        return False
    if (fast := registry.shortcut("optimum", game)) and incumbent.take_shortcut(fast(game)):
        return True
    if not fast and game.player_count > _QUICK_PLAYERS and (free := unconstrained(game)) is not game:
        with _share_of_time(_PREPARING_SHARE, _SECONDS_TO_PREPARE):
            _by_relaxing(incumbent, free)
    return incumbent.settled()


def _by_relaxing(incumbent: WelfareIncumbent, free: Game) -> None:
    """Constraints cannot improve the optimum, and the one without them may happen to keep them."""
    relaxed = incumbent.game.memo.setdefault(
        _by_relaxing, WelfareIncumbent.of(free, "optimum", None, shortcuts=True)
    )
    with suppress(OutOfTime):
        if relaxed.worth_working_on():
            _by_shortcuts(relaxed)
    kept = relaxed.solution is not None and not incumbent.game.forbidden(relaxed.solution)
    incumbent.offer(relaxed.solution if kept else None, relaxed.bound)


def _needs_heuristics(incumbent: WelfareIncumbent) -> bool:
    return incumbent.game.player_count > _QUICK_PLAYERS and not incumbent.attempts


def _bound_by_declarations(incumbent: WelfareIncumbent) -> None:
    game, concept = incumbent.game, incumbent.concept
    payoffs = floors(game, concept) if concept and incumbent.goal == "worst" else ceilings(game)
    incumbent.offer(bound=welfare_of(game, payoffs))


def _improve_briefly(incumbent: WelfareIncumbent, heuristic: _Heuristic) -> None:
    with _share_of_time(_PREPARING_SHARE):
        incumbent.take(heuristic(_FIRST_ROUNDS if clock.remaining() < inf else 0))


def _run_dynamics(incumbent: WelfareIncumbent, question: Question) -> bool:
    """Whether an equilibrium is known after one run. If not, the plainest partitions may do for now."""
    if incumbent.solution is None:
        incumbent.take(settled_from(question, None, share=_FIRST_RUN_SHARE))
    if incumbent.solution is not None:
        return True
    with _share_of_time(_GLANCE_SHARE, _SECONDS_TO_GLANCE):
        incumbent.take(plain_equilibria(question))
    return False


def _run_from_optimum(
    incumbent: WelfareIncumbent, question: Question, top: WelfareIncumbent, stalled: bool
) -> None:
    """The optimum bounds the best equilibrium, and from there the dynamics have less far to go."""
    if incumbent.goal == "best" and not incumbent.settled():
        _estimate_optimum(top, searching=True)
        incumbent.offer(bound=top.bound)
    elif stalled:
        _estimate_optimum(top, searching=False)
    if stalled:
        incumbent.take(first_equilibrium(question, top.solution))
    if incumbent.goal == "best":
        incumbent.take(equilibria_near(question, top.solution))


def _estimate_optimum(top: WelfareIncumbent, searching: bool) -> None:
    briefly = partial(_share_of_time, _PREPARING_SHARE, _SECONDS_TO_PREPARE)
    if not top.settled():
        with briefly():
            _by_shortcuts(top)
    if not top.attempts:
        with briefly():
            top.take(better_partitions(top, 0))
    if searching and not top.settled() and is_additive(top.game):
        with briefly():
            if (source := AllowedCoalitions.of(top.game, symmetry_of(top.game))).listed() is not None:
                _search(top, None, source)


def _search_for_a_while(
    incumbent: WelfareIncumbent, question: Question | None, source: AllowedCoalitions
) -> None:
    """For most of the time if the coalitions can be listed, and else for little."""
    with _share_of_time(_LISTED_SHARE):
        with clock.limit(clock.remaining() * (1 if source.cells <= 2**17 else _PREPARING_SHARE)):
            hopeful = source.listed() is not None or incumbent.game.player_count <= _SEARCHABLE_PLAYERS
        with _share_of_time(1 if hopeful else _UNLISTED_SHARE):
            _search(incumbent, question, source)


def _search(incumbent: WelfareIncumbent, question: Question | None, source: AllowedCoalitions) -> None:
    game = incumbent.game
    bounded = (is_additive(game) or game.welfare_function.monotone) and not game.externalities
    listing = (
        question and question.shortcuts and current_registry().shortcut("equilibria", game, question.concept)
    )
    # Few players' partitions are sooner listed than bounded; but the additive optimum needs no search.
    few = game.player_count <= _LISTED_PLAYERS and bool(question or not is_additive(game))
    if bounded and not listing and not few and (listed := source.listed()) is not None:
        candidates = Candidates.of(source, listed, question)
        if relaxation := relaxation_of(candidates, incumbent.rising):
            if question is None and isinstance(relaxation, ByShares):
                by_integer_program(incumbent, candidates, relaxation)
            if not incumbent.settled():
                BranchAndBound(incumbent, candidates, relaxation, question).run()
            return
    symmetry = source.symmetry
    incumbent.search(representatives(question, symmetry) if question else feasible_partitions(game, symmetry))
