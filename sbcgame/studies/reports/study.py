"""The result of a study."""

import json

import attrs

from sbcgame.results.plain_data import document_of
from sbcgame.studies.reports import documents, page, terminal
from sbcgame.studies.reports.contents import Contents
from sbcgame.studies.reports.plain_data import write_study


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
        return json.dumps(document_of("study", write_study(self)))

    def __repr__(self) -> str:
        return "\n".join(self.lines())

    def _repr_html_(self) -> str:
        return page.fragment(self)
