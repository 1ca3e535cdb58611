"""The hooks. A plugin is a module; the parts at its top level are found without any hook.

Implement a hook to build parts in a loop, or to put off an import until it is needed. Each is called once
for a registry, when that kind of part is first asked for. It returns a list of parts, or of modules to take
the parts of that kind from.
"""

from collections.abc import Iterable

import pluggy

hookspec = pluggy.HookspecMarker("sbcgame")
hookimpl = pluggy.HookimplMarker("sbcgame")


@hookspec
def sbcgame_models() -> Iterable[object]:
    """Return classes made with `@sbcgame.model`. Called when a game is first made."""
    raise NotImplementedError


@hookspec
def sbcgame_payoff_rules() -> Iterable[object]:
    """Return rules made with `@sbcgame.payoff_rule`. Called when a game is first made."""
    raise NotImplementedError


@hookspec
def sbcgame_welfare_functions() -> Iterable[object]:
    """Return functions made with `@sbcgame.welfare_function`. Called when a game is first made."""
    raise NotImplementedError


@hookspec
def sbcgame_concepts() -> Iterable[object]:
    """Return concepts made with `@sbcgame.concept`. Called when a concept is first asked for by name."""
    raise NotImplementedError


@hookspec
def sbcgame_shortcuts() -> Iterable[object]:
    """Return shortcuts made with `@sbcgame.shortcut`. Called by the first analysis that may use one."""
    raise NotImplementedError


@hookspec
def sbcgame_filters() -> Iterable[object]:
    """Return predicates made with `@sbcgame.partition_filter`. Called when one is first asked for by name."""
    raise NotImplementedError


@hookspec
def sbcgame_game_filters() -> Iterable[object]:
    """Return predicates made with `@sbcgame.game_filter`. Called when one is first asked for by name."""
    raise NotImplementedError


@hookspec
def sbcgame_potentials() -> Iterable[object]:
    """Return candidates made with `@sbcgame.potential`. Called when a potential is first looked for."""
    raise NotImplementedError


@hookspec
def sbcgame_features() -> Iterable[object]:
    """Return features made with `@sbcgame.potential_feature`. Called when a potential is first looked for."""
    raise NotImplementedError


@hookspec
def sbcgame_formats() -> Iterable[object]:
    """Return file layouts made with `@sbcgame.file_format`. Called when a file is first read."""
    raise NotImplementedError


@hookspec
def sbcgame_commands() -> Iterable[object]:
    """Return commands made with `@sbcgame.command` or `Command.lazy`. Called on every start."""
    raise NotImplementedError
