"""Searches over games: for no equilibrium, the worst price, and long or cyclic improving paths."""

from collections.abc import Hashable, Mapping
from typing import ClassVar

import attrs

from sbcgame.analysis.partitions import partitions
from sbcgame.analysis.question import Question
from sbcgame.errors import NoEquilibrium
from sbcgame.exact import from_sympy
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.games.game import Game
from sbcgame.games.symmetry import symmetry_of
from sbcgame.parts import Concept, Filter, Part
from sbcgame.planner.extremes import best, optimum, worst
from sbcgame.planner.listing import representatives
from sbcgame.planner.prices import prices
from sbcgame.results.answers import Prices, Run
from sbcgame.results.finding import SOME_PARTITION_ALLOWED, Finding, Goal, path_terms
from sbcgame.surveys.sweeps.engine import Rank, SweepResult
from sbcgame.surveys.sweeps.improving_paths import LISTED_PLAYERS, ImprovingPaths

_ANONYMOUS_MOVES = "assuming that no move depends on the players' numbers"


@attrs.frozen
class SearchProbe:
    """The probe of `search`. Under the key `goal`, a game ranks by its score and then by its complexity.

    Two further keys only mark that the result's domain needs a remark.
    """

    task: ClassVar[str] = "search"

    goal: Goal
    concept: Concept
    where: Filter | None
    best_response: bool
    shortcuts: bool

    @property
    def parts(self) -> tuple[Part, ...]:
        return (self.concept,) if self.where is None else (self.concept, self.where)

    @property
    def moving(self) -> Concept | None:
        return self.concept if self.goal in ("longest-path", "cycle") else None

    def __call__(self, game: Game) -> dict[Hashable, Rank]:
        limited = self.goal == "no-equilibrium" and game._sbcgame_constraints.limit_partitions
        if limited and next(partitions(game), None) is None:
            return {SOME_PARTITION_ALLOWED: (0,)}
        question = Question.about(game, self.concept, self.shortcuts)
        ranks: dict[Hashable, Rank] = {}
        if self.goal in ("longest-path", "cycle"):
            run, trusting = ImprovingPaths(question, self.where, self.best_response).longest_and_trust()
            score = self._path_score(run)
            if trusting:
                ranks[_ANONYMOUS_MOVES] = (0,)
        else:
            score = self._score(question)
        if score is None:
            return ranks
        return {self.goal: (score, game.complexity()), **ranks}

    def answer(self, ranks: Mapping[Hashable, Rank]) -> object:
        """All of a result but its example."""
        return [rank[0] for key, rank in ranks.items() if key != _ANONYMOUS_MOVES]

    def finding(self, swept: SweepResult) -> Finding:
        """The result of a sweep with this probe, still without its evidence."""
        domain = "; ".join([swept.domain, *path_terms(self.where, self.best_response)])
        if SOME_PARTITION_ALLOWED in swept.holders:
            domain += SOME_PARTITION_ALLOWED
        # `anonymous` speaks of a concept's verdicts, and a path is made of its moves.
        if self.moving and not bundled_original(self.concept) and swept.in_one_order:
            domain += f"; {_ANONYMOUS_MOVES}"
        elif _ANONYMOUS_MOVES in swept.holders:
            domain += f"; beyond {LISTED_PLAYERS} players, {_ANONYMOUS_MOVES}"
        found = self.goal, self.concept.name, swept.count, domain, swept.holders.get(self.goal), None
        return Finding(*found, stopped=swept.stopped, remainder_decided=swept.remainder_decided)

    def _score(self, question: Question) -> object:
        """The game's score for a goal about equilibria. Lower is nearer the goal; None is no candidate."""
        game = question.game
        if self.goal == "no-equilibrium":
            equilibrium = next(representatives(question, symmetry_of(game, self.concept)), None)
            return 0 if equilibrium is None else None
        find_extreme = worst if self.goal == "anarchy" else best
        try:
            extreme = find_extreme(game, self.concept, shortcuts=self.shortcuts)
        except NoEquilibrium:
            return None
        top = optimum(game, shortcuts=self.shortcuts)
        # With one outcome as both the worst and the best, `anarchy` is the price of either kind.
        price = from_sympy(Prices(self.concept.name, top, extreme, extreme, True).anarchy)
        if price is not None and game.welfare_function.cost:
            return -price  # for a cost, the worst price is the greatest
        return price

    def _path_score(self, run: Run | None) -> object:
        """A cycle ranks before any path, and a longer path before a shorter. None is no candidate."""
        if run is None or (self.goal == "cycle" and not run.cycle):
            return None
        return (0, 0) if run.cycle else (1, -len(run))

    def evidence(self, game: Game) -> Prices | Run | None:
        """What shows that the game meets the goal: its prices, or its run."""
        if self.goal in ("longest-path", "cycle"):
            return self.longest_run(Question(game, self.concept, self.shortcuts))
        if self.goal == "no-equilibrium":
            return None
        return prices(game, self.concept, shortcuts=self.shortcuts)

    def longest_run(self, question: Question) -> Run | None:
        return ImprovingPaths(question, self.where, self.best_response).longest()
