"""Shares, means and extremes by number of players, gathered without keeping the rows."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from fractions import Fraction

import attrs

from sbcgame.errors import InputError, PluginError, unknown_name
from sbcgame.exact import Sympy, Value, from_sympy, to_sympy, to_text
from sbcgame.exact.extended import infinite_sign
from sbcgame.games.game import Game
from sbcgame.registry import current_registry
from sbcgame.results.readable import Readable, Table, scope_lines
from sbcgame.surveys.experiments.exports import Tabular
from sbcgame.surveys.experiments.intervals import enclosing, interval_text, student, wilson
from sbcgame.surveys.experiments.measured_values import OUT_OF_TIME, Cell, Row
from sbcgame.text import counted, listed, printable
from sbcgame.text.tables import render_table

_DIGITS = Context(prec=60, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])
_NOISE = Decimal("1e-24")  # of the mean: more than so many digits can hide of a radius
_LONGEST_EXACT = 12  # characters of a number in a table for a reader; a longer one is rounded
_LONGEST_HEADLINE = 110
_READABLE = ("concept", "measure", "players", "games", "undefined", "out of time")
_READABLE_FIGURES = ("share or mean", "95% interval", "min", "max")


@attrs.frozen(kw_only=True)
class Statistic:
    """One measure of one concept over the games of so many `players`; None stands for all games.

    Of the `games`, those that are `undefined` or `out_of_time` have no value, and the rest make the `mean`.
    For a measure that is true or false, `successes` counts the former and `mean` is their share.
    `low` and `high` are the ends of its 95% confidence interval, rounded outwards to floats.

    The `mean` is exact; of tuples, it is that of the first entry. `min_game` and `max_game` are the first
    games that have the extremes `min` and `max`.
    """

    concept: str
    measure: str
    players: int | None
    games: int
    undefined: int
    out_of_time: int
    successes: int | None
    mean: Sympy | None
    low: float | None
    high: float | None
    min: Cell
    max: Cell
    min_game: Game | None
    max_game: Game | None


def _decimal(number: Value) -> Decimal:
    if isinstance(number, int | Fraction):
        return _DIGITS.divide(number.numerator, number.denominator)
    shown = to_sympy(number)
    return Decimal(str(shown.evalf(_DIGITS.prec))) if shown.is_finite else Decimal("-Infinity")


def _first(value: Value) -> Value:
    """The first entry of a tuple, with 0 for an empty one. A number stays as it is."""
    return (*value, 0)[0] if isinstance(value, tuple) else value


def _kind_of(cell: Cell) -> type | None:
    """`bool`, `tuple` or, for a number, `Fraction`. An infinity goes with both and has no kind."""
    if infinite_sign(cell):
        return None
    if isinstance(cell, bool):
        return bool
    return tuple if isinstance(cell, tuple) else Fraction


@attrs.define
class Tally:
    """The running counts, sums and extremes of one measure, from which a `Statistic` is made.

    `kind` is `bool`, `tuple` or, for numbers, `Fraction`. The `total` is exact, while the sum of `squares` is
    rounded, as it serves only the interval.
    """

    games: int = 0
    undefined: int = 0
    out_of_time: int = 0
    kind: type | None = None
    total: Value = 0
    squares: Decimal = Decimal(0)
    least: tuple[Value, Game] | None = None
    most: tuple[Value, Game] | None = None

    def add(self, measure: str, cell: Cell, game: Game) -> None:
        """Count one game's value. Raises `PluginError` if it is of another kind than the earlier ones."""
        self.games += 1
        if cell is None:
            self.undefined += 1
            return
        if cell is OUT_OF_TIME:
            self.out_of_time += 1
            return
        kind = _kind_of(cell)
        if kind is not None:
            if self.kind not in (None, kind):
                raise PluginError(
                    f"the measure {measure} mixes truth values, numbers and tuples, in {game!r}"
                )
            self.kind = kind
        value = int(cell) if isinstance(cell, bool) else from_sympy(cell)
        first = _first(value)
        self.total += first
        rounded = _decimal(first)
        self.squares = _DIGITS.fma(rounded, rounded, self.squares)
        if self.least is None or value < self.least[0]:
            self.least = value, game
        if self.most is None or value > self.most[0]:
            self.most = value, game

    def _interval(self, count: int) -> tuple[float | None, float | None]:
        """The confidence interval from `count` values: Wilson's for a share, and Student's for a mean.

        Its ends are None for a mean of fewer than two values, and where they are not finite.
        """
        if self.kind is bool:  # it holds whatever the games that ran out of time would have given
            successes = int(_decimal(self.total))
            trials = count + self.out_of_time
            return wilson(successes, trials)[0], wilson(successes + self.out_of_time, trials)[1]
        if count < 2 or not self.squares.is_finite():
            return None, None
        with localcontext(_DIGITS):
            mean = _decimal(self.total) / count
            variance = max(Decimal(0), self.squares - count * mean * mean) / (count - 1)
            radius = Decimal(student(count - 1)) * (variance / count).sqrt() + _NOISE * abs(mean)
            if all(end and _first(end[0]) == Fraction(mean) for end in (self.least, self.most)):
                radius = Decimal(0)
            low, high = enclosing(mean - radius, mean + radius)
        return (low, high) if high - low < float("inf") else (None, None)

    def _extreme(self, end: tuple[Value, Game] | None) -> tuple[Cell, Game | None]:
        """The value of `least` or `most` as a cell, and its game."""
        if end is None:
            return None, None
        value, game = end
        if self.kind is bool:
            return bool(value), game
        return to_sympy(value), game

    def statistic(self, concept: str, measure: str, players: int | None) -> Statistic:
        """The figures for the games so far, under these headings."""
        count = self.games - self.undefined - self.out_of_time
        low, high = self._interval(count)
        least, min_game = self._extreme(self.least)
        most, max_game = self._extreme(self.most)
        return Statistic(
            concept=concept,
            measure=measure,
            players=players,
            games=self.games,
            undefined=self.undefined,
            out_of_time=self.out_of_time,
            successes=int(_decimal(self.total)) if self.kind is bool else None,
            mean=to_sympy(self.total * Fraction(1, count)) if count else None,
            low=low,
            high=high,
            min=least,
            max=most,
            min_game=min_game,
            max_game=max_game,
        )


