"""Prices of anarchy and stability, for one concept or several under one time limit."""

from collections.abc import Callable, Iterable
from typing import TypeAlias

from sbcgame import clock
from sbcgame.analysis.question import Question, applies, require_game
from sbcgame.anytime import Budget, in_equal_shares
from sbcgame.errors import NoEquilibrium, OutOfTime
from sbcgame.games.game import Game
from sbcgame.games.guard import guarded
from sbcgame.parts import Concept
from sbcgame.planner.extremes import best, optimum, worst
from sbcgame.registry import current_registry
from sbcgame.results.answers import Analysis, Outcome, Prices

DEFAULT_TIME_LIMIT = 10.0
# The rounds of an analysis. After the optimum, a short round settles the easy searches, the next serves the
# concepts for which nothing was found, and the hard searches split the rest. That is done twice, so that what
# the searches that end early leave goes to the others.
_FOR_THE_OPTIMUM = Budget(share=0.4)
_QUICK_ROUND = Budget(share=0.3)
_FOR_A_FIRST_FIND = Budget(share=0.6)
_LAST_ROUND = Budget(share=0.85)
# In less time than this a search could not even write down a partition, so it is not begun.
_SECONDS_PER_PLAYER = 2e-6


@guarded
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


@guarded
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
    if concepts is None:
        concepts = usual_concepts(game)
    elif isinstance(concepts, str) or not isinstance(concepts, Iterable):
        concepts = [concepts]
    chosen = list(dict.fromkeys(Question.about(game, concept, shortcuts).concept for concept in concepts))
    searches = _Searches(game, chosen, shortcuts)
    with clock.limit(time_limit):
        searches.run()
    if not searches.are_proven():
        clock.give_up()
    aliases = {alias.casefold(): concept.name for concept in chosen for alias in concept.aliases}
    return Analysis(game, searches.optimum, tuple(map(searches.prices_of, chosen)), aliases=aliases)


_Search: TypeAlias = tuple[Callable[..., Outcome], Concept]
"""`best` or `worst`, and a concept."""


class _Searches:
    """The optimum and both extremes of each concept. Asked again, each goes on from where it stopped."""

    def __init__(self, game: Game, concepts: list[Concept], shortcuts: bool) -> None:
        self.optimum: Outcome | None = None
        self._game = game
        self._concepts = concepts
        self._shortcuts = shortcuts
        self._all: list[_Search] = [(extreme, concept) for extreme in (best, worst) for concept in concepts]
        self._found: dict[_Search, Outcome] = {}
        self._without_equilibrium: set[Concept] = set()
        self._least_seconds = game.player_count * _SECONDS_PER_PLAYER

    def run(self) -> None:
        clock.report("optimum")
        self._seek_the_optimum(_FOR_THE_OPTIMUM)
        self._round(_QUICK_ROUND, self._all)
        if not clock.is_limited():
            return
        self._round(_FOR_A_FIRST_FIND, [(best, each) for each in self._concepts if not self._has_any(each)])
        for _ in range(2):
            self._round(_LAST_ROUND, list(filter(self._is_open, self._all)))
        if self.optimum or clock.remaining() > self._least_seconds:
            self._seek_the_optimum(_LAST_ROUND)
        for extreme, concept in self._all:  # each may have learnt from a later search
            if self._has_any(concept):
                self._attempt(extreme, concept, seconds=0)

    def are_proven(self) -> bool:
        return self.optimum is not None and self.optimum.proven and not any(map(self._is_open, self._all))

    def prices_of(self, concept: Concept) -> Prices:
        exists = None
        if concept in self._without_equilibrium:
            exists = False
        elif self._has_any(concept):
            exists = True
        found = self._found
        return Prices(
            concept.name, self.optimum, found.get((worst, concept)), found.get((best, concept)), exists
        )

    def _seek_the_optimum(self, budget: Budget) -> None:
        with budget.spend():
            self.optimum = optimum(self._game, shortcuts=self._shortcuts)

    def _round(self, budget: Budget, searches: list[_Search]) -> None:
        with budget.spend():
            for (extreme, concept), seconds in in_equal_shares(searches):
                if clock.remaining() >= self._least_seconds:
                    self._attempt(extreme, concept, max(self._least_seconds, seconds))

    def _attempt(self, extreme: Callable[..., Outcome], concept: Concept, seconds: float) -> None:
        if concept in self._without_equilibrium:
            return
        clock.report(f"{extreme.__name__} {concept.name} equilibrium")
        try:
            outcome = extreme(self._game, concept, time_limit=seconds, shortcuts=self._shortcuts)
            self._found[extreme, concept] = outcome
        except NoEquilibrium:
            self._without_equilibrium.add(concept)
        except OutOfTime:
            pass

    def _has_any(self, concept: Concept) -> bool:
        return (best, concept) in self._found or (worst, concept) in self._found

    def _is_open(self, search: _Search) -> bool:
        _, concept = search
        if concept in self._without_equilibrium:
            return False
        return search not in self._found or not self._found[search].proven
