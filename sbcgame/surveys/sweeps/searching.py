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
        return ranks if score is None else {self.goal: (score, game.complexity()), **ranks}

    def answer(self, ranks: Mapping[Hashable, Rank]) -> object:
        """All of a result but its example."""
        return [rank[0] for key, rank in ranks.items() if key != _ANONYMOUS_MOVES]

    def finding(self, swept: SweepResult) -> Finding:
        """Without its evidence."""
        domain = "; ".join([swept.domain, *path_terms(self.where, self.best_response)])
        domain += SOME_PARTITION_ALLOWED * (SOME_PARTITION_ALLOWED in swept.holders)
        # `anonymous` speaks of a concept's verdicts, and a path is made of its moves.
        if self.moving and not bundled_original(self.concept) and swept.in_one_order:
            domain += f"; {_ANONYMOUS_MOVES}"
        elif _ANONYMOUS_MOVES in swept.holders:
            domain += f"; beyond {LISTED_PLAYERS} players, {_ANONYMOUS_MOVES}"
        found = self.goal, self.concept.name, swept.count, domain, swept.holders.get(self.goal), None
        return Finding(*found, stopped=swept.stopped, remainder_decided=swept.remainder_decided)

    def _score(self, question: Question) -> object:
        """Lower is further towards the goal; None is out of the running."""
        game = question.game
        if self.goal == "no-equilibrium":
            return (
                0 if next(representatives(question, symmetry_of(game, self.concept)), None) is None else None
            )
        try:
            extreme = (worst if self.goal == "anarchy" else best)(
                game, self.concept, shortcuts=self.shortcuts
            )
        except NoEquilibrium:
            return None
        top = optimum(game, shortcuts=self.shortcuts)
        price = from_sympy(Prices(self.concept.name, top, extreme, extreme, True).anarchy)
        return -price if price is not None and game.welfare_function.cost else price

    def _path_score(self, run: Run | None) -> object:
        if run is None or (self.goal == "cycle" and not run.cycle):
            return None
        return (0, 0) if run.cycle else (1, -len(run))

    def evidence(self, game: Game) -> Prices | Run | None:
        if self.goal in ("longest-path", "cycle"):
            return self.longest_run(Question(game, self.concept, self.shortcuts))
        if self.goal == "no-equilibrium":
            return None
        return prices(game, self.concept, shortcuts=self.shortcuts)

    def longest_run(self, question: Question) -> Run | None:
        return ImprovingPaths(question, self.where, self.best_response).longest()
