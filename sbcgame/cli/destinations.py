"""Where a command's result goes: the terminal, standard output as JSON, a file, a picture."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import attrs

from sbcgame.cli.output import print_json, progress
from sbcgame.errors import InputError, NoEquilibrium, OutOfTime
from sbcgame.files import table_style, write_atomically
from sbcgame.partition import Partition
from sbcgame.text.writing import destination, is_stream

_NOT_JSON = (".csv", ".tsv", ".md", ".tex", ".xlsx", ".dot", ".png", ".svg", ".pdf")


@attrs.frozen
class Delivery:
    """A command's `--json`, `--output` and `--plot`. Make it before the work, as it checks the paths.

    only_json: False if `--output` may be a table too.

    >>> Delivery(as_json=True).send(document=lambda: {"bins": 2}, show=lambda: print("2 bins"))
    {"bins": 2}
    """

    as_json: bool
    output: Path | None = None
    plot: Path | None = None
    only_json: bool = True

    def __attrs_post_init__(self) -> None:
        for path in filter(None, (self.output, self.plot)):
            destination(path)
        if self.output and self.only_json and self.output.suffix.lower() in _NOT_JSON:
            raise InputError(f"cannot write {self.output}: this command's --output is JSON")
        if self.plot:
            from sbcgame import plot

            plot.require_target(self.plot)

    def table_style(self) -> str | None:
        """The style that `--output` names by its extension, unless that is JSON."""
        return table_style(self.output) if self.output and self.extension != "json" else None

    @property
    def extension(self) -> str:
        """That of `--output`. A stream such as /dev/stdout has none, and gets JSON."""
        path = self.output or Path()
        extension = path.suffix[1:].lower()
        if not extension and is_stream(path):
            return "json"
        return extension

    @contextmanager
    def working(self, title: str) -> Iterator[None]:
        """Show progress. With `--json`, a negative answer is JSON too."""
        try:
            with progress(title):
                yield
        except (NoEquilibrium, OutOfTime) as answer:
            if self.as_json:
                if isinstance(answer, NoEquilibrium):
                    facts = {"status": "no equilibrium", "exists": False}
                else:
                    facts = {"status": "out of time", "exists": None}
                print_json({**facts, "partition": None, "message": str(answer)})
            raise

    def send(
        self,
        document: Callable[[], object],
        show: Callable[[], None],
        drawn: object = None,
        partition: Partition | None = None,
        *,
        saved: Callable[[], str] | None = None,
    ) -> None:
        """Printing comes first, and neither a failing file nor a closed pipe costs the other its result.

        document, show: give the result as JSON, and print it for a reader.
        drawn, partition: what `--plot` draws.
        saved: gives the text for `--output`, if that is not the JSON.
        """
        document = cache(document)  # --json and --output may both want it
        try:
            if self.as_json:
                print_json(document())
            else:
                show()
        finally:
            if self.output:
                write_atomically(self.output, saved() if saved else json.dumps(document()) + "\n")
            if self.plot:
                from sbcgame import plot

                if self.plot.suffix.lower() == ".tex":  # which needs no matplotlib
                    write_atomically(self.plot, plot.to_tikz(drawn, partition))
                else:
                    plot.draw(drawn, partition, path=self.plot)
