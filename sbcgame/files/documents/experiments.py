"""An experiment and its summary from plain data."""

import sys
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import attrs

from sbcgame.errors import InputError, PluginError
from sbcgame.files.documents.answers import entry
from sbcgame.files.documents.findings import texts_in
from sbcgame.files.documents.games import read_game
from sbcgame.surveys.experiments.measured_values import read_cell
from sbcgame.surveys.experiments.measures import ROW_KEYS
from sbcgame.surveys.experiments.plain_data import write_experiment as write_experiment
from sbcgame.surveys.experiments.plain_data import write_summary as write_summary
from sbcgame.surveys.experiments.summary import Statistic, Summary, Tallies
from sbcgame.surveys.experiments.table import Experiment, row_of

_NULL = type(None)
_CELL = (bool, str, list, dict, _NULL)


def _statistic(data: object) -> Statistic:
    """One line of a saved summary. An end of its interval that is too large for a float becomes None."""
    found: dict[str, Any] = {key: entry(data, key, str) for key in ("concept", "measure")}
    found |= {key: entry(data, key, int) for key in ("games", "undefined", "out_of_time")}
    found |= {key: entry(data, key, int, _NULL) for key in ("players", "successes")}
    for key in ("low", "high"):
        end = entry(data, key, float, Fraction, int, _NULL)
        found[key] = None if end is None or abs(end) > sys.float_info.max else float(end)
    found |= {key: read_cell(entry(data, key, *_CELL)) for key in ("mean", "min", "max")}
    for key in attrs.fields_dict(Statistic).keys() - found.keys():  # the remaining fields are games
        found[key] = None if entry(data, key, dict, _NULL) is None else read_game(entry(data, key, dict))
    return Statistic(**found)


def read_summary(data: Mapping[str, object]) -> Summary:
    return Summary(entry(data, "domain", str), tuple(map(_statistic, entry(data, "summary", list))))


def read_experiment(data: Mapping[str, object]) -> Experiment:
    """A saved experiment. Its summary is derived again from the rows, if they were kept."""
    concepts = texts_in(data, "concepts")
    measures = texts_in(data, "measures")
    if len({*measures, *ROW_KEYS}) < len(measures) + len(ROW_KEYS):
        raise InputError('"measures" has a name twice, or one that a row has already')
    if entry(data, "rows", list, _NULL) is None:
        return Experiment(concepts, measures, read_summary(data), None)
    rows = []
    tallies = Tallies(concepts, measures)
    for saved in entry(data, "rows", list):
        cells = {key: read_cell(entry(saved, key, *_CELL)) for key in measures}
        game = read_game(entry(saved, "game", dict))
        concept = entry(saved, "concept", *concepts)
        rows.append(row_of(entry(saved, "number", int), game, concept, cells))
        try:
            tallies.add(rows[-1])
        except PluginError as error:  # here the file is at fault, and no measure
            raise InputError(str(error)) from None
    return Experiment(concepts, measures, tallies.summary(entry(data, "domain", str)), rows)
