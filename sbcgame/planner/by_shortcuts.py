"""The rows of the planner's table that call a plugin's shortcuts."""

from collections.abc import Iterator

from sbcgame.analysis.incumbent import WelfareIncumbent
from sbcgame.analysis.question import from_shortcut, unconstrained
from sbcgame.anytime import Budget
from sbcgame.caching import cached_per_game
from sbcgame.games.caches import caches_of
from sbcgame.games.game import Game
from sbcgame.games.symmetry import symmetry_of
from sbcgame.partition import Partition
from sbcgame.planner.task import QUICK_PLAYERS, WITHOUT_SHORTCUTS, Declined, Task
from sbcgame.registry import current_registry

# For work that only prepares the search proper.
PREPARATION = Budget(share=0.3, seconds=10)

_NONE_FITS = "no plugin has one for this model, payoff rule, welfare, concept and constraints"
_DECLINED = "the plugin's shortcut leaves this game to the general methods"


def _why_no_shortcut(task: Task, kind: str, game: Game) -> str | None:
    if not task.shortcuts:
        return WITHOUT_SHORTCUTS
    concept = task.question.concept if task.question else None
    if current_registry().shortcut(kind, game, concept) is None:
        return _NONE_FITS
    return None


def why_no_shortcut(task: Task) -> str | None:
    return _why_no_shortcut(task, task.goal, task.game)


def why_no_listing(task: Task) -> str | None:
    return _why_no_shortcut(task, "equilibria", task.game)


def why_not_unconstrained(task: Task) -> str | None:
    if not task.game._sbcgame_constraints.given:
        return "the game has no constraints"
    if task.game.player_count <= QUICK_PLAYERS:
        return f"with up to {QUICK_PLAYERS} players a complete search is quicker"
    if why_no_shortcut(task) is None:
        return "a shortcut takes the game with its constraints"
    return _why_no_shortcut(task, "optimum", _unconstrained(task.game))


def budget(task: Task) -> Budget:
    return Budget() if task.purpose == "answer" else PREPARATION


def improve(task: Task) -> None:
    """Take the offers of the shortcut for the optimum, or for the best or the worst equilibrium."""
    incumbent = task.incumbent
    if task.question is None:
        shortcut = current_registry().shortcut("optimum", task.game)
        assert shortcut is not None
        offers = shortcut(task.game)
    elif task.goal == "best":
        offers = task.question.by_shortcut("best", task.epsilon)
    else:
        offers = task.question.by_shortcut("worst")
    if offers is NotImplemented:
        raise Declined(_DECLINED)
    of_the_other_methods = incumbent.epsilon
    incumbent.epsilon = task.epsilon
    try:
        task.settled_by_shortcut = incumbent.take_shortcut(offers)
    finally:
        incumbent.epsilon = of_the_other_methods


def solve(task: Task) -> Iterator[Partition]:
    offered = task.about_concept.by_shortcut("solve", task.start)
    if offered is NotImplemented:
        raise Declined(_DECLINED)
    task.settled_by_shortcut = True
    yield from_shortcut(task.game, offered, "solve")


@cached_per_game
def _unconstrained(game: Game) -> Game:
    return unconstrained(game)


def improve_without_constraints(task: Task) -> None:
    """Constraints cannot improve the optimum, and the one without them may happen to keep them."""
    free = _unconstrained(task.game)
    relaxed = WelfareIncumbent.of(free, "optimum", None, shortcuts=True)
    try:
        if relaxed.worth_working_on():
            improve(Task("optimum", free, None, shortcuts=True))
    finally:  # what was found before the budget ran out counts too
        if relaxed.solution is not None and not task.game.forbidden(relaxed.solution):
            task.incumbent.offer(relaxed.solution)
        task.incumbent.offer(bound=relaxed.bound)


def equilibria(task: Task) -> Iterator[Partition]:
    """One from each class under the task's symmetry, in the shortcut's own order."""
    game = task.game
    listed = task.about_concept.by_shortcut("equilibria")
    if listed is NotImplemented:
        raise Declined(_DECLINED)
    offered = iter(listed)
    constrained = caches_of(game).constrained
    # A shortcut lists up to the model's symmetry, whatever the parts declare.
    of_the_model = symmetry_of(game, task.about_concept.concept, assume=True)
    with_copies = task.symmetry.trivial and not of_the_model.trivial
    while True:
        try:
            found = next(offered)
        except StopIteration as stop:
            if stop.value is NotImplemented:  # a generator that declines must not read as "none exists"
                raise Declined(_DECLINED) from None
            return
        # Validating a `Partition`'s players would cost as much as listing it.
        if isinstance(found, Partition) and not (constrained and game.forbidden(found)):
            partition = found
        else:
            partition = from_shortcut(game, found, "equilibria")
        if with_copies:
            yield from of_the_model.orbit(partition)
        elif task.symmetry.labels is None or task.symmetry.labels.is_first(partition):
            yield partition


def improve_by_listing(task: Task) -> None:
    task.incumbent.search(equilibria(task))
    task.settled_by_shortcut = True
