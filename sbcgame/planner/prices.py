"""Prices of anarchy and stability, for one concept or several under one time limit."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from sbcgame import clock
from sbcgame.analysis.question import Question, applies, require_game
from sbcgame.errors import NoEquilibrium, OutOfTime
from sbcgame.games.game import Game
from sbcgame.parts import Concept
from sbcgame.planner.extremes import best, optimum, worst
from sbcgame.registry import current_registry
from sbcgame.results.answers import Analysis, Outcome, Prices

DEFAULT_TIME_LIMIT = 10.0
_OPTIMUM_SHARE = 0.4
# Shares of the time left. A short round settles the easy searches, the next serves the concepts for which
# nothing was found, and the hard searches split the rest.
_QUICK_SHARE, _FIRST_FIND_SHARE, _LAST_SHARE = 0.3, 0.6, 0.85
_LAST_ROUNDS = 2
# In less time than this a search could not even write down a partition, so it is not begun.
_SECONDS_PER_PLAYER = 2e-6


def prices(
    game: Game, concept: Concept | str, time_limit: float | None = None, *, shortcuts: bool = True
) -> Prices:
    """The prices of anarchy and stability, with the outcomes behind them.

    concept: a name or an object.
    time_limit: seconds. What they leave open is given as a range.
    shortcuts: False answers from the definitions alone.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[2, 2, 1, 1], volume=3)
    >>> found = sbcgame.prices(game, "ne")
    >>> found.anarchy, found.stability
    (1/2, 1)
    """
    return analyze(game, [concept], time_limit, shortcuts=shortcuts).prices[0]


def usual_concepts(game: Game) -> list[Concept]:
    """Those of the model's default concepts that apply to this game."""
    concepts = [current_registry().get("concept", name) for name in game.default_concepts]
    return [concept for concept in concepts if applies(concept, game)]


def analyze(
    game: Game,
    concepts: Iterable[Concept | str] | Concept | str | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    *,
    shortcuts: bool = True,
) -> Analysis:
    """The optimum and each concept's prices.

    concepts: one or several, as names or objects; by default the model's usual ones.
    time_limit: seconds for all of them, or None. What they leave open is given as a range.
    shortcuts: False answers from the definitions alone.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[2, 2, 1, 1], volume=3)
    >>> analysis = sbcgame.analyze(game, ["NE", "SNE"])
    >>> analysis.optimum.welfare, analysis["NE"].anarchy, analysis["SNE"].anarchy
    (2, 1/2, 1)
    """
    require_game(game)
    given = usual_concepts(game) if concepts is None else concepts
    wanted = [given] if isinstance(given, str) or not isinstance(given, Iterable) else given
    chosen = list(dict.fromkeys(Question.about(game, concept, shortcuts).concept for concept in wanted))
    found: dict[tuple[Callable[..., Outcome], Concept], Outcome] = {}
    empty: set[Concept] = set()

    def top(seconds: float) -> Outcome | None:
        with suppress(OutOfTime):
            return optimum(game, seconds, shortcuts=shortcuts)
        return None

    def attempt(search: Callable[..., Outcome], concept: Concept, seconds: float) -> None:
        clock.report(f"{search.__name__} {concept.name} equilibrium")
        try:
            if concept not in empty:
                found[search, concept] = search(game, concept, time_limit=seconds, shortcuts=shortcuts)
        except NoEquilibrium:
            empty.add(concept)
        except OutOfTime:
            pass

    def has_any(concept: Concept) -> bool:
        return (best, concept) in found or (worst, concept) in found

    def is_open(task: tuple[Callable[..., Outcome], Concept]) -> bool:
        return task[1] not in empty and not (task in found and found[task].proven)

    def share_out(share: float, tasks: list[tuple[Callable[..., Outcome], Concept]]) -> None:
        with clock.limit(clock.remaining() * share):
            for done, task in enumerate(tasks):
                if clock.remaining() >= least:
                    attempt(*task, max(least, clock.remaining() / (len(tasks) - done)))

    least = game.player_count * _SECONDS_PER_PLAYER
    tasks = [(search, concept) for search in (best, worst) for concept in chosen]
    with clock.limit(time_limit):
        clock.report("optimum")
        early = top(clock.remaining() * _OPTIMUM_SHARE)
        share_out(_QUICK_SHARE, tasks)
        share_out(_FIRST_FIND_SHARE, [(best, concept) for concept in chosen if not has_any(concept)])
        for _ in range(_LAST_ROUNDS):  # what the searches that end early leave goes to the others
            share_out(_LAST_SHARE, list(filter(is_open, tasks)))
        final = top(clock.remaining() * _LAST_SHARE) if early or clock.remaining() > least else None
        for search, concept in tasks:  # each may have learnt from a later search
            if has_any(concept):
                attempt(search, concept, 0)
    if not (final and final.proven) or any(map(is_open, tasks)):
        clock.give_up()

    def row(concept: Concept) -> Prices:
        exists = False if concept in empty else True if has_any(concept) else None
        return Prices(concept.name, final, found.get((worst, concept)), found.get((best, concept)), exists)

    aliases = {alias.casefold(): concept.name for concept in chosen for alias in concept.aliases}
    return Analysis(game, final, tuple(map(row, chosen)), aliases=aliases)
