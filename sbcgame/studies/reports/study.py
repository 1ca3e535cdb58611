"""The result of a study."""

import json

import attrs

from sbcgame.storage.format import Data, stamped
from sbcgame.storage.games import write_game
from sbcgame.studies.reports import documents, page, terminal
from sbcgame.studies.reports.contents import Contents, Example, Statement
from sbcgame.surveys.results.graph import write_graph


@attrs.frozen(repr=False)
class Study(Contents):
    """What `study` found: its `statements`, the `graph` around the subject, and `notes` on what they cover.

    A statement has a `topic`, a `claim`, a `status`, `proved_up_to` and `examples`.

    >>> import sbcgame
    >>> found = sbcgame.study("core", "additive", max_players=2)
    >>> [(each.status, each.proved_up_to) for each in found.statements if each.topic == "existence"]
    [('proved', 2)]
    """

    def lines(self) -> list[str]:
        """What a terminal shows."""
        return terminal.lines(self)

    def to_html(self) -> str:
        """A whole page, with the graph and the examples drawn."""
        return page.page(self)

    def to_markdown(self) -> str:
        return documents.to_markdown(self)

    def to_latex(self) -> str:
        """A whole document."""
        return documents.to_latex(self)

    def to_json(self) -> str:
        """The text that `sbcgame.save` writes."""
        return json.dumps(stamped("study", write_study(self)))

    def __repr__(self) -> str:
        return "\n".join(self.lines())

    def _repr_html_(self) -> str:
        return page.fragment(self)


def _write_example(example: Example) -> Data:
    partitions = [
        {"caption": caption, "partition": partition.to_lists()} for caption, partition in example.partitions
    ]
    own = {"game": write_game(example.game), "partitions": partitions, "python": example.to_python()}
    return attrs.asdict(example, recurse=False) | own


def _write_statement(statement: Statement) -> Data:
    lists = {"details": list(statement.details), "examples": list(map(_write_example, statement.examples))}
    return attrs.asdict(statement, recurse=False) | lists


def write_study(study: Study) -> Data:
    statements = list(map(_write_statement, study.statements))
    own = {"statements": statements, "graph": write_graph(study.graph), "notes": list(study.notes)}
    return attrs.asdict(study, recurse=False) | own