class Tallies:
    """A `Tally` for each concept, measure and number of players, and under None for all games together."""

    def __init__(self, concepts: Sequence[str], measures: Sequence[str]) -> None:
        self._measures = measures
        self._tallies: dict[tuple[str, str], dict[int | None, Tally]] = {
            (concept, measure): {} for concept in concepts for measure in measures
        }

    def add(self, row: Row) -> None:
        for measure in self._measures:
            by_players = self._tallies[row["concept"], measure]
            for players in (row["players"], None):
                if players not in by_players:
                    by_players[players] = Tally()
                by_players[players].add(measure, row[measure], row["game"])

    def summary(self, domain: str) -> "Summary":
        found = (
            by_players[players].statistic(*key, players)
            for key, by_players in self._tallies.items()
            for players in sorted(by_players, key=lambda players: (players is None, players))
        )
        return Summary(domain, tuple(found))


def _brief(cell: Cell) -> str:
    """A number as short text: exact if it can be, and else rounded and marked. Anything else is empty."""
    if isinstance(cell, tuple):
        return f"({', '.join(map(_brief, cell))})"
    if cell is None or isinstance(cell, bool):
        return ""
    text = to_text(cell)
    if len(text) <= _LONGEST_EXACT:
        return text
    return f"≈{_decimal(from_sympy(cell)):.5g}"


def _brief_interval(found: Statistic) -> str:
    if found.low is None or found.high is None:
        return ""
    mean = from_sympy(found.mean)
    if found.successes is None and found.min == found.max and isinstance(mean, int | Fraction):
        return interval_text(Fraction(mean), Fraction(mean))  # the floats would widen 0.1 by a digit
    return interval_text(Fraction(found.low), Fraction(found.high))


