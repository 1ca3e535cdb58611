"""The versioned JSON format."""

import json
import os
from collections.abc import Callable, Mapping
from typing import Any, Generic, TypeAlias, TypeGuard, TypeVar, cast

import attrs

from sbcgame.analysis.convergence import Convergence
from sbcgame.errors import InputError, excerpt
from sbcgame.files.documents import answers, experiments, findings
from sbcgame.files.documents.answers import Data, entry
from sbcgame.files.documents.games import read_game, write_game
from sbcgame.files.documents.growth import read_growth, write_growth
from sbcgame.files.documents.studies import read_study, write_study
from sbcgame.files.documents.tightest import read_tightest, write_tightest
from sbcgame.games.game import Game
from sbcgame.partition import Partition, PartitionLike, read_partition
from sbcgame.results.answers import Analysis, Outcome, Prices, Run, Verdict, welfare_if_any
from sbcgame.results.finding import Finding
from sbcgame.results.graph import ImplicationGraph
from sbcgame.results.growth.result import Growth
from sbcgame.results.plain_data import VERSION, document_of
from sbcgame.results.potential import PotentialFinding
from sbcgame.results.tightest import Tightest
from sbcgame.studies.reports.study import Study
from sbcgame.surveys.experiments.summary import Summary
from sbcgame.surveys.experiments.table import Experiment
from sbcgame.text import counted
from sbcgame.text.writing import write_atomically

_GAME_KEYS = ("model", "payoff", "welfare", "parameters")


Document: TypeAlias = Mapping[str, Any]
"""Parsed JSON. `entry` checks what is taken from it."""
T = TypeVar("T")
R = TypeVar("R", Verdict, Outcome, Analysis, Run, Convergence)


@attrs.frozen
class Codec(Generic[T]):
    """`write(thing)` gives the keys besides format, version and type; `read(document)` undoes it."""

    cls: type[T]
    write: Callable[[T], Data]
    read: Callable[[Document], T]


def _with_game(cls: type[R], write: Callable[[R], Data], read: Callable[[object, Game], R]) -> Codec[R]:
    """The codec for a result about one game, which is saved once under "game" and handed to `read`."""
    return Codec(
        cls,
        lambda result: write(result) | {"game": write_game(result.game)},
        lambda document: read(document, read_game(game_in(document))),
    )


def _write_prices(prices: Prices) -> Data:
    """Prices have no game if time ran out before anything was found."""
    holder = prices.optimum or prices.worst or prices.best
    return answers.write_prices(prices) | {"game": holder and write_game(holder.game)}


def _read_prices(document: Document) -> Prices:
    if any(map(document.get, ("game", "optimum", "worst", "best"))):
        return answers.read_prices(document, read_game(game_in(document)))
    return Prices(
        entry(document, "concept", str), None, None, None, entry(document, "exists", bool, type(None))
    )


def _write_partition(partition: Partition) -> Data:
    data: Data = {"partition": partition.to_lists()}
    if partition.labelled:
        data["labelled"] = True
    return data


def _read_partition(document: Document) -> Partition:
    coalitions = entry(document, "partition", list)
    labels = len(coalitions) if document.get("labelled") else 0
    return read_partition(coalitions, _player_count(coalitions), None, labels)


def _player_count(coalitions: list[object]) -> int:
    return sum(len(coalition) for coalition in coalitions if isinstance(coalition, list))


CODECS: dict[str, Codec[Any]] = {
    "game": Codec(Game, write_game, lambda document: read_game(game_in(document))),
    "partition": Codec(Partition, _write_partition, _read_partition),
    "verdict": _with_game(Verdict, answers.write_verdict, answers.read_verdict),
    "outcome": _with_game(Outcome, answers.write_outcome, answers.read_outcome),
    "prices": Codec(Prices, _write_prices, _read_prices),
    "analysis": _with_game(Analysis, answers.write_analysis, answers.read_analysis),
    "run": _with_game(Run, answers.write_run, answers.read_run),
    "graph": Codec(ImplicationGraph, findings.write_graph, findings.read_graph),
    "study": Codec(Study, write_study, read_study),
    "finding": Codec(Finding, findings.write_finding, findings.read_finding),
    "potential": Codec(PotentialFinding, findings.write_potential, findings.read_potential),
    "growth": Codec(Growth, write_growth, read_growth),
    "tightest": Codec(Tightest, write_tightest, read_tightest),
    "experiment": Codec(Experiment, experiments.write_experiment, experiments.read_experiment),
    "summary": Codec(Summary, experiments.write_summary, experiments.read_summary),
    "convergence": _with_game(Convergence, answers.write_convergence, answers.read_convergence),
}


