"""Choosing small whole weights for features, so that the sum rises with each move that has been seen."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from math import gcd, lcm

from sbcgame import exact
from sbcgame.clock import tick
from sbcgame.errors import PluginError, excerpt
from sbcgame.games.game import Game
from sbcgame.partition import Coalition
from sbcgame.parts import Feature
from sbcgame.proofs.potentials.candidates import Weights, groups_in
from sbcgame.proofs.potentials.formulas import changes
from sbcgame.results.answers import Step
from sbcgame.symbolic.formulas.logic import FALSE, Formula, Logic
from sbcgame.symbolic.formulas.solver import Solver, Undecided

_Column = tuple[int, bool]
"""The position of a feature, and whether it is multiplied by the number of players."""

# Large weights that do not grow with the players tend to fit only the sizes that were sampled.
_LARGEST_PLAIN_WEIGHT = 2
_LARGEST_WEIGHT = 10_000


class Fitting:
    """A linear program with an unknown weight for each feature, and a demand for each move that is added."""

    def __init__(self, features: Sequence[Feature]) -> None:
        self._features = features
        # An ordered set of demands: a number of players, and what a move adds at each feature's position.
        self._rows: dict[tuple[int, tuple[tuple[int, Fraction], ...]], None] = {}
        self._values: dict[tuple[int, Game, Coalition], Fraction] = {}

    def add(self, step: Step) -> None:
        """Demand that the move raises the sum: note what it adds to each feature, and to each size."""
        tick()
        game = step.deviation.game
        gains: dict[int, Fraction] = {}
        gone, new = changes(step.deviation.origin, step.result)
        for at, feature in enumerate(self._features):
            counts = Counter(groups_in(new, feature.pairs))
            counts.subtract(groups_in(gone, feature.pairs))
            gains[at] = Fraction(
                sum(count * self._value(at, game, g) for g, count in counts.items() if count)
            )
        sizes = Counter(map(len, new))
        sizes.subtract(map(len, gone))
        gains |= {len(self._features) + size - 1: Fraction(count) for size, count in sizes.items()}
        self._rows[game.player_count, tuple(sorted(each for each in gains.items() if each[1]))] = None

    def _value(self, at: int, game: Game, group: Coalition) -> Fraction:
        """The feature at this position, for one coalition or pair. Raises `PluginError` unless it is
        rational.
        """
        if (at, game, group) not in self._values:
            source = f"the feature {self._features[at].name}"
            found = exact.welfare(self._features[at](game, group), source)
            if not isinstance(found, int | Fraction):
                raise PluginError(f"{source} must give a rational number, not {excerpt(found)}")
            self._values[at, game, group] = Fraction(found)
        return self._values[at, game, group]

    def _columns(self, sizes: bool, times_players: bool) -> list[_Column]:
        """The weights to solve for: one for each feature that some move changes.

        `sizes` admits the counts of coalitions by size too. `times_players` adds for each a second weight,
        which is multiplied by the number of players.
        """
        used = sorted({at for _, gains in self._rows for at, _ in gains if sizes or at < len(self._features)})
        columns = [(at, False) for at in used]
        if times_players:
            columns += [(at, True) for at in used]
        return columns

    def is_possible(self) -> bool:
        """Whether any weights make every added move raise the sum. False also if the solver cannot tell."""
        solver, demands = self._program(self._columns(True, True))
        with suppress(Undecided):
            return demands != FALSE and solver.point([demands]) is not None
        return False

    def simplest(self) -> Weights | None:
        """Small whole weights with which every added move raises the sum; None if none are found.

        Constant weights are tried first, then weights that grow with the players, and then also the sizes.
        """
        for sizes, times_players in (False, False), (False, True), (True, True):
            columns = self._columns(sizes, times_players)
            solver, demands = self._program(columns)
            if not columns or demands == FALSE or not solver.possible([demands]):
                continue
            largest = _LARGEST_WEIGHT if times_players else _LARGEST_PLAIN_WEIGHT
            point = solver.smallest_whole_point([demands], largest)
            if point:
                chosen = dict(zip(columns, map(int, point), strict=False))
                weights = [(at, chosen[at, False], chosen.get((at, True), 0)) for at, n in columns if not n]
                return tuple(each for each in weights if any(each[1:]))
        return None

    def _program(self, columns: list[_Column]) -> tuple[Solver, Formula]:
        """A solver with an unknown for each column, and the formula that every added move raises the sum."""
        logic = Logic()
        solver = Solver(logic)
        demands = []
        unknowns = {column: solver.declare() for column in columns}
        for column in (column for column in columns if column[1]):
            # A twin makes the weight count twice, so that n appears only where it is needed.
            pair = (unknowns[column],), (solver.declare(),)
            demands += [-logic.positive(tuple(zip(pair, (sign, -sign), strict=True))) for sign in (1, -1)]
        for players, gains in self._rows:
            scale = lcm(*(gain.denominator for _, gain in gains))
            terms = sorted(
                ((unknowns[at, times],), int(gain * scale) * (players if times else 1))
                for at, gain in gains
                for times in (False, True)
                if (at, times) in unknowns
            )
            divisor = gcd(*(factor for _, factor in terms))
            demands.append(logic.positive(tuple((unknown, factor // divisor) for unknown, factor in terms)))
        return solver, logic.all(demands)
