"""The registry: which plugins are loaded, and which part goes by which name."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeAlias

from sbcgame.extension import registry
from sbcgame.extension.registry import using

__all__ = ["Registry", "current_registry", "isolated_registry", "register"]

if TYPE_CHECKING:  # `sbcgame --help` needs a registry, but no game
    from sbcgame.games.game import Game

    Registry: TypeAlias = registry.Registry[Game]
else:
    Registry = registry.Registry

current_registry: Callable[[], Registry] = registry.current_registry


def register(plugin: object, *, replace: bool = False) -> None:
    """Make `plugin` known by name: a part, a list of parts, a module or a plugin file.

    A part, module or file that is defined again in the same place replaces itself. With `replace`, a part
    also takes the name of any other of yours, and a plugin drops one of its name that an earlier call added.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> register(sbcgame.concept("anything")(lambda game, partition: []))
    >>> sbcgame.check(game, "0|1|2", "anything").stable
    True
    """
    current_registry().register(plugin, replace=replace)


@contextmanager
def isolated_registry(*plugins: object, installed: bool = True) -> Iterator[Registry]:
    """Within the block, use a fresh registry: the `installed` plugins, if wanted, and `plugins`.

    >>> with isolated_registry(installed=False) as registry:
    ...     registry.knows("concept", "nash")
    False
    """
    registry = Registry(installed=installed)
    with using(registry):
        for plugin in plugins:
            registry.register(plugin)
        yield registry
