"""Selfish bin covering, after Z. Cao and X. Yang, "Selfish Bin Covering".

The hooks import their modules when called, so that the command line starts quickly.

Items of equal size are interchangeable, so the algorithms work on whole sizes with counts, and on patterns:
the sizes that make a bin. A cover is a pattern that covers a bin. Each folder uses only earlier ones of
`bins`, `pattern_lp`, `optimum`, `packing`, `deviations`, `algorithms`, `worst_case_bound`, `stable_lp` and
`equilibria`.
"""

from importlib import import_module

from sbcgame import hookimpl
from sbcgame.parts import Command


@hookimpl
def sbcgame_models() -> list[object]:
    return [import_module("sbcgame_sbc.model")]


@hookimpl
def sbcgame_payoff_rules() -> list[object]:
    return [import_module("sbcgame_sbc.payoff")]


@hookimpl
def sbcgame_concepts() -> list[object]:
    names = ["ne", "fne1", "fne2", "fne3", "msne", "msne2", "msne3", "sne"]
    return [import_module(f"sbcgame_sbc.concepts.{name}") for name in names]


@hookimpl
def sbcgame_filters() -> list[object]:
    return [import_module("sbcgame_sbc.requirements")]


@hookimpl
def sbcgame_potentials() -> list[object]:
    return [import_module("sbcgame_sbc.potentials")]


@hookimpl
def sbcgame_shortcuts() -> list[object]:
    return [import_module("sbcgame_sbc.shortcuts"), import_module("sbcgame_sbc.plain_games")]


@hookimpl
def sbcgame_formats() -> list[object]:
    return [import_module("sbcgame_sbc.formats")]


@hookimpl
def sbcgame_commands() -> list[object]:
    summary = 'Recompute the claims of "Selfish Bin Covering".'
    return [Command.lazy("paper", "sbcgame_sbc.paper.command:paper", summary)]
