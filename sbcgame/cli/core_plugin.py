"""The core's own parts, as a plugin that the registry loads by its entry point, like anyone's.

It draws on every layer, so it stands in the top one. Each import waits for its first use, which keeps
`sbcgame --help` quick.
"""

from collections.abc import Callable
from functools import partial
from types import ModuleType

from sbcgame.hookspecs import hookimpl
from sbcgame.parts import Command


def _analyze() -> ModuleType:
    from sbcgame.cli.commands import analyze

    return analyze


def _study() -> ModuleType:
    from sbcgame.cli.commands import study

    return study


def _answers() -> ModuleType:
    from sbcgame.cli.commands import answers

    return answers


def _listing() -> ModuleType:
    from sbcgame.cli.commands import listing

    return listing


def _experiment() -> ModuleType:
    from sbcgame.cli.commands import experiment

    return experiment


def _surveys() -> ModuleType:
    from sbcgame.cli.commands import surveys

    return surveys


def _growth() -> ModuleType:
    from sbcgame.cli.commands import growth

    return growth


def _plugins() -> ModuleType:
    from sbcgame.cli.commands import plugins

    return plugins


# For each command, the module that has a function of its name, and its line in the help.
_COMMANDS = {
    "analyze": (_analyze, "The optimum, and each concept's worst and best welfare, PoA and PoS."),
    "study": (_study, "Report on a concept or a payoff rule: its standing, existence, prices and cycles."),
    "check": (_answers, "Say whether a partition is stable, and if not, who would move."),
    "solve": (_answers, "Find one equilibrium."),
    "equilibria": (_listing, "List the equilibria."),
    "optimum": (_answers, "Find a partition of the best welfare, with a bound."),
    "best": (_answers, "Find the best equilibrium, with a bound."),
    "worst": (_answers, "Find the worst equilibrium, with a bound."),
    "dynamics": (_listing, "Follow improving moves from a partition."),
    "convergence": (_listing, "Say whether some run of the dynamics converges, and whether every run does."),
    "experiment": (_experiment, "Measure concepts on many games, with shares, means and extremes."),
    "compare": (_surveys, "Find which concepts imply which, with smallest counterexamples."),
    "search": (_surveys, "Search games for no equilibrium, the worst price, or long and cyclic paths."),
    "growth": (_growth, "Conjecture what a price tends to, in a family of games that it finds or is given."),
    "potential": (_surveys, "Find a value that every improving move raises, and prove it."),
    "tightest": (_surveys, "Find the best value of a concept's argument for which an implication holds."),
    "verify": (_plugins, "Run the conformance kit on a plugin."),
    "plugins": (_plugins, "List the plugins and what they offer."),
}


def _function_of(module: Callable[[], ModuleType], name: str) -> object:
    return getattr(module(), name)


@hookimpl
def sbcgame_commands() -> list[object]:
    return [
        Command(name=name, function=partial(_function_of, module, name), help=text)
        for name, (module, text) in _COMMANDS.items()
    ]


@hookimpl
def sbcgame_welfare_functions() -> list[object]:
    from sbcgame.games import welfare

    return [welfare]


@hookimpl
def sbcgame_potentials() -> list[object]:
    from sbcgame.proofs.potentials import bundled_candidates

    return [bundled_candidates]


@hookimpl
def sbcgame_features() -> list[object]:
    from sbcgame.proofs.potentials import bundled_candidates

    return [bundled_candidates]


@hookimpl
def sbcgame_formats() -> list[object]:
    from sbcgame.files import core_formats

    return [core_formats]
