"""The core's own parts: a plugin, loaded like anyone's. Each module is imported on first use."""

from importlib import import_module

from sbcgame.hookspecs import hookimpl
from sbcgame.parts import Command

_BUNDLED_CANDIDATES = "sbcgame.proofs.potentials.bundled_candidates"
_COMMANDS = {
    "analyze": ("analyze", "The optimum, and each concept's worst and best welfare, PoA and PoS."),
    "study": ("study", "Report on a concept or a payoff rule: its standing, existence, prices and cycles."),
    "check": ("answers", "Say whether a partition is stable, and if not, who would move."),
    "solve": ("answers", "Find one equilibrium."),
    "equilibria": ("listing", "List the equilibria."),
    "optimum": ("answers", "Find a partition of the best welfare, with a bound."),
    "best": ("answers", "Find the best equilibrium, with a bound."),
    "worst": ("answers", "Find the worst equilibrium, with a bound."),
    "dynamics": ("listing", "Follow improving moves from a partition."),
    "convergence": ("listing", "Say whether some run of the dynamics converges, and whether every run does."),
    "experiment": ("experiment", "Measure concepts on many games, with shares, means and extremes."),
    "compare": ("surveys", "Find which concepts imply which, with smallest counterexamples."),
    "search": ("surveys", "Search games for no equilibrium, the worst price, or long and cyclic paths."),
    "growth": ("growth", "Conjecture what a price tends to, in a family of games that it finds or is given."),
    "potential": ("surveys", "Find a value that every improving move raises, and prove it."),
    "verify": ("plugins", "Run the conformance kit on a plugin."),
    "plugins": ("plugins", "List the plugins and what they offer."),
}


@hookimpl
def sbcgame_welfare_functions() -> list[object]:
    return [import_module("sbcgame.games.welfare")]


@hookimpl
def sbcgame_potentials() -> list[object]:
    return [import_module(_BUNDLED_CANDIDATES)]


@hookimpl
def sbcgame_features() -> list[object]:
    return [import_module(_BUNDLED_CANDIDATES)]


@hookimpl
def sbcgame_commands() -> list[object]:
    return [
        Command.lazy(name, f"sbcgame.cli.commands.{module}:{name}", text)
        for name, (module, text) in _COMMANDS.items()
    ]


@hookimpl
def sbcgame_formats() -> list[object]:
    return [import_module("sbcgame.files.core_formats")]
