"""What a hunt is after: how near a game comes to it, and whether the definitions confirm a find."""

import random
from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from itertools import islice, permutations
from math import exp, inf, log
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Protocol, TypeAlias, cast

import attrs

from sbcgame.analysis.exhaustive.allowed_coalitions import is_additive
from sbcgame.analysis.partitions import partitions
from sbcgame.analysis.question import Question
from sbcgame.engine.when_to_compile import engine_for
from sbcgame.exact import from_sympy, to_text
from sbcgame.games.game import Game
from sbcgame.games.symmetry import Symmetry
from sbcgame.partition import Partition
from sbcgame.parts import Concept, Filter
from sbcgame.planner.listing import equilibria, representatives
from sbcgame.registry import current_registry
from sbcgame.results.answers import Prices, Run
from sbcgame.surveys.hunts.walks import longest_walk
from sbcgame.surveys.sweeps.searching import SearchProbe

if TYPE_CHECKING:
    from sbcgame.engine.engine import Engine

Score: TypeAlias = Any
"""Exact, and lower is further towards the goal."""

_FEWEST_COMPILED_PLAYERS, _MOST_COUNTED, _MOST_COUNTED_PLAINLY = 5, 100_000, 200
_EQUILIBRIA_LISTED, _EQUILIBRIA_TESTED = 200, 16


class Verdict(NamedTuple):
    """The `energy` only steers the hunt, so a float will do."""

    energy: float
    finds: Mapping[Hashable, Score] = {}


class Find(NamedTuple):
    score: Score
    game: Game
    evidence: object


class Objective(Protocol):
    @property
    def temperature(self) -> float: ...
    @property
    def steps(self) -> int:
        """Of one run."""

    @property
    def wanted(self) -> frozenset[Hashable] | None:
        """The finds with which the hunt ends; None if a find can always be bettered."""

    def judge(self, game: Game, ceiling: float) -> Verdict:
        """An energy above `ceiling` need not be exact."""

    def evidence(self, game: Game, key: Hashable, score: Score) -> object:
        """From the definitions alone. False if they do not bear the find out."""

    def progress(self, finds: Mapping[Hashable, Find]) -> str: ...


def _engine(question: Question) -> "Engine | None":
    """A hunt repays its start, unless the games are tiny or a shortcut lists their equilibria."""
    game = question.game
    if game.player_count < _FEWEST_COMPILED_PLAYERS:
        return None
    return (
        None
        if current_registry().shortcut("equilibria", game, question.concept)
        else engine_for(game, question)
    )


@attrs.frozen
class NoEquilibrium:
    temperature: ClassVar[float] = 0.15
    steps: ClassVar[int] = 1500
    wanted: ClassVar[frozenset[Hashable]] = frozenset(["no-equilibrium"])

    probe: SearchProbe

    def judge(self, game: Game, ceiling: float) -> Verdict:
        question = Question.about(game, self.probe.concept, self.probe.shortcuts)
        most = int(exp(min(ceiling, log(_MOST_COUNTED)))) + 1
        if engine := _engine(question):
            count = min(most, engine.count(most))
        else:
            stable = equilibria(game, question.concept, shortcuts=question.shortcuts)
            count = sum(1 for _ in islice(stable, min(most, _MOST_COUNTED_PLAINLY)))
        if not count and next(partitions(game), None) is None:  # that is no game to speak of
            return Verdict(inf)
        return Verdict(log(1 + count), {} if count else {self.probe.goal: 0})

    def evidence(self, game: Game, key: Hashable, score: Score) -> object:
        return None if key in attrs.evolve(self.probe, shortcuts=False)(game) else False

    def progress(self, finds: Mapping[Hashable, Find]) -> str:
        return "one has no equilibrium" if finds else "each has an equilibrium"