@attrs.frozen(repr=False)
class Summary(Tabular):
    """The `statistics` of an experiment. Index it by concept, measure and, unless for all games, players.

    >>> import sbcgame
    >>> games = sbcgame.all_games("additive", max_players=2)
    >>> sbcgame.experiment(["nash"], games, measures=["exists"]).summary["nash", "exists", 2].mean
    5/6
    """

    domain: str
    statistics: tuple[Statistic, ...]

    def __getitem__(self, key: tuple[str, str] | tuple[str, str, int | None]) -> Statistic:
        known = {(found.concept, found.measure, found.players): found for found in self.statistics}
        if isinstance(key, tuple) and len(key) in (2, 3):
            concept, *rest = (*key, None)[:3]
            if all(concept != name for name, _, _ in known):
                with suppress(InputError):  # an alias, another letter case, or the concept itself
                    concept = current_registry().get("concept", concept).name
            for each, found in known.items():
                if each == (concept, *rest):
                    return found
        names = [listed([str(n) for n in dict.fromkeys(each) if n]) for each in zip(*known, strict=True)]
        raise KeyError(f"{key!r} is not a concept, a measure and perhaps the players: {'; '.join(names)}")

    def __iter__(self) -> Iterator[Statistic]:
        return iter(self.statistics)

    def only(self, *measures: str) -> "Summary":
        """The summary of these `measures`."""
        known = [found.measure for found in self.statistics]
        for name in set(measures).difference(known):
            raise unknown_name("measure", name, dict.fromkeys(known))
        if not measures:
            raise InputError("name at least one measure")
        return Summary(self.domain, tuple(found for found in self.statistics if found.measure in measures))

    @property
    def header(self) -> Sequence[str]:
        return [field.name for field in attrs.fields(Statistic)]

    def _cells(self) -> Iterator[Sequence[object]]:
        return (attrs.astuple(found, recurse=False) for found in self.statistics)

    def readable(self) -> tuple[list[str], list[list[str]]]:
        """A header and rows for a reader: long numbers are rounded and marked, and the games left out."""
        sizes = {found.players for found in self.statistics} - {None}
        rows = []
        for found in self.statistics:
            if found.players is not None or len(sizes) > 1:
                counts = found.players or "all", found.games, found.undefined, found.out_of_time
                figures = _brief(found.mean), _brief_interval(found), _brief(found.min), _brief(found.max)
                rows.append([found.concept, found.measure, *map(str, counts), *figures])
        return [*_READABLE, *_READABLE_FIGURES], rows

    def _rendered(self, style: str) -> str:
        return super()._rendered(style) if style == "csv" else render_table(*self.readable(), style)

    @property
    def games(self) -> int:
        """How many games there were."""
        return max((found.games for found in self.statistics), default=0)

    @property
    def title(self) -> str:
        """How many games there were, and which."""
        return f"{counted(self.games, 'game')}: {self.domain}"

    def _headline(self) -> str:
        """The figures over all games if they fit on a line, and else what was measured."""
        overall = [found for found in self.statistics if found.players is None]
        games = counted(self.games, "game")
        late = sum(found.out_of_time for found in overall)
        if late:  # the figures leave those out
            return f"{games}, with {counted(late, 'value')} out of time."
        if not overall:
            return f"{games}."
        figures = []
        for found in overall:
            name = f"{found.concept} {found.measure}"
            valued = found.games - found.undefined
            if found.mean is None:
                figures.append(f"{name} is undefined")
            elif found.successes is not None:
                figures.append(f"{name} in {found.successes:,} of {valued:,}")
            elif found.undefined:
                figures.append(f"{name} has the mean {_brief(found.mean)} in {valued:,}")
            else:
                figures.append(f"{name} has the mean {_brief(found.mean)}")
        headline = f"{games}: {'; '.join(figures)}."
        if len(headline) <= _LONGEST_HEADLINE:
            return headline
        measures = counted(len({found.measure for found in overall}), "measure")
        return f"{games}: {measures} of {counted(len({found.concept for found in overall}), 'concept')}."

    def _readable(self) -> Readable:
        return Readable(self._headline(), table=Table(*self.readable()), scope=scope_lines(self.domain))

    def __repr__(self) -> str:
        return "\n".join(map(printable, self._readable().lines()))

    def _repr_html_(self) -> str:
        return self._readable().html()
