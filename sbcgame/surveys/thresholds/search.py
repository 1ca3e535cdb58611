"""Closing in on the value from which an implication holds.

A partition that refutes the implication at one value does so up to some edge, which the plain definitions
find cheaply. The next question is asked at that edge. If it has no counterexample, the edge is the answer,
and the partition shows that no better value does. Ever better counterexamples need not come to an end, so
simple fractions between the edge and the best value that holds are asked about too, as for a worst price.

Values are *oriented* here: multiplied by the direction, so that larger ones always help the implication.
"""

from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import suppress
from fractions import Fraction
from typing import Literal

import attrs

from sbcgame import clock
from sbcgame.errors import NotProvable, OutOfTime
from sbcgame.exact import Number, to_sympy, to_text
from sbcgame.explaining import explain
from sbcgame.families.hunted import HuntedGames
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.games.game import Game
from sbcgame.parts import Concept
from sbcgame.proofs.locality import FEW_PLAYERS
from sbcgame.proofs.rationals import Edge, edge_of, simple_between
from sbcgame.results.graph import Counterexample, ImplicationGraph
from sbcgame.results.proof import OUT_OF_TIME, UNDECIDED
from sbcgame.results.tightest import End, Interval
from sbcgame.surveys.compare import compare, proved_graph_of
from sbcgame.surveys.methods import Running
from sbcgame.surveys.thresholds.argument import NEARBY, OpenImplication
from sbcgame.surveys.thresholds.every_value import with_unknown_argument

Status = Literal["holds", "refuted", "open"]

# A round asks one or two questions. More rounds narrow a range further that no simple fraction ends.
_MOST_ROUNDS = 24
# Small counterexamples often lead straight to the answer, which saves the proofs at other values.
_ROUNDS_AT_THE_EDGE_ALONE = 2
# A value that has held against so many closer counterexamples is probably the answer.
_ROUNDS_BEFORE_A_CLOSE_LOOK = 3
# Of the time left. One question must leave time for others, and a hunt always takes all that it gets.
_SHARE_OF_A_QUESTION = 0.7
_SHARE_OF_A_HUNT = 0.25
_HERE: Running = (None, 1, None, None, None)


