"""The commands about plugins."""

from typing import Annotated

import attrs
import typer

from sbcgame.cli.destinations import Delivery
from sbcgame.cli.main import NEGATIVE
from sbcgame.cli.options import AsJson, TimeLimit
from sbcgame.cli.output import print_json, print_table, say
from sbcgame.clock import limit
from sbcgame.extension.plugin import HOOKS
from sbcgame.games.constraints import HELP
from sbcgame.parameters import Parameters
from sbcgame.parts import Part, name_of
from sbcgame.registry import current_registry


def _summary(part: object) -> str:
    if isinstance(part, Part):
        return getattr(part, "help", "") or part.summary
    return (part.__doc__ or "").partition("\n")[0]


def plugins(as_json: AsJson = False) -> None:
    registry = current_registry()
    parts = [
        {"kind": kind, "name": name_of(part), "plugin": plugin.name, "summary": _summary(part)}
        | {"aliases": list(getattr(part, "aliases", ()))}
        for kind in HOOKS
        for plugin in registry.plugins
        for part in registry.all(kind, plugin)
    ]
    if as_json:
        print_json(
            {"plugins": [p.name for p in registry.plugins], "parts": parts, "problems": registry.problems}
        )
        return
    columns = ["kind", "name", "plugin", "summary"]
    print_table(columns, [[part[c] for c in columns] for part in parts if part["kind"] != "shortcut"])
    owners = [part["plugin"] for part in parts if part["kind"] == "shortcut"]
    counts = ", ".join(f"{owners.count(name)} from {name}" for name in dict.fromkeys(owners))
    say("", f"Shortcuts: {counts or 'none'}; --json lists them.")


def verify(
    name: Annotated[str, typer.Argument(help="A concept, payoff rule, welfare function, model or plugin.")],
    model: Annotated[str | None, typer.Option(help="The model to try it on.")] = None,
    payoff: Annotated[str | None, typer.Option(help="The payoff rule, if not the model's own.")] = None,
    welfare: Annotated[str | None, typer.Option(help="The welfare function, if not the model's own.")] = None,
    max_players: Annotated[int, typer.Option(help="The most players in a game.")] = 6,
    examples: Annotated[int, typer.Option(help="How many games to draw.")] = 60,
    seed: Annotated[int, typer.Option(help="The seed of the draw.")] = 0,
    min_members: Annotated[int | None, typer.Option(help=HELP["min_members"])] = None,
    max_members: Annotated[int | None, typer.Option(help=HELP["max_members"])] = None,
    max_coalitions: Annotated[int | None, typer.Option(help=HELP["max_coalitions"])] = None,
    remainder: Annotated[str | None, typer.Option(help=HELP["remainder"])] = None,
    time_limit: TimeLimit = None,
    as_json: AsJson = False,
) -> int:
    """Run the conformance kit on a plugin."""
    from sbcgame import testing

    limits = zip(HELP, (min_members, max_members, max_coalitions, remainder), strict=True)
    effort: Parameters = {"max_players": max_players, "examples": examples, "seed": seed}
    effort |= {key: given for key, given in limits if given is not None}
    try:
        with Delivery(as_json).working("verify"), limit(time_limit):
            report = testing.verify(name, model=model, payoff=payoff, welfare=welfare, games=None, **effort)
    except testing.ConformanceError as error:
        report = error.report
    if as_json:
        print_json(attrs.asdict(report))
    else:
        say(*report.lines())
    return 0 if report else NEGATIVE
