"""Exact equilibria, prices of anarchy and implication graphs for coalition-formation games."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "Deviation",
    "Draws",
    "Game",
    "InputError",
    "LabelledGame",
    "NoEquilibrium",
    "NotProvable",
    "OutOfTime",
    "Partition",
    "PluginError",
    "SbcGameError",
    "SharingGame",
    "Unknowns",
    "all_games",
    "allowed_in",
    "analyze",
    "best",
    "breakaways",
    "check",
    "command",
    "compare",
    "concept",
    "convergence",
    "drawn_games",
    "dynamics",
    "equilibria",
    "experiment",
    "file_format",
    "find_potential",
    "game_filter",
    "growth",
    "hereditary",
    "hookimpl",
    "hunted_games",
    "ignores",
    "isolated_registry",
    "joint_moves",
    "label_kind",
    "leaves_out",
    "load",
    "migrations",
    "model",
    "new_game",
    "optimum",
    "parameter",
    "partition_filter",
    "partitions",
    "payoff_rule",
    "potential",
    "potential_feature",
    "prices",
    "random_games",
    "register",
    "regroupings",
    "save",
    "search",
    "shortcut",
    "solve",
    "study",
    "symbolic_games",
    "tightest",
    "unilateral_moves",
    "welfare_function",
    "worst",
]

if TYPE_CHECKING:
    from sbcgame.analysis.convergence import convergence
    from sbcgame.analysis.dynamics import dynamics
    from sbcgame.analysis.partitions import partitions
    from sbcgame.analysis.question import check
    from sbcgame.errors import InputError, NoEquilibrium, NotProvable, OutOfTime, PluginError, SbcGameError
    from sbcgame.extension.decorators import (
        command,
        concept,
        file_format,
        game_filter,
        hereditary,
        partition_filter,
        payoff_rule,
        potential,
        potential_feature,
        shortcut,
        welfare_function,
    )
    from sbcgame.families.distributions import Draws
    from sbcgame.families.drawn import drawn_games
    from sbcgame.families.family import all_games
    from sbcgame.families.hunted import hunted_games
    from sbcgame.families.omissions import ignores, leaves_out
    from sbcgame.families.sample import random_games
    from sbcgame.families.symbolic import symbolic_games
    from sbcgame.files import load, save
    from sbcgame.games.caches import allowed_in
    from sbcgame.games.game import Game
    from sbcgame.games.label_kinds import label_kind
    from sbcgame.games.models import LabelledGame, SharingGame, model, new_game
    from sbcgame.hookspecs import hookimpl
    from sbcgame.moves.deviation import Deviation
    from sbcgame.moves.kinds import breakaways, joint_moves, migrations, regroupings, unilateral_moves
    from sbcgame.parameters import parameter
    from sbcgame.partition import Partition
    from sbcgame.planner.extremes import best, optimum, worst
    from sbcgame.planner.listing import equilibria
    from sbcgame.planner.prices import analyze, prices
    from sbcgame.planner.solving import solve
    from sbcgame.registry import isolated_registry, register
    from sbcgame.studies.study import study
    from sbcgame.surveys.compare import compare
    from sbcgame.surveys.experiments.experiment import experiment
    from sbcgame.surveys.growth.growth import growth
    from sbcgame.surveys.potential import find_potential
    from sbcgame.surveys.search import search
    from sbcgame.surveys.tightest import tightest
    from sbcgame.translation.unknowns import Unknowns
else:
    # Each name is imported on first use, which keeps `import sbcgame` and `sbcgame --help` quick.
    _HOMES = {
        "planner.extremes": "best optimum worst",
        "planner.listing": "equilibria",
        "analysis.partitions": "partitions",
        "analysis.dynamics": "dynamics",
        "planner.prices": "analyze prices",
        "analysis.question": "check",
        "planner.solving": "solve",
        "moves.deviation": "Deviation",
        "errors": "InputError NoEquilibrium NotProvable OutOfTime PluginError SbcGameError",
        "files": "load save",
        "games.caches": "allowed_in",
        "games.game": "Game",
        "hookspecs": "hookimpl",
        "games.label_kinds": "label_kind",
        "games.models": "LabelledGame SharingGame model new_game",
        "moves.kinds": "breakaways joint_moves migrations regroupings unilateral_moves",
        "parameters": "parameter",
        "partition": "Partition",
        "extension.decorators": (
            "command concept file_format game_filter hereditary partition_filter payoff_rule potential "
            "potential_feature shortcut welfare_function"
        ),
        "registry": "isolated_registry register",
        "families.hunted": "hunted_games",
        "families.symbolic": "symbolic_games",
        "translation.unknowns": "Unknowns",
        "studies.study": "study",
        "surveys.compare": "compare",
        "families.family": "all_games",
        "families.omissions": "ignores leaves_out",
        "families.sample": "random_games",
        "analysis.convergence": "convergence",
        "surveys.experiments.experiment": "experiment",
        "families.distributions": "Draws",
        "families.drawn": "drawn_games",
        "surveys.growth.growth": "growth",
        "surveys.search": "search",
        "surveys.potential": "find_potential",
        "surveys.tightest": "tightest",
    }
    _PUBLIC_MODULES = (
        "clock errors exact files limits parameters partition parts plot registry results testing text"
    )

    def __getattr__(name: str) -> object:
        if name in _PUBLIC_MODULES.split():  # whatever else has been imported so far
            return import_module(f"sbcgame.{name}")
        home = next((module for module, names in _HOMES.items() if name in names.split()), None)
        if home is None:
            raise AttributeError(f"module 'sbcgame' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"sbcgame.{home}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return list(__all__)
