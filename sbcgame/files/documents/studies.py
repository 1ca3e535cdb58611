"""A study from plain data."""

from collections.abc import Mapping
from typing import get_args

from sbcgame.errors import InputError
from sbcgame.files.documents.answers import entry
from sbcgame.files.documents.findings import read_graph, texts_in
from sbcgame.files.documents.games import read_game
from sbcgame.studies.reports.contents import Example, Statement, Status, Topic
from sbcgame.studies.reports.plain_data import write_study as write_study
from sbcgame.studies.reports.study import Study


def _example(data: object) -> Example:
    game = read_game(entry(data, "game", dict))
    partitions = tuple(
        (entry(each, "caption", str), game.partition(entry(each, "partition", list)))
        for each in entry(data, "partitions", list)
    )
    moves = []
    if isinstance(data, Mapping) and "movers" in data:
        moves = entry(data, "movers", list)
    if not all(isinstance(each, list) and all(player in game.players for player in each) for each in moves):
        raise InputError("an example's movers must be lists of its players")
    movers = tuple(map(tuple, moves))
    return Example(entry(data, "title", str), game, partitions, entry(data, "explanation", str), movers)


def _statement(data: object) -> Statement:
    return Statement(
        topic=entry(data, "topic", *get_args(Topic)),
        status=entry(data, "status", *get_args(Status)),
        proved_up_to=entry(data, "proved_up_to", int),
        details=texts_in(data, "details"),
        examples=tuple(map(_example, entry(data, "examples", list))),
        minor=entry(data, "minor", bool),
        **{key: entry(data, key, str) for key in ("concept", "claim", "verdict", "brief")},
    )


def read_study(data: Mapping[str, object]) -> Study:
    return Study(
        entry(data, "subject", str),
        entry(data, "kind", "concept", "payoff rule"),
        entry(data, "title", str),
        tuple(map(_statement, entry(data, "statements", list))),
        read_graph(entry(data, "graph", dict)),
        texts_in(data, "notes"),
    )
