"""A family's parameters as formulas in k, read off its members.

So a given family is written out as a found one is. A pattern can give its value at k, and write itself as
Python, in words and as LaTeX.
"""

from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise
from typing import Any, Protocol

import attrs

from sbcgame.errors import InputError
from sbcgame.exact import Number
from sbcgame.fitting import Formula, fitted_formula
from sbcgame.games.game import Game
from sbcgame.games.models import new_game
from sbcgame.limits import MAX_PLAYERS
from sbcgame.parts import name_of
from sbcgame.results.growth.notation import Notation, literal, python_of

_MOST_RUNS = 12  # a longer description says less than the members do


class Pattern(Protocol):
    def at(self, k: int) -> Any: ...
    def python(self) -> str: ...
    def written(self, notation: Notation) -> str: ...


@attrs.frozen
class _Constant:
    value: object

    def at(self, k: int) -> Any:
        return self.value

    def python(self) -> str:
        return literal(self.value)

    def written(self, notation: Notation) -> str:
        return notation.constant(self.value)


@attrs.frozen
class _Varying:
    formula: Formula
    is_count: bool = False

    def at(self, k: int) -> Any:
        value = self.formula.at(k)
        if value is None or (self.is_count and (value.denominator > 1 or not 0 <= value <= MAX_PLAYERS)):
            raise InputError(f"the family has no member {k}")
        return int(value) if value.denominator == 1 else value

    def python(self) -> str:
        return python_of(self.formula, self.is_count)

    def written(self, notation: Notation) -> str:
        return notation.formula(self.formula)


@attrs.frozen
class _Runs:
    """A list, in which each of the `entries` stands so many times."""

    entries: Sequence[Pattern]
    counts: Sequence[Pattern]

    @property
    def _is_plain(self) -> bool:
        return all(count == _Constant(1) for count in self.counts)

    def at(self, k: int) -> Any:
        found = []
        for entry, count in zip(self.entries, self.counts, strict=True):
            found += [entry.at(k)] * count.at(k)
        return tuple(found)

    def python(self) -> str:
        if self._is_plain:
            return _python_list(self.entries)
        runs = []
        for entry, count in zip(self.entries, self.counts, strict=True):
            times = count.python()
            runs.append(f"[{entry.python()}] * " + (times if times.isalnum() else f"({times})"))
        return " + ".join(runs)

    def written(self, notation: Notation) -> str:
        runs = []
        for entry, count in zip(self.entries, self.counts, strict=True):
            if count == _Constant(1):
                runs.append(entry.written(notation))
            else:
                runs.append(f"{entry.written(notation)} ({count.written(notation)} times)")
        return notation.bracketed(runs)


@attrs.frozen
class _Blocks:
    """A square matrix, with a number `between` each two kinds of player, and one for a kind's `diagonal`."""

    counts: Sequence[Pattern]
    between: Sequence[Sequence[Pattern]]
    diagonal: Sequence[Pattern]

    def at(self, k: int) -> Any:
        counts = [count.at(k) for count in self.counts]
        between = [[entry.at(k) for entry in row] for row in self.between]
        kinds = [kind for kind, count in enumerate(counts) for _ in range(count)]
        rows = [[between[one][other] for other in kinds] for one in kinds]
        for player, kind in enumerate(kinds):
            rows[player][player] = self.diagonal[kind].at(k)
        return tuple(map(tuple, rows))

    def python(self) -> str:
        between = ", ".join(map(_python_list, self.between))
        return f"by_kinds({_python_list(self.counts)}, [{between}], {_python_list(self.diagonal)})"

    def written(self, notation: Notation) -> str:
        def listed(patterns: Sequence[Pattern]) -> str:
            return notation.bracketed([each.written(notation) for each in patterns])

        between = notation.bracketed(list(map(listed, self.between)))
        return (
            f"{between} between kinds of {listed(self.counts)} players, "
            f"with {listed(self.diagonal)} on the diagonal"
        )


_BY_KINDS = '''def by_kinds(counts, between, diagonal):
    """A matrix with one number for each two kinds of player."""
    players = list(enumerate(kind for kind, count in enumerate(counts) for _ in range(count)))
    return [[diagonal[a] if i == j else between[a][b] for j, b in players] for i, a in players]
'''


def _python_list(patterns: Sequence[Pattern]) -> str:
    return f"[{', '.join(each.python() for each in patterns)}]"


class _NoPattern(Exception):
    pass


def _pattern(values: Mapping[int, Any], is_count: bool = False) -> Pattern:
    """Of what one parameter, or one part of it, is in each member. Raises `_NoPattern`."""
    last = values[max(values)]
    if len(values) > 1 and all(value == last for value in values.values()):
        return _Constant(last)
    if all(isinstance(value, Number) for value in values.values()):
        formula = fitted_formula(values)
        if formula is None:
            raise _NoPattern
        return _Varying(formula, is_count)
    if not all(isinstance(value, tuple) for value in values.values()):
        raise _NoPattern
    if len(last) <= _MOST_RUNS and all(len(value) == len(last) for value in values.values()):
        return _Runs(_columns(values), [_Constant(1)] * len(last))
    try:
        return _blocks(values)
    except _NoPattern:
        return _runs(values)


