"""An implication in which one concept's numeric argument is left open, judged on single partitions."""

import inspect
import random
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import groupby, islice
from math import ceil, floor

import attrs

from sbcgame import clock
from sbcgame.analysis.partitions import partitions
from sbcgame.errors import InputError, NotProvable, OutOfTime
from sbcgame.exact import Number, to_text
from sbcgame.families.hunted import HuntedGames
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.games.game import Game
from sbcgame.partition import Partition
from sbcgame.parts import Concept
from sbcgame.proofs.prover import Prover, is_stable
from sbcgame.proofs.rationals import Edge, edge_of

Case = tuple[Game, Partition]
Ends = tuple[Number | None, Number | None]

NEARBY = Fraction(1, 10**9)
"""The distance at which a value stands in for those just beside an edge."""

# Monotonicity is tested at the usual values. The far ones only bound the search.
_USUAL_WHOLE = (0, 1, 2, 3, 4, 5, 6, 8, 16)
_USUAL_FRACTIONS = tuple(Fraction(eighths, 8) for eighths in (1, 2, 4, 6, 10, 12))
_FAR_WHOLE = (-1024, -1, 64, 1024)
_FAR_FRACTIONS = (-(2**20), 2**20)
# More samples catch more concepts that are not monotone, and each is judged at about twenty values.
_SAMPLED_GAMES = 6
_SAMPLED_PARTITIONS = 8
_MOST_SAMPLED_PLAYERS = 6
_LOOKED_AT = 200


def open_parameter(concept: Concept) -> inspect.Parameter | None:
    """The first parameter of the concept's function that has not been given a number."""
    parameters = inspect.signature(concept.function).parameters.values()
    positional = [
        each for each in parameters if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)
    ]
    return next(iter(positional[2 + len(concept.arguments) :]), None)


def sampled_cases(games: Iterable[Game] | SymbolicGames) -> list[Case]:
    """A few partitions of a few small games among these."""
    within = games.within if isinstance(games, HuntedGames) else games
    found: list[Game] = []
    if isinstance(within, SymbolicGames):
        # Four players allow most kinds of move. A hunt may have games that no proof can follow.
        players = max(within.min_players, min(within.max_players, 4))
        with suppress(NotProvable):
            for space in (
                islice(Prover(within, ()).spaces(players), 1) if players <= _MOST_SAMPLED_PLAYERS else ()
            ):
                found = [space.game_at(point) for point in space.samples(0, _SAMPLED_GAMES)]
    else:
        first = (game for game in islice(within, _LOOKED_AT) if isinstance(game, Game))
        found = [game for game in first if game.player_count <= _MOST_SAMPLED_PLAYERS][-_SAMPLED_GAMES:]
    rng = random.Random(0)
    cases = []
    for game in found:
        allowed = list(partitions(game))
        cases += [(game, each) for each in rng.sample(allowed, min(len(allowed), _SAMPLED_PARTITIONS))]
    return cases


