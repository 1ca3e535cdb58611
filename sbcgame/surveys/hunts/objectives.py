"""What a hunt is after: how near a game comes to it, and whether the definitions confirm a find."""

import random
from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from itertools import islice, permutations
from math import exp, inf, log
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Protocol, TypeAlias, cast

import attrs

from sbcgame import clock
from sbcgame.analysis.exhaustive.allowed_coalitions import is_additive
from sbcgame.analysis.partitions import partitions
from sbcgame.analysis.question import Question
from sbcgame.engine.when_to_compile import engine_for
from sbcgame.exact import Sympy, from_sympy, to_text
from sbcgame.games.game import Game
from sbcgame.games.symmetry import Symmetry
from sbcgame.partition import Partition
from sbcgame.parts import Concept, Filter
from sbcgame.planner.listing import equilibria, representatives
from sbcgame.registry import current_registry
from sbcgame.results.answers import Outcome, Prices, Run
from sbcgame.results.finding import price_shown
from sbcgame.surveys.hunts.pricing import energy_of, one_price, score_of
from sbcgame.surveys.hunts.walks import longest_walk
from sbcgame.surveys.sweeps.searching import SearchProbe

if TYPE_CHECKING:
    from sbcgame.engine.engine import Engine

Score: TypeAlias = Any
"""Exact, and lower is further towards the goal."""

FEW_PLAYERS = 12
"""With more, the definitions take longer to confirm a price than the hunt took to find it."""

_FEWEST_COMPILED_PLAYERS = 5
_SECONDS_FOR_A_PRICE = 0.5  # of a larger game, under a time limit. More settles more, and tries fewer games.
# Counting more equilibria tells two games apart sooner, and makes each dearer. So does testing more.
_MOST_COUNTED = 100_000
_MOST_COUNTED_PLAINLY = 200
_EQUILIBRIA_LISTED = 200
_EQUILIBRIA_TESTED = 16


class Verdict(NamedTuple):
    """What an objective makes of one game: its `energy`, lower being nearer the goal, and its `finds`.

    The energy only steers the hunt, so a float will do. `evidence` gets the `witness` back. `cut_off` says
    that time ended before the game's price was settled. A find is then only a bound.
    """

    energy: float
    finds: Mapping[Hashable, Score] = {}
    witness: object = None
    cut_off: bool = False


class Find(NamedTuple):
    """A game that the definitions have confirmed, with its score and what shows it, such as its prices."""

    score: Score
    game: Game
    evidence: object


class Objective(Protocol):
    """What the annealing needs to know about a goal. The four classes below implement it."""

    @property
    def temperature(self) -> float:
        """The rise in energy that a run accepts on average. A higher one roams more and descends less."""

    @property
    def steps(self) -> int:
        """The most steps of one run."""

    @property
    def wanted(self) -> frozenset[Hashable] | None:
        """The finds with which the hunt ends; None if a find can always be bettered."""

    def judge(self, game: Game, ceiling: float) -> Verdict:
        """The game's energy and its finds. An energy above `ceiling` need not be exact."""

    def evidence(self, game: Game, key: Hashable, score: Score, witness: object) -> object:
        """What shows the find `key`, from the definitions alone. False if they do not bear it out."""

    def progress(self, finds: Mapping[Hashable, Find]) -> str:
        """What has been found so far, for the line of progress."""


def _engine(question: Question) -> "Engine | None":
    """The compiled engine, or None if the game is tiny, a shortcut lists its equilibria, or none applies.

    Unlike a single question, a hunt repays the engine's start.
    """
    game = question.game
    if game.player_count < _FEWEST_COMPILED_PLAYERS:
        return None
    if current_registry().shortcut("equilibria", game, question.concept):
        return None
    return engine_for(game, question)


