"""The commands that run over many games."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, TypeVar, cast

import typer

import sbcgame
from sbcgame.cli.commands.listing import show_run
from sbcgame.cli.destinations import Delivery
from sbcgame.cli.domains import Domain, function_or_name, with_domain, with_symbolic_domain
from sbcgame.cli.main import OUT_OF_TIME, exit_status
from sbcgame.cli.options import (
    AsJson,
    ConceptName,
    Output,
    Plot,
    Shortcuts,
)
from sbcgame.cli.output import say
from sbcgame.errors import InputError, unknown_name
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.files import to_document, write_atomically
from sbcgame.results.answers import Run
from sbcgame.results.finding import Finding, Goal
from sbcgame.results.graph import ImplicationGraph
from sbcgame.results.potential import PotentialFinding
from sbcgame.results.tightest import Tightest
from sbcgame.surveys.methods import Interrupted

_EXPORTS = {
    "dot": "dot",
    "gv": "dot",
    "mermaid": "mermaid",
    "mmd": "mermaid",
    "tikz": "tikz",
    "tex": "tikz",
    "json": "json",
}

Where = Annotated[
    str | None, typer.Option(metavar="FILTER", help="Only the partitions that pass this filter.")
]


PathStarts = Annotated[str | None, typer.Option(metavar="FILTER", help="Start paths only where this holds.")]
BestResponse = Annotated[bool, typer.Option("--best-response", help="Movers take their best move.")]
SmtLib = Annotated[
    Path | None,
    typer.Option("--smtlib", metavar="FILE", help="With --prove, save the proof for another solver."),
]
R = TypeVar("R", ImplicationGraph, Finding, PotentialFinding, Tightest)


def _answer(
    title: str,
    domain: Domain,
    delivery: Delivery,
    smtlib: Path | None,
    work: Callable[[], R],
    show: Callable[[R], None],
) -> R:
    """After Ctrl-C, what is proved so far is shown, and no file is touched."""
    if smtlib and not isinstance(domain.games, SymbolicGames):
        raise InputError("--smtlib is for --prove")
    Delivery(False, smtlib, only_json=False)  # refuses a mistyped path before the work
    try:
        with delivery.working(title):
            return work()
    except Interrupted as stop:
        result = cast(R, stop.result)
        Delivery(delivery.as_json).send(lambda: to_document(result), lambda: show(result))
        raise


def _show_graph(graph: ImplicationGraph, all_counterexamples: bool) -> None:
    say(graph._headline(), *graph._claim_lines())
    examples = graph.counterexamples if all_counterexamples else graph.essential_counterexamples
    if examples:
        say("", *graph._refutation_lines(examples))
    left_out = len(graph.counterexamples) - len(examples)
    if left_out:
        say(f"  and {left_out} more that follow from these; --all-counterexamples shows them")
    say("", *graph._scope_lines())


def _export_style(name: str) -> str:
    if name.lower() not in _EXPORTS:
        raise unknown_name("graph format", name, _EXPORTS)
    return _EXPORTS[name.lower()]


@with_domain
def compare(
    domain: Domain,
    concepts: Annotated[list[str], typer.Argument(metavar="CONCEPT...", help="Two or more concepts.")],
    where: Where = None,
    shortcuts: Shortcuts = True,
    as_json: AsJson = False,
    format: Annotated[
        str | None, typer.Option(metavar="dot|mermaid|tikz|json", help="Print the graph so.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Save as .json, .dot, .mmd or .tex.")
    ] = None,
    plot: Plot = None,
    smtlib: SmtLib = None,
    all_counterexamples: Annotated[
        bool, typer.Option("--all-counterexamples", help="Also show those that follow from others.")
    ] = False,
) -> int:
    """Find which concepts imply which, with smallest counterexamples."""
    if format and as_json:
        raise InputError("give --format or --json, not both")
    delivery = Delivery(as_json, output, plot, only_json=False)
    printed = format and _export_style(format)
    saved = output and _export_style(delivery.extension)

    def work() -> ImplicationGraph:
        return sbcgame.compare(concepts, domain.games, where=where, shortcuts=shortcuts, **domain.running)

    def show(graph: ImplicationGraph) -> None:
        if printed:
            print(getattr(graph, f"to_{printed}")().rstrip("\n"))
        else:
            _show_graph(graph, all_counterexamples)

    graph = _answer("compare", domain, delivery, smtlib, work, show)
    delivery.send(
        lambda: to_document(graph), lambda: show(graph), graph, saved=lambda: getattr(graph, f"to_{saved}")()
    )
    if smtlib:
        write_atomically(smtlib, graph.to_smtlib())
    return OUT_OF_TIME if graph.proof and not graph.proved and not graph.counterexamples else 0


@with_domain
def search(
    domain: Domain,
    goal: Annotated[str, typer.Argument(help="no-equilibrium, anarchy, stability, longest-path or cycle.")],
    concept: ConceptName,
    where: PathStarts = None,
    best_response: BestResponse = False,
    shortcuts: Shortcuts = True,
    as_json: AsJson = False,
    output: Output = None,
    max_length: Annotated[
        float | None,
        typer.Option(metavar="STEPS", help="With --prove, the most steps in a cycle, or inf; 6 by default."),
    ] = None,
    smtlib: SmtLib = None,
    plot: Plot = None,
) -> int:
    """Search games for no equilibrium, the worst price, or long and cyclic paths."""
    delivery = Delivery(as_json, output, plot)

    def work() -> Finding:
        return sbcgame.search(
            cast(Goal, goal),
            concept,
            domain.games,
            where=where,
            best_response=best_response,
            shortcuts=shortcuts,
            max_length=max_length,
            **domain.running,
        )

    def show(finding: Finding) -> None:
        text = finding._readable()
        if isinstance(finding.evidence, Run):  # a terminal has room for each move
            say(text.answer, text.code)
            show_run(finding.evidence)
            say(*text.scope)
        else:
            say(*text.lines())

    finding = _answer("search", domain, delivery, smtlib, work, show)
    if not finding:  # there is nothing to draw
        delivery = Delivery(as_json, output)
    delivery.send(lambda: to_document(finding), lambda: show(finding), finding)
    if smtlib:
        write_atomically(smtlib, finding.to_smtlib())
    return exit_status(bool(finding), finding.stopped)


@with_symbolic_domain
def potential(
    domain: Domain,
    concept: ConceptName,
    candidates: Annotated[
        list[str] | None,
        typer.Option(
            "--candidate", metavar="NAME", help="Try this, or FILE.py:FUNCTION, first; may be repeated."
        ),
    ] = None,
    as_json: AsJson = False,
    output: Output = None,
    smtlib: SmtLib = None,
) -> int:
    """Find a value that every improving move raises, and prove it."""
    delivery = Delivery(as_json, output)

    def work() -> PotentialFinding:
        games = cast(SymbolicGames, domain.games)
        given = map(function_or_name, candidates or ())
        return sbcgame.find_potential(concept, games, candidates=given, **domain.running)

    def show(found: PotentialFinding) -> None:
        say(*found.lines())

    found = _answer("potential", domain, delivery, smtlib, work, show)
    delivery.send(lambda: to_document(found), lambda: show(found))
    if smtlib:
        write_atomically(smtlib, found.to_smtlib())
    return exit_status(bool(found), found.stopped)


@with_domain
def tightest(
    domain: Domain,
    premise: Annotated[str, typer.Argument(help="The concept that is to imply the other.")],
    conclusion: Annotated[str, typer.Argument(help="Name one of the two without its number.")],
    at_least: Annotated[str | None, typer.Option(metavar="NUMBER", help="Consider no smaller value.")] = None,
    at_most: Annotated[str | None, typer.Option(metavar="NUMBER", help="Consider no larger value.")] = None,
    whole: Annotated[bool, typer.Option("--whole", help="Consider whole numbers only.")] = False,
    as_json: AsJson = False,
    output: Output = None,
    smtlib: SmtLib = None,
) -> int:
    """Find the best value of a concept's argument for which an implication holds."""
    delivery = Delivery(as_json, output)
    running = domain.running
    if running["checkpoint"] is not None:
        raise InputError("tightest keeps no checkpoint; to go on with it, give --at-least or --at-most")

    def work() -> Tightest:
        return sbcgame.tightest(
            premise,
            conclusion,
            domain.games,
            between=(at_least, at_most),
            whole=whole or None,
            jobs=running["jobs"],
            scheduler=running["scheduler"],
            time_limit=running["time_limit"],
        )

    def show(found: Tightest) -> None:
        say(*found._readable().lines())

    found = _answer("tightest", domain, delivery, smtlib, work, show)
    delivery.send(lambda: to_document(found), lambda: show(found))
    if smtlib:
        write_atomically(smtlib, found.to_smtlib())
    return exit_status(found.holds_at is not None, found.stopped)
