"""The command `sbcgame study`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import sbcgame
from sbcgame.cli.destinations import Delivery
from sbcgame.cli.domains import bound_options, with_parameters
from sbcgame.cli.main import NEGATIVE, OUT_OF_TIME
from sbcgame.cli.options import AsJson, plugin_options
from sbcgame.cli.output import say
from sbcgame.errors import unknown_name
from sbcgame.files import to_document
from sbcgame.studies.reports.study import Study
from sbcgame.studies.study import DEFAULT_TIME_LIMIT
from sbcgame.surveys.methods import Interrupted

_WRITERS = {
    **dict.fromkeys(["html", "htm"], Study.to_html),
    **dict.fromkeys(["md", "markdown"], Study.to_markdown),
    "tex": Study.to_latex,
    "json": Study.to_json,
}


def _study(
    terms: dict[str, Any],
    name: Annotated[str, typer.Argument(help="A concept or a payoff rule.")],
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="For all questions together.")
    ] = DEFAULT_TIME_LIMIT,
    as_json: AsJson = False,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Save as .html, .md, .tex or .json; may be repeated."
        ),
    ] = None,
) -> int:
    """Ask the usual questions about a concept or a payoff rule, for more players while the time lasts."""
    files = [Delivery(False, path, only_json=False) for path in output or ()]
    for file in files:
        if file.extension not in _WRITERS:
            raise unknown_name("report format", file.extension, _WRITERS)
    terminal = Delivery(as_json)

    def show(found: Study) -> None:
        lines = found.lines()
        if not files:
            lines.append("--output report.html saves all statements, with the graph and the examples drawn.")
        terminal.send(lambda: to_document(found), lambda: say(*lines))

    try:
        with terminal.working("study"):
            found = sbcgame.study(name, time_limit=time_limit, **terms)
    except Interrupted as stop:
        if isinstance(stop.result, Study):
            show(stop.result)
        raise
    try:
        show(found)
    finally:
        for file in files:
            file.send(dict, lambda: None, saved=partial(_WRITERS[file.extension], found))
    statuses = {statement.status for statement in found.statements}
    if "failed" in statuses:
        return NEGATIVE
    return OUT_OF_TIME if statuses == {"open"} else 0


study = with_parameters(_study, lambda model: [*bound_options(model), *plugin_options(model)], dict)
