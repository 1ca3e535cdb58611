"""The result of an experiment."""

from collections.abc import Iterator, Mapping, Sequence

import attrs

from sbcgame.errors import InputError
from sbcgame.games.game import Game
from sbcgame.surveys.experiments.exports import Tabular
from sbcgame.surveys.experiments.measured_values import OUT_OF_TIME, Cell
from sbcgame.surveys.experiments.measured_values import Row as Row
from sbcgame.surveys.experiments.summary import Summary


def header_for(measures: Sequence[str]) -> list[str]:
    return ["number", "players", "concept", *measures, "out_of_time", "game"]


def row_of(number: int, game: Game, concept: str, cells: Mapping[str, Cell]) -> Row:
    """The row for one game and concept, from the value of each measure."""
    late = any(cell is OUT_OF_TIME for cell in cells.values())
    values = number, game.player_count, concept, *cells.values(), late, game
    return dict(zip(header_for(list(cells)), values, strict=True))


@attrs.frozen(repr=False)
class Experiment(Tabular):
    """The `rows` of an experiment, and their `summary`.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[1, 1, 1, 1], volume=2)
    >>> print(sbcgame.experiment(["ne"], [game], measures=["anarchy"]).to_csv(), end="")
    number,players,concept,anarchy,out_of_time,game
    0,4,ne,1/2,false,"sbcgame.new_game('sbc', sizes=[1, 1, 1, 1], volume=2)"
    """

    concepts: tuple[str, ...]
    measures: tuple[str, ...]
    summary: Summary
    _rows: list[Row] | None

    @property
    def has_rows(self) -> bool:
        """False if they went to a file."""
        return self._rows is not None

    @property
    def rows(self) -> list[Row]:
        """A dict for each game and concept, with a key for each measure.

        A value is exact, None if undefined, or "out of time". The other keys are the `game`, its `number`
        from 0, its `players`, the `concept`'s name, and whether any value is `out_of_time`.
        """
        if self._rows is None:
            raise InputError("the rows went to the output file and were not kept; the summary was")
        return self._rows

    @property
    def header(self) -> Sequence[str]:
        return header_for(self.measures)

    def _cells(self) -> Iterator[Sequence[object]]:
        return ([row[key] for key in self.header] for row in self.rows)

    def __repr__(self) -> str:
        return repr(self.summary)

    def _repr_html_(self) -> str:
        return self.summary._repr_html_()