def _columns(rows: Mapping[int, Sequence[Any]], are_counts: bool = False) -> list[Pattern]:
    """A pattern for each position, from the members whose rows are the longest.

    In a small member two neighbours may happen to be equal, and so to look like one.
    """
    width = max(map(len, rows.values()))
    if width > _MOST_RUNS:
        raise _NoPattern
    whole = {k: row for k, row in rows.items() if len(row) == width}
    return [_pattern({k: row[at] for k, row in whole.items()}, are_counts) for at in range(width)]


def _runs(lists: Mapping[int, Sequence[Any]]) -> Pattern:
    entries = {k: [entry for entry, _ in groupby(each)] for k, each in lists.items()}
    counts = {k: [len(list(run)) for _, run in groupby(each)] for k, each in lists.items()}
    return _Runs(_columns(entries), _columns(counts, are_counts=True))


def _blocks(matrices: Mapping[int, Sequence[Any]]) -> Pattern:
    if not all(
        isinstance(row, tuple) and len(row) == len(rows) for rows in matrices.values() for row in rows
    ):
        raise _NoPattern
    kinds = {k: _ranges_of_twins(rows) for k, rows in matrices.items()}
    # A kind of one player shows no number between two of its own, so only members like the largest are read.
    singles = {k: [len(kind) == 1 for kind in own] for k, own in kinds.items()}
    alike = {k: rows for k, rows in matrices.items() if singles[k] == singles[max(matrices)]}
    counts = _columns({k: list(map(len, kinds[k])) for k in alike}, are_counts=True)
    between = [
        _columns({k: [rows[kinds[k][at][0]][other[-1]] for other in kinds[k]] for k, rows in alike.items()})
        for at in range(len(counts))
    ]
    diagonal = _columns({k: [rows[kind[0]][kind[0]] for kind in kinds[k]] for k, rows in alike.items()})
    return _Blocks(counts, between, diagonal)


def _ranges_of_twins(rows: Sequence[Sequence[Any]]) -> list[range]:
    """The runs of players who can trade places without changing the matrix."""

    def is_twin_of_the_last(player: int) -> bool:
        traded = {player: player - 1, player - 1: player}
        return all(
            rows[player][other] == rows[player - 1][traded.get(other, other)]
            and rows[other][player] == rows[traded.get(other, other)][player - 1]
            for other in range(len(rows))
        )

    firsts = [player for player in range(1, len(rows)) if not is_twin_of_the_last(player)]
    return [range(start, end) for start, end in pairwise([0, *firsts, len(rows)])]


@attrs.frozen
class FamilyPattern:
    """A pattern for each parameter. The `specimen` is a member, for the model, payoff rule and welfare."""

    specimen: Game
    parameters: Mapping[str, Pattern]

    @classmethod
    def of(cls, games: Mapping[int, Game]) -> "FamilyPattern | None":
        """None unless it gives every one of the `games` at its k."""
        if not games:
            return None
        specimen = games[max(games)]
        try:
            given = {k: game.parameters for k, game in games.items()}
            patterns = {
                name: _pattern({k: given[k].get(name) for k in games}) for name in specimen.parameters
            }
            found = cls(specimen, patterns)
            return found if all(found.game(k) == game for k, game in games.items()) else None
        except (_NoPattern, InputError):
            return None

    def game(self, k: int) -> Game:
        specimen = self.specimen
        parameters = {name: pattern.at(k) for name, pattern in self.parameters.items()}
        return new_game(
            type(specimen), payoff=specimen.payoff_rule, welfare=specimen.welfare_function, **parameters
        )

    def written(self, notation: Notation) -> str:
        return ", ".join(
            f"{notation.words(name)} {pattern.written(notation)}" for name, pattern in self.parameters.items()
        )

    def python(self, opening: Sequence[str]) -> str:
        """A function that makes member k, after any that it needs. Its first lines are the `opening`."""
        game = self.specimen
        arguments = [repr(game.model)]
        arguments += [f"{name}={pattern.python()}" for name, pattern in self.parameters.items()]
        if game.payoff_rule.name != name_of(game.default_payoff):
            arguments.append(f"payoff={game.payoff_rule.name!r}")
        if game.welfare_function.name != name_of(game.default_welfare):
            arguments.append(f"welfare={game.welfare_function.name!r}")
        lines = [
            *opening,
            "    return sbcgame.new_game(",
            *(f"        {each}," for each in arguments),
            "    )",
        ]
        function = "\n".join(lines) + "\n"
        if any("by_kinds(" in each for each in arguments):
            return f"{_BY_KINDS}\n\n{function}"
        return function
