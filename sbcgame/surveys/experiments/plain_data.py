"""An experiment and its summary as plain data."""

from typing import cast

import attrs

from sbcgame.games.game import Game
from sbcgame.results.plain_data import Data, write_game
from sbcgame.surveys.experiments.measured_values import Cell, write_cell
from sbcgame.surveys.experiments.summary import Statistic, Summary
from sbcgame.surveys.experiments.table import Experiment, Row


def _plain(value: object) -> object:
    if isinstance(value, Game):
        return write_game(value)
    if type(value) in (int, float, str):
        return value
    return write_cell(cast(Cell, value))


def write_row(row: Row) -> Data:
    return {key: _plain(value) for key, value in row.items()}


def _write_statistic(found: Statistic) -> Data:
    return write_row(attrs.asdict(found, recurse=False))


def write_summary(summary: Summary) -> Data:
    return {"domain": summary.domain, "summary": list(map(_write_statistic, summary))}


def write_experiment(table: Experiment) -> Data:
    """The rows come last, so that a stream of them can end the file."""
    names = {"concepts": list(table.concepts), "measures": list(table.measures)}
    rows = list(map(write_row, table.rows)) if table.has_rows else None
    return {**names, **write_summary(table.summary), "rows": rows}