class ThresholdSearch:
    """What it has settled outlasts a time limit.

    The implication fails within `edge`: by `example`, or for want of accepted values if that is None. It
    holds at `holds_at`, by the comparison `holding`. If `beyond` is not None, that proves it for all of the
    values between the two.
    """

    def __init__(
        self, implication: OpenImplication, games: Iterable[Game] | SymbolicGames, executor: Executor | None
    ) -> None:
        self.implication = implication
        self.games = games
        self.executor = executor
        self.direction = 0
        self.edge: Edge | None = None
        self.example: Counterexample | None = None
        self.holds_at: Number | None = None
        self.holding: ImplicationGraph | None = None
        self.beyond: ImplicationGraph | None = None
        self.is_refuted_beyond = False
        self.latest: ImplicationGraph | None = None
        self.stopped: str | None = None
        self._held: dict[Number, ImplicationGraph] = {}  # by the value itself, not oriented
        self._monotone_up_to: Number | None = None  # oriented; set if a far easier value fails again
        self._undecided: set[Number] = set()
        self._players_proved: dict[Number, int] = {}

    @property
    def is_proof(self) -> bool:
        return isinstance(self.games, SymbolicGames)

    @property
    def is_closed(self) -> bool:
        """Whether the implication holds at the edge, or as near to it as is ever asked."""
        return self.edge is not None and self.holds_at is not None and self.holds_at - self.edge.at <= NEARBY

    def run(self) -> None:
        self._find_the_direction()
        survived = 0
        for done in range(_MOST_ROUNDS):
            if self.edge is None or self.is_closed or not self._easier_values():
                break
            best = self.holds_at
            status = self._ask(self.edge.at + NEARBY if self.edge.inclusive else self.edge.at)
            if not self.is_proof and status != "refuted":
                break
            if (
                self.is_proof
                and not self.is_closed
                and (done >= _ROUNDS_AT_THE_EDGE_ALONE or status == "open")
            ):
                self._ask_further_off(closely=survived == _ROUNDS_BEFORE_A_CLOSE_LOOK)
                survived = survived + 1 if best is not None and best == self.holds_at else 0
        if self.is_closed and isinstance(self.games, SymbolicGames):
            self.stopped = None
            self._prove_just_beyond(self.games)
            with suppress(OutOfTime):
                self._test_easier_values(self.games)

    def _easier_values(self) -> list[Number]:
        """Some accepted values beyond the edge, oriented, the nearest first."""
        oriented = sorted(value * self.direction for value in self.implication.values)
        return [value for value in oriented if self.edge is None or Edge(value, True) > self.edge]

    # Which values to ask about

    def _find_the_direction(self) -> None:
        """Begin where the implication should fail. The first counterexample says which way is easier.

        Until there is one the direction is a guess, so the implication must hold at both ends of the range
        before it is taken to hold in between.
        """
        implication = self.implication
        self.direction = implication.likely_direction
        usual = sorted(value * self.direction for value in implication.usual_values)
        status = self._ask_until_settled(usual[0])
        if status == "holds" and not implication.direction:
            status = self._ask_until_settled(usual[-1])
        for harder in [value for value in reversed(self._easier_values()) if value < usual[0]]:
            if status == "holds":
                status = self._ask_until_settled(harder)
        if status == "holds" and not implication.direction:
            easiest = self._easier_values()[-1]
            if easiest > usual[-1]:
                status = self._ask_until_settled(easiest)
        if status == "holds":
            self.edge = implication.limit(self.direction)

    def _ask_until_settled(self, oriented: Number) -> Status:
        """A proof keeps its finished cases, so to ask again is to go on."""
        status = self._ask(oriented)
        while status == "open" and self.is_proof and self.stopped == OUT_OF_TIME:
            status = self._ask(oriented)
        return status

    def _ask_further_off(self, closely: bool) -> None:
        """Ask where the implication may hold: halfway to the best value known, or well beyond the edge."""
        assert self.edge is not None
        if self.holds_at is None:
            for value in self._easier_values()[:3][-1:]:
                self._ask(value)
        elif self.implication.whole:
            self._ask((self.edge.at + self.holds_at) // 2)
        elif closely:
            self._ask(self.holds_at - NEARBY)
        else:
            self._ask(simple_between(self.edge.at, self.holds_at))

    def _prove_just_beyond(self, games: SymbolicGames) -> None:
        """Where the edge itself fails, try to prove the implication for all values up to `holds_at`."""
        if self.edge is None or self.holds_at is None or not self.edge.inclusive:
            return
        if not _is_simple(self.edge.at):  # it is the value that holds which the counterexamples approach
            return
        low, high = sorted([self.edge.at * self.direction, self.holds_at * self.direction])
        extended, varied = with_unknown_argument(games, self.implication.concept, low, high)
        method = f"every value just beyond {to_text(self.edge.at * self.direction)}"
        try:
            # In this process, as a worker cannot import the model that was just made.
            graph = proved_graph_of(extended, self.implication.pair(varied), None, [(0, 1)], _HERE)
        except NotProvable as error:
            self._explain(method, f"does not apply: {error}")
            return
        status = self._status(graph)
        self._explain(method, status)
        self.is_refuted_beyond = status == "refuted"
        if status == "holds":
            self.beyond = graph

    def _test_easier_values(self, games: SymbolicGames) -> None:
        """Have the solver look for a small game against monotonicity, at a near and a far usual value.

        A failure there is an error. One at the very end of the range, which may be a senseless value such
        as a negative share, only narrows what is claimed.
        """
        assert self.holds_at is not None
        if games.min_players > FEW_PLAYERS:
            return
        small = attrs.evolve(games, max_players=min(games.max_players, FEW_PLAYERS))
        usual = sorted(value * self.direction for value in self.implication.usual_values)
        easier = [value * self.direction for value in usual if value > self.holds_at]
        for value in dict.fromkeys(easier[:1] + easier[-1:]):
            if value not in self._held:
                found = self._counterexample(self._compare(self.implication.at(value), small, 1 / 2))
                if found is not None:
                    held = to_text(self.holds_at * self.direction)
                    raise self.implication.not_monotone(
                        f"it holds at {held}, and fails at {to_text(value)} in {found}"
                    )
        last_tested = max(usual[-1], self.holds_at)
        easiest = max(value * self.direction for value in self.implication.values)
        if easiest > last_tested and easiest * self.direction not in self._held:
            graph = self._compare(self.implication.at(easiest * self.direction), small, 1 / 2)
            if self._counterexample(graph) is not None:
                self._monotone_up_to = last_tested

    # One question

    def _compare(
        self, varied: Concept, games: Iterable[Game] | SymbolicGames, share: float
    ) -> ImplicationGraph:
        clock.tick()
        pair = self.implication.pair(varied)
        seconds = None if clock.remaining() == float("inf") else clock.remaining() * share
        if isinstance(games, SymbolicGames):
            return proved_graph_of(games, pair, None, [(0, 1)], (self.executor, 1, None, None, seconds))
        return compare(pair, games, executor=self.executor, time_limit=seconds)

    @staticmethod
    def _counterexample(graph: ImplicationGraph) -> Counterexample | None:
        return next((each for each in graph.counterexamples if each.premise == graph.concepts[0]), None)

    def _status(self, graph: ImplicationGraph) -> Status:
        if self._counterexample(graph) is not None:
            return "refuted"
        if graph.proof is None:
            self.stopped = graph.stopped
            return "holds" if graph.games else "open"
        if graph.proved_up_to(*graph.concepts) == graph.proof.max_players:
            return "holds"
        self.stopped = graph.stopped or UNDECIDED
        return "open"

    def _explain(self, method: str, outcome: str) -> None:
        explain(
            f"tightest {self.implication.premise.name} => {self.implication.conclusion.name}", method, outcome
        )

    def _ask(self, oriented: Number) -> Status:
        """Compare the two concepts at one value, and keep what that shows."""
        value = oriented * self.direction
        if value in self._undecided:
            return "open"
        at = f"{self.implication.parameter.name} = {to_text(value)}"
        clock.report(at)
        share = _SHARE_OF_A_HUNT if isinstance(self.games, HuntedGames) else _SHARE_OF_A_QUESTION
        graph = self.latest = self._compare(self.implication.at(value), self.games, share)
        status = self._status(graph)
        self._explain(at, status if self.is_proof or status != "holds" else "unrefuted")
        players = graph.proved_up_to(*graph.concepts)
        self._players_proved[value] = max(players, self._players_proved.get(value, 0))
        found = self._counterexample(graph)
        if found is not None:
            with clock.lifted():  # a counterexample that was found in time is not to be lost
                self._take(found, value)
        elif status == "holds":
            self._held[value] = graph
        elif self.stopped == UNDECIDED:
            self._undecided.add(value)
        self._choose_the_best_that_holds()
        return status

    def _take(self, found: Counterexample, value: Number) -> None:
        """Move the edge as far as the counterexample at `value` reaches."""
        implication = self.implication
        case = found.game, found.partition
        implication.test_monotonicity(case, [value, *self._held])
        if not implication.direction:  # it refutes all usual values, so only a far one can show the way
            implication.test_monotonicity(case, implication.values)
        self.direction = implication.direction or self.direction

        def refutes(oriented: Number) -> bool:
            return implication.refutes(case, oriented * self.direction)

        low = value * self.direction
        for high in sorted(each * self.direction for each in {*implication.values, *self._held}):
            if high > low and not refutes(high):
                edge = edge_of(refutes, low, high, implication.whole)
                break
            low = max(low, high)
        else:
            edge = Edge(low, True)
        if self.edge is None or edge > self.edge:
            self.edge = edge
            self.example = found

    def _choose_the_best_that_holds(self) -> None:
        """A later counterexample may reach past a value that a hunt, or part of a sweep, left unrefuted."""
        self.holds_at = self.holding = None
        for value in sorted(self._held, key=lambda value: value * self.direction):
            oriented = value * self.direction
            if self.edge is None or Edge(oriented, True) > self.edge:
                self.holds_at = oriented
                self.holding = self._held[value]
                return
            if self.is_proof:
                raise self.implication.not_monotone(
                    f"it holds at {to_text(value)}, but not in {self.example}"
                )

    # The answer

    @property
    def is_exact(self) -> bool:
        if not (self.is_proof and self.is_closed) or self.edge is None:
            return False
        return self.beyond is not None or self.holds_at == self.edge.at

    @property
    def value(self) -> Number | None:
        """The answer, oriented. A range that is closed but for `NEARBY` stands for its simple end."""
        if self.edge is None or self.holds_at is None or not (self.is_proof and self.is_closed):
            return None
        if self.is_exact:
            return self.edge.at
        ends = [self.holds_at] if self.is_refuted_beyond else [self.holds_at, self.edge.at]
        return next(filter(_is_simple, ends), None)

    @property
    def within(self) -> Interval | None:
        """The values of which the answer speaks. None if it extends to all that the concept accepts."""
        implication = self.implication
        if not implication.direction:  # monotonicity says nothing beyond the values that were examined
            return Interval(End(to_sympy(implication.values[0])), End(to_sympy(implication.values[-1])))
        low = self._end_of_the_range(1)
        high = self._end_of_the_range(-1)
        easy_end = high if self.direction > 0 else low
        if easy_end is None and implication.between == (None, None) and not implication.has_gap:
            return None
        return Interval(low, high)

    def _end_of_the_range(self, direction: int) -> End | None:
        """The lower end for the direction 1, and the upper for -1. None if the range goes on."""
        if direction != self.direction and self._monotone_up_to is not None:
            return End(to_sympy(self._monotone_up_to * self.direction))
        refused = self.implication.limit(direction)
        if refused is None:
            return None
        return End(to_sympy(refused.at * direction), included=not refused.inclusive)

    @property
    def proved_up_to(self) -> int:
        """The most players for which the implication is proved at the edge."""
        return 0 if self.edge is None else self._players_proved.get(self.edge.at * self.direction, 0)


def _is_simple(value: Number) -> bool:
    """No two such fractions are `NEARBY` each other."""
    return Fraction(value).denominator ** 2 * NEARBY < 1