@attrs.frozen
class WorstPrice:
    temperature: ClassVar[float] = 0.01
    steps: ClassVar[int] = 1500
    wanted: ClassVar[None] = None

    probe: SearchProbe

    def _score(self, game: Game) -> Score:
        goal, cost = self.probe.goal, game.welfare_function.cost
        engine = is_additive(game) and _engine(Question.about(game, self.probe.concept, self.probe.shortcuts))
        free = engine and engine.adds_up and engine_for(game, None)
        if not (engine and free and free.adds_up):
            return self.probe(game).get(goal, (None,))[0]
        extreme, top = engine.extreme(rising=(goal == "stability") != cost), free.extreme(rising=not cost)
        if extreme is None or top is None or top <= 0:
            return None
        return Fraction(-extreme if cost else extreme) / top

    def judge(self, game: Game, ceiling: float) -> Verdict:
        if (score := self._score(game)) is None:
            return Verdict(inf)
        bounded = max(-1000, min(score, 1000))
        return Verdict(float(bounded) if isinstance(bounded, int | Fraction) else 0, {self.probe.goal: score})

    def evidence(self, game: Game, key: Hashable, score: Score) -> object:
        found = attrs.evolve(self.probe, shortcuts=False).evidence(game)
        price = from_sympy(getattr(found, self.probe.goal)) if isinstance(found, Prices) else None
        return price is not None and (-price if game.welfare_function.cost else price) == score and found

    def progress(self, finds: Mapping[Hashable, Find]) -> str:
        prices = [getattr(find.evidence, self.probe.goal) for find in finds.values()]
        return f"the worst price is {to_text(prices[0])}" if prices else "none has a price"


@attrs.frozen
class LongPath:
    """A cycle is the longest of all. A partial search will do for it, but not for a longest path."""

    temperature: ClassVar[float] = 0.5
    steps: ClassVar[int] = 200

    probe: SearchProbe

    @property
    def wanted(self) -> frozenset[Hashable] | None:
        return frozenset(["cycle"]) if self.probe.goal == "cycle" else None

    def _run(self, game: Game, shortcuts: bool) -> Any:
        probe, question = self.probe, Question.about(game, self.probe.concept, shortcuts)
        if probe.goal == "cycle":
            return longest_walk(question, probe.where, probe.best_response)
        return probe.longest_run(question)

    def judge(self, game: Game, ceiling: float) -> Verdict:
        if (run := self._run(game, self.probe.shortcuts)) is None:
            return Verdict(inf)
        if run.cycle:
            return Verdict(-inf, {self.probe.goal: (0, 0)})
        return Verdict(-len(run), {} if self.wanted else {self.probe.goal: (1, -len(run))})

    def evidence(self, game: Game, key: Hashable, score: Score) -> object:
        run = self._run(game, shortcuts=False)
        return run if run is not None and score == ((0, 0) if run.cycle else (1, -len(run))) else False

    def progress(self, finds: Mapping[Hashable, Find]) -> str:
        runs = [cast(Run, find.evidence) for find in finds.values()]
        return f"a path has {len(runs[0])} steps" if runs else "no cycle"


@attrs.frozen
class Counterexamples:
    """A find (a, b) is a partition that is stable under the one concept and not under the other; (a, a) is
    one that is stable at all. Nothing says how near a game is to these, so this hunt walks at random."""

    temperature: ClassVar[float] = 1.0
    steps: ClassVar[int] = 30

    concepts: tuple[Concept, ...]
    where: Filter | None
    shortcuts: bool

    @property
    def wanted(self) -> frozenset[Hashable]:
        return frozenset(permutations(range(len(self.concepts)), 2))

    def _witnesses(self, game: Game) -> Iterator[tuple[tuple[int, int], Partition]]:
        questions = [Question.about(game, concept, self.shortcuts) for concept in self.concepts]
        if self.where:
            game.require(self.where)
        for a, premise in enumerate(questions):
            # The order is to be the same in every process, whatever questions came before.
            engine, none = _engine(premise), Symmetry(game.players)
            stable = engine.equilibria(none) if engine else representatives(premise, none)
            listed = list(
                islice((p for p in stable if not self.where or self.where(game, p)), _EQUILIBRIA_LISTED)
            )
            for partition in random.Random(0).sample(listed, min(len(listed), _EQUILIBRIA_TESTED)):
                for b, conclusion in enumerate(questions):
                    if a == b or conclusion.first_fault(partition) is not None:
                        yield (a, b), partition

    def judge(self, game: Game, ceiling: float) -> Verdict:
        return Verdict(0, {pair: 0 for pair, _ in self._witnesses(game)})

    def evidence(self, game: Game, key: Any, score: Score) -> object:
        partition = next((each for pair, each in self._witnesses(game) if pair == key), None)
        if partition is None or game.forbidden(partition):
            return False
        holds = [Question(game, self.concepts[at], False).holds_by_definition(partition) for at in key]
        return partition if holds == [True, key[0] == key[1]] else False

    def progress(self, finds: Mapping[Hashable, Find]) -> str:
        return f"{len(self.wanted & finds.keys())} of {len(self.wanted)} implications are refuted"
