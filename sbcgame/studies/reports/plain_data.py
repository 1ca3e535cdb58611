"""A study as plain data."""

import attrs

from sbcgame.results.graph import write_graph
from sbcgame.results.plain_data import Data, write_game
from sbcgame.studies.reports.contents import Contents, Example, Statement


def _write_example(example: Example) -> Data:
    """The example as lists and dicts for JSON, with the Python that makes it."""
    partitions = [
        {"caption": caption, "partition": partition.to_lists()} for caption, partition in example.partitions
    ]
    own = {"game": write_game(example.game), "partitions": partitions, "python": example.to_python()}
    return attrs.asdict(example, recurse=False) | own | {"movers": list(map(list, example.movers))}


def _write_statement(statement: Statement) -> Data:
    lists = {"details": list(statement.details), "examples": list(map(_write_example, statement.examples))}
    return attrs.asdict(statement, recurse=False) | lists


def write_study(study: Contents) -> Data:
    statements = list(map(_write_statement, study.statements))
    own = {"statements": statements, "graph": write_graph(study.graph), "notes": list(study.notes)}
    return attrs.asdict(study, recurse=False) | own