@attrs.frozen
class NoEquilibrium:
    """Seeks a game without an equilibrium. The energy is log(1 + the number of equilibria)."""

    temperature: ClassVar[float] = 0.15
    steps: ClassVar[int] = 1500
    wanted: ClassVar[frozenset[Hashable]] = frozenset(["no-equilibrium"])

    probe: SearchProbe

    def judge(self, game: Game, ceiling: float) -> Verdict:
        question = Question.about(game, self.probe.concept, self.probe.shortcuts)
        # Counting may stop as soon as the energy is above the ceiling.
        most = int(exp(min(ceiling, log(_MOST_COUNTED)))) + 1
        engine = _engine(question)
        if engine:
            count = min(most, engine.count(most))
        else:
            stable = equilibria(game, question.concept, shortcuts=question.shortcuts)
            count = sum(1 for _ in islice(stable, min(most, _MOST_COUNTED_PLAINLY)))
        if not count and next(partitions(game), None) is None:  # that is no game to speak of
            return Verdict(inf)
        return Verdict(log(1 + count), {} if count else {self.probe.goal: 0})

    def evidence(self, game: Game, key: Hashable, score: Score, witness: object) -> object:
        return None if key in attrs.evolve(self.probe, shortcuts=False)(game) else False

    def progress(self, finds: Mapping[Hashable, Find]) -> str:
        return "one has no equilibrium" if finds else "each has an equilibrium"


class _Witness(NamedTuple):
    """An `Outcome` without its game."""

    partition: Partition
    welfare: Sympy
    bound: Sympy | None


@attrs.frozen
class WorstPrice:
    """Seeks the worst price of anarchy or stability. A score is the price, or for a cost its negative.

    Beyond `FEW_PLAYERS` the definitions cannot confirm a price. They confirm the two partitions behind it.
    """

    temperature: ClassVar[float] = 0.01
    steps: ClassVar[int] = 1500
    wanted: ClassVar[None] = None

    probe: SearchProbe

    def judge(self, game: Game, ceiling: float) -> Verdict:
        if game.player_count > FEW_PLAYERS:
            return self._witnessed_verdict(game)
        score = self._exact_score(game)
        if score is None:
            clock.tick()  # a price that the end of the hunt has cut off is not undefined
            return Verdict(inf)
        return Verdict(energy_of(score), {self.probe.goal: score})

    def _exact_score(self, game: Game) -> Score:
        """The score of a small game, or None if its price is undefined.

        Where the welfare adds up over coalitions, two engines give it: one over the equilibria, and a `free`
        one over all partitions. Otherwise the probe of a sweep does.
        """
        goal = self.probe.goal
        cost = game.welfare_function.cost
        engine = is_additive(game) and _engine(Question.about(game, self.probe.concept, self.probe.shortcuts))
        free = engine and engine.adds_up and engine_for(game, None)
        if not (engine and free and free.adds_up):
            return self.probe(game).get(goal, (None,))[0]
        extreme = engine.extreme(rising=(goal == "stability") != cost)
        top = free.extreme(rising=not cost)
        if extreme is None or top is None or top <= 0:
            return None
        return score_of(game, Fraction(extreme) / top)

    def _witnessed_verdict(self, game: Game) -> Verdict:
        """The verdict on a large game, with the optimum and the equilibrium as its witness.

        Under a time limit the price may be a mere bound.
        """
        probe = self.probe
        seconds = None if clock.remaining() == inf else _SECONDS_FOR_A_PRICE
        found = one_price(probe.goal, probe.concept, game, probe.shortcuts, seconds)
        clock.tick()
        outcomes = filter(None, [found.optimum, found.worst, found.best])
        witnesses = [_Witness(each.partition, each.welfare, each.bound) for each in outcomes]
        low, high = found.anarchy_range if probe.goal == "anarchy" else found.stability_range
        cut_off = not found.undefined and (low is None or low != high)
        score = score_of(game, price_shown(found, probe.goal))
        if score is None:
            return Verdict(inf, cut_off=cut_off)
        return Verdict(energy_of(score), {probe.goal: score}, witnesses, cut_off)

    def evidence(self, game: Game, key: Hashable, score: Score, witness: Any) -> object:
        if witness is not None:
            return self._checked(game, *witness)
        found = attrs.evolve(self.probe, shortcuts=False).evidence(game)
        if isinstance(found, Prices) and score_of(game, getattr(found, self.probe.goal)) == score:
            return found
        return False

    def _checked(self, game: Game, optimal: _Witness, stable: _Witness) -> Prices | bool:
        """The prices that two witnesses show. False if one is forbidden, misvalued or unstable."""
        concept = self.probe.concept
        for partition, welfare, _ in optimal, stable:
            if game.forbidden(partition):
                return False
            if game.welfare_value(partition, shortcuts=False) != from_sympy(welfare):
                return False
        if Question.about(game, concept, self.probe.shortcuts).first_fault(stable.partition) is not None:
            return False
        top = Outcome(game, "optimum", None, *optimal)
        if self.probe.goal == "anarchy":
            return Prices(concept.name, top, Outcome(game, "worst", concept.name, *stable), None, True)
        return Prices(concept.name, top, None, Outcome(game, "best", concept.name, *stable), True)

    def progress(self, finds: Mapping[Hashable, Find]) -> str:
        prices = [price_shown(cast(Prices, find.evidence), self.probe.goal) for find in finds.values()]
        return f"the worst price is {to_text(prices[0])}" if prices else "none has a price"