class OpenImplication:
    """`premise => conclusion` as a function of the open argument.

    After `survey`, `values` are some that the concept accepts, in rising order, from one end of its range to
    the other, and `usual_values` are those that are not far out. `direction` is 1 once a partition shows
    that larger values help the implication, -1 if smaller ones do, and 0 until then. `tested` counts the
    partitions on which monotonicity was tested. `has_gap` says that the concept accepts values beyond its
    range too, as `1 / e` does below 0.
    """

    def __init__(self, premise: Concept, conclusion: Concept, whole: bool | None, between: Ends) -> None:
        parameters = [open_parameter(premise), open_parameter(conclusion)]
        found = [parameter for parameter in parameters if parameter is not None]
        if not found:
            raise InputError(
                f"neither {premise.name} nor {conclusion.name} has an open argument; "
                "name one of them without its number, as in factor-core"
            )
        if len(found) == 2:
            raise InputError(
                f"both {premise.name} and {conclusion.name} have an open argument; "
                f"give one of them its number, as in {premise.name}{',' if premise.arguments else ':'}2"
            )
        self.premise = premise
        self.conclusion = conclusion
        self.parameter = found[0]
        self.premise_is_open = parameters[0] is not None
        self.concept = premise if self.premise_is_open else conclusion
        self.whole = self.parameter.annotation in (int, "int") if whole is None else whole
        self.between = between
        self.values: list[Number] = []
        self.has_gap = False
        self.direction = 0
        self.likely_direction = 1
        self.tested = 0
        self._may_be_whole = whole is None
        self.usual_values: list[Number] = []
        self._cases: Sequence[Case] = ()
        self._shown_by = ""
        self._limits: dict[int, Edge] = {}

    def at(self, value: Number) -> Concept:
        return self.concept.using(*self.concept.arguments, value)

    def pair(self, varied: Concept) -> tuple[Concept, Concept]:
        """The premise and the conclusion, with `varied` in the open place."""
        fixed = self.conclusion if self.premise_is_open else self.premise
        if varied.name == fixed.name:  # as in k-core:2 => k-core, and a comparison goes by names
            varied = attrs.evolve(varied, name=f"{varied.name}'")
        return (varied, fixed) if self.premise_is_open else (fixed, varied)

    def refutes(self, case: Case, value: Number) -> bool:
        """By the plain definitions."""
        clock.tick()
        game, partition = case
        premise, conclusion = self.pair(self.at(value))
        return is_stable(game, premise, partition) and not is_stable(game, conclusion, partition)

    def limit(self, direction: int) -> Edge | None:
        """The values times `direction` that are too low to be accepted; None if none is known to be."""
        return self._limits.get(direction)

    # The values that the concept accepts

    def survey(self, cases: Sequence[Case]) -> None:
        """Find the concept's range and its likely direction, and test monotonicity on these partitions."""
        self._cases = cases
        for game, _ in cases[:1]:
            game.require(self.premise)
            game.require(self.conclusion)
        if self._may_be_whole and not self.whole:
            self.whole = self._refuses_fractions()
        self._find_range()
        for case in cases:
            self.test_monotonicity(case)
        votes = self._votes(self.usual_values)
        if not votes and not self.direction and self.between != (None, None):
            # Nothing changes within a narrow range, so the values around it say which way the concept goes.
            votes = self._votes([value for value in _USUAL_WHOLE if self._failure(value) is None])
        # A weaker conclusion helps an implication, and so does a stronger premise.
        self.likely_direction = self.direction or (1 if (votes >= 0) != self.premise_is_open else -1)

    def _votes(self, values: Sequence[Number]) -> int:
        """How many more sampled partitions are stable at the last of these values than at the first."""
        if not values:
            return 0
        lowest = self.at(values[0])
        highest = self.at(values[-1])
        return sum(
            is_stable(game, highest, each) - is_stable(game, lowest, each) for game, each in self._cases
        )

    def _refusal(self, value: Number) -> Exception | None:
        """Why the value is not examined: it is not in `between`, or the concept does not take it."""
        low, high = self.between
        if (low is not None and value < low) or (high is not None and value > high):
            return InputError(f"no {self.parameter.name} that {self.concept.name} accepts lies in between=")
        return self._failure(value)

    def _failure(self, value: Number) -> Exception | None:
        """Why the concept does not take the value: by its `check_arguments`, or by failing in a sample."""
        try:
            concept = self.at(value)
            for game, partition in self._cases:
                is_stable(game, concept, partition)
        except OutOfTime:
            raise
        except Exception as error:
            return error
        return None

    def _refuses_fractions(self) -> bool:
        """Whether it accepts two whole numbers in a row, and not the value halfway between them."""
        for value in _USUAL_WHOLE[1:]:
            if self._refusal(value) is None and self._refusal(value + 1) is None:
                return self._refusal(value + Fraction(1, 2)) is not None
        return False

    def _find_range(self) -> None:
        """The range is the run of accepted values around the default, so it has no gaps among those tried."""
        default = self.parameter.default if isinstance(self.parameter.default, int | Fraction) else 1
        usual: set[Number] = {default, *_USUAL_WHOLE, *(end for end in self.between if end is not None)}
        far: set[Number] = set(_FAR_WHOLE)
        low, high = self.between
        # A refused value beyond each given end makes that end a limit, however far out it is.
        if low is not None:
            far.add(floor(low) - 1)
        if high is not None:
            far.add(ceil(high) + 1)
        if self.whole:
            usual = {value for value in usual if Fraction(value).denominator == 1}
        else:
            usual.update(_USUAL_FRACTIONS)
            far.update(_FAR_FRACTIONS)
        refusals = {value: self._refusal(value) for value in sorted(usual | far)}
        accepted = [value for value, refusal in refusals.items() if refusal is None]
        if not accepted:
            raise refusals.get(default) or InputError(f"{self.concept.name} accepts no value that was tried")
        start = min(accepted, key=lambda value: abs(Fraction(value - default)))
        run = {start}
        self._limits = {}
        for direction in (1, -1):
            outward = sorted(
                (v for v in refusals if (v - start) * direction < 0), key=lambda v: abs(Fraction(v - start))
            )
            inside = start
            for value in outward:
                if refusals[value] is not None:
                    last = self._find_limit(direction, value, inside)
                    run.add(last)
                    usual.add(last)
                    break
                inside = value
                run.add(value)
        self.values = sorted(run)
        self.has_gap = not run.issuperset(accepted)
        self.usual_values = [value for value in self.values if value in usual] or self.values

    def _find_limit(self, direction: int, refused: Number, accepted: Number) -> Number:
        """Note where the range ends between the two, and return the last value within it, or one near it."""

        def is_refused(oriented: Number) -> bool:
            return self._refusal(oriented * direction) is not None

        edge = edge_of(is_refused, refused * direction, accepted * direction, self.whole)
        self._limits[direction] = edge
        return (edge.at + NEARBY if edge.inclusive else edge.at) * direction

    # Monotonicity

    def test_monotonicity(self, case: Case, further: Iterable[Number] = ()) -> None:
        """Raise `InputError` unless the case refutes on just one side of some value, and on the same side as
        all cases before. It is judged at the usual values and at the `further` ones."""
        self.tested += 1
        values = sorted({*self.usual_values, *further})
        runs = [(refuted, next(run)) for refuted, run in groupby(values, lambda v: self.refutes(case, v))]
        if len(runs) < 2:
            return
        game, partition = case
        verdicts = (
            f"{'refutes' if refuted else 'keeps'} it at {to_text(value)}" for refuted, value in runs[:3]
        )
        shown = f"the partition {partition} of {game!r} {', '.join(verdicts)}"
        direction = 1 if runs[0][0] else -1
        if len(runs) > 2:
            raise self.not_monotone(shown)
        if direction == -self.direction:
            raise self.not_monotone(f"{shown}, while {self._shown_by}")
        if not self.direction:
            self.direction = direction
            self._shown_by = shown

    def not_monotone(self, evidence: str) -> InputError:
        return InputError(
            f"{self.premise.name} => {self.conclusion.name} is not monotone in {self.parameter.name}: "
            f"{evidence}; keep to a range in which it is, with between= or --at-least and --at-most"
        )