def to_document(thing: object) -> dict[str, Any]:
    """`thing`, a game, partition or result, as data for `json.dumps`.

    >>> to_document(Partition([[0, 1], [2]]))
    {'format': 'sbcgame', 'version': 1, 'type': 'partition', 'partition': [[0, 1], [2]]}
    """
    for name, codec in CODECS.items():
        if isinstance(thing, codec.cls):
            return document_of(name, codec.write(thing))
    raise InputError(f"cannot save {excerpt(thing)}; what can be saved: {', '.join(CODECS)}")


def solution_document(game: Game, partition: PartitionLike, concept_name: str) -> dict[str, Any]:
    """The document of `partition` with its welfare, `concept_name` and `game`. It loads as a `Partition`.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> solution_document(game, "0,1,2", "nash")["welfare"]
    '1'
    """
    partition = game.feasible_partition(partition)
    welfare = answers.number_text(welfare_if_any(game, partition))
    return to_document(partition) | {"welfare": welfare, "concept": concept_name, "game": write_game(game)}


def from_document(document: Document) -> Any:
    """The inverse of `to_document`. `document` may also be just a game's parameters.

    >>> from_document({"model": "sbc", "sizes": [3, 1], "volume": 4})
    sbcgame.new_game('sbc', sizes=[3, 1], volume=4)
    """
    if is_document(document):
        return CODECS[type_of(document)].read(document)
    return read_game(document)


def save(thing: object, path: str | os.PathLike[str]) -> None:
    """Write `thing`, a game, partition or result, to `path` as JSON, for `load` to read back.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> sbcgame.save(sbcgame.optimum(game), "optimum.json")
    >>> sbcgame.load("optimum.json")
    <Outcome optimum: 1 (proven)>
    """
    document = to_document(thing)
    try:
        again = from_document(document)
    except InputError as error:
        raise InputError(f"cannot save what would not load again: {error}") from None
    if isinstance(thing, Game) and again != thing:
        raise InputError("cannot save the game: its parameters would load as different ones")
    write_atomically(path, json.dumps(document) + "\n")


def is_document(found: object) -> TypeGuard[Document]:
    """Whether parsed JSON claims to be a saved document, and not just a game's parameters."""
    return isinstance(found, Mapping) and (
        found.get("format") == "sbcgame" or {"version", "type"} <= found.keys()
    )


def type_of(document: Document) -> str:
    """The document's type, a key of `CODECS`. Raises `InputError` unless this release can read it."""
    entry(document, "format", "sbcgame")
    version = entry(document, "version", int)
    if version > VERSION:
        cause = f"saved in format version {excerpt(version)}, but this release reads up to {VERSION}"
        raise InputError(f"{cause}; upgrade sbcgame")
    if version < 1:
        raise InputError(f"there is no format version {excerpt(version)}")
    name: str = entry(document, "type", str)
    if name == "checkpoint":
        raise InputError("this is the checkpoint of a sweep, not a result; resume from it with --checkpoint")
    if name not in CODECS:
        raise InputError(f"unknown type of document {excerpt(name)}; a later release may have saved it")
    return name


def game_in(document: Document) -> Data:
    """The data of the one game that a document is, or is about. Raises `InputError` if it has none."""
    name = type_of(document)
    game = document if name == "game" else document.get("game")
    if game is None:
        raise InputError(f"this saved {name} holds no single game")
    return {key: entry(game, key, dict if key == "parameters" else str) for key in _GAME_KEYS}


def partition_in(found: object, game: Game) -> Partition:
    """The game's partition in parsed JSON: a document, an object with a "partition", or nested lists."""
    is_saved = is_document(found)
    name = type_of(cast(Document, found)) if is_saved else "file"
    if isinstance(found, Mapping):
        if "partition" not in found:
            raise InputError(f"this {name} holds no single partition")
        found = entry(found, "partition", list)
        count = _player_count(found)
        if is_saved and count != game.player_count:
            raise InputError(f"saved for {counted(count, 'player')}, but the game has {game.player_count:,}")
    return game.partition(cast(PartitionLike, found))