@attrs.frozen
class LongPath:
    """Seeks a cycle, or a longest path, of improving moves.

    A cycle scores (0, 0), and a path (1, -length), so a cycle beats every path. A partial search will do for
    a cycle, but not for a longest path.
    """

    temperature: ClassVar[float] = 0.5
    steps: ClassVar[int] = 200

    probe: SearchProbe

    @property
    def wanted(self) -> frozenset[Hashable] | None:
        return frozenset(["cycle"]) if self.probe.goal == "cycle" else None

    def _run(self, game: Game, shortcuts: bool) -> Any:
        """The game's cycle or longest run of improving moves, or None if it has no start."""
        probe = self.probe
        question = Question.about(game, probe.concept, shortcuts)
        if probe.goal == "cycle":
            return longest_walk(question, probe.where, probe.best_response)
        return probe.longest_run(question)

    def judge(self, game: Game, ceiling: float) -> Verdict:
        run = self._run(game, self.probe.shortcuts)
        if run is None:
            return Verdict(inf)
        if run.cycle:
            return Verdict(-inf, {self.probe.goal: (0, 0)})
        return Verdict(-len(run), {} if self.wanted else {self.probe.goal: (1, -len(run))})

    def evidence(self, game: Game, key: Hashable, score: Score, witness: object) -> object:
        run = self._run(game, shortcuts=False)
        if run is None:
            return False
        confirmed_score = (0, 0) if run.cycle else (1, -len(run))
        return run if score == confirmed_score else False

    def progress(self, finds: Mapping[Hashable, Find]) -> str:
        runs = [cast(Run, find.evidence) for find in finds.values()]
        return f"a path has {len(runs[0])} steps" if runs else "no cycle"


@attrs.frozen
class Counterexamples:
    """Seeks partitions that tell concepts apart. Nothing says how near a game is, so it walks at random.

    A find (a, b) is a partition that is stable under `concepts[a]` and not under `concepts[b]`. A find (a, a)
    is one that is stable under `concepts[a]` at all.
    """

    temperature: ClassVar[float] = 1.0
    steps: ClassVar[int] = 30

    concepts: tuple[Concept, ...]
    where: Filter | None
    shortcuts: bool

    @property
    def wanted(self) -> frozenset[Hashable]:
        return frozenset(permutations(range(len(self.concepts)), 2))

    def _witnesses(self, game: Game) -> Iterator[tuple[tuple[int, int], Partition]]:
        """Each find (a, b) with its partition, from a fixed sample of every concept's equilibria."""
        questions = [Question.about(game, concept, self.shortcuts) for concept in self.concepts]
        if self.where:
            game.require(self.where)
        for a, premise in enumerate(questions):
            # The order is to be the same in every process, whatever questions came before.
            engine = _engine(premise)
            no_symmetry = Symmetry(game.players)
            stable = engine.equilibria() if engine else representatives(premise, no_symmetry)
            admitted = (each for each in stable if not self.where or self.where(game, each))
            listed = list(islice(admitted, _EQUILIBRIA_LISTED))
            for partition in random.Random(0).sample(listed, min(len(listed), _EQUILIBRIA_TESTED)):
                for b, conclusion in enumerate(questions):
                    if a == b or conclusion.first_fault(partition) is not None:
                        yield (a, b), partition

    def judge(self, game: Game, ceiling: float) -> Verdict:
        return Verdict(0, {pair: 0 for pair, _ in self._witnesses(game)})

    def evidence(self, game: Game, key: Any, score: Score, witness: object) -> object:
        partition = next((each for pair, each in self._witnesses(game) if pair == key), None)
        if partition is None or game.forbidden(partition):
            return False
        holds = [Question(game, self.concepts[at], False).holds_by_definition(partition) for at in key]
        # The premise must hold, and the conclusion fail unless it is the premise itself.
        return partition if holds == [True, key[0] == key[1]] else False

    def progress(self, finds: Mapping[Hashable, Find]) -> str:
        return f"{len(self.wanted & finds.keys())} of {len(self.wanted)} implications are refuted"
