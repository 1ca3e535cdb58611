"""One plugin as the registry sees it: where it came from, and the parts that it offers."""

import inspect
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import ModuleType
from typing import TypeAlias, cast

import attrs
import pluggy

from sbcgame import hookspecs
from sbcgame.errors import PluginError, excerpt, unknown_name
from sbcgame.parts import FILE_MODULE_PREFIX, Model, Part

Offer: TypeAlias = Part | type[Model]

HOOKS = {
    "model": "sbcgame_models",
    "payoff rule": "sbcgame_payoff_rules",
    "welfare function": "sbcgame_welfare_functions",
    "concept": "sbcgame_concepts",
    "shortcut": "sbcgame_shortcuts",
    "filter": "sbcgame_filters",
    "game filter": "sbcgame_game_filters",
    "potential": "sbcgame_potentials",
    "feature": "sbcgame_features",
    "format": "sbcgame_formats",
    "command": "sbcgame_commands",
}


def kind_of(thing: object) -> str | None:
    if isinstance(thing, Part):
        return thing.noun
    if isinstance(thing, type) and issubclass(thing, Model) and vars(thing).get("model"):
        return "model"
    return None


def _top_level(namespace: object) -> Iterator[object]:
    for member in list(getattr(namespace, "__dict__", {}).values()):
        yield from member if isinstance(member, list | tuple) else [member]


class _Manager(pluggy.PluginManager):
    def parse_hookimpl_opts(self, plugin: object, name: str) -> pluggy.HookimplOpts | None:
        """Take every function named like a hook for one, so that a forgotten decorator loses nothing."""
        options = super().parse_hookimpl_opts(plugin, name)
        named_like_hook = name.startswith("sbcgame_") and inspect.isroutine(getattr(plugin, name, None))
        return cast(pluggy.HookimplOpts, {}) if options is None and named_like_hook else options


@attrs.frozen(eq=False)
class Plugin:
    """Each has a manager of its own, so that one failing hook cannot cost the others their results."""

    name: str
    source: object
    installed: bool
    manager: pluggy.PluginManager = attrs.field(init=False, factory=lambda: _Manager("sbcgame"))

    def __attrs_post_init__(self) -> None:
        self.manager.add_hookspecs(hookspecs)
        if not kind_of(self.source) and not isinstance(self.source, list | tuple):
            self.manager.register(self.source, self.name)

    def misspelt_hooks(self) -> list[str]:
        strays = sorted(name for name, optional in self.unknown_hooks().items() if not optional)
        return [str(unknown_name("hook", name, HOOKS.values())) for name in strays]

    def unknown_hooks(self) -> dict[str, bool]:
        """Each with whether it is an `optionalhook`: one for a later release, or for another plugin."""
        return {
            name: all(found.optionalhook for found in hook.get_hookimpls())
            for name, hook in vars(self.manager.hook).items()
            if name not in HOOKS.values()
        }

    def parts(self, kind: str) -> list[Offer]:
        if kind_of(self.source) or isinstance(self.source, list | tuple):
            found = list(self.source) if isinstance(self.source, list | tuple) else [self.source]
        else:
            found = list(_top_level(self.source))
        for result in getattr(self.manager.hook, HOOKS[kind])():
            for offer in result if isinstance(result, Iterable) else [result]:
                if not isinstance(offer, ModuleType) and kind_of(offer) != kind:
                    raise PluginError(f"{HOOKS[kind]} returned {excerpt(offer)}, which is not a {kind}")
                found += _top_level(offer) if isinstance(offer, ModuleType) else [offer]
        return [cast(Offer, part) for part in found if kind_of(part) == kind]


def import_file(path: Path) -> ModuleType:
    try:
        code = path.read_bytes()
    except OSError as error:
        raise PluginError(f"cannot read the plugin {path}: {error.strerror}") from None
    return module_from(f"{FILE_MODULE_PREFIX}{path.stem.replace('.', '_')}", str(path), code)


def module_from(name: str, path: str, code: bytes) -> ModuleType:
    """The module keeps its code, as workers cannot import it."""
    import cloudpickle

    module = sys.modules[name] = ModuleType(name)
    vars(module).update(__file__=path, __source__=code)
    try:
        exec(compile(code, path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise PluginError(f"the plugin {path} failed to load: {failure(error)}") from error
    cloudpickle.register_pickle_by_value(module)
    return module


class RemoteTraceback(Exception):
    """The cause of an exception that came from a worker: its traceback there, as text and as places."""

    def __init__(self, text: str, frames: Iterable[tuple[str, int | None]] = ()) -> None:
        super().__init__(text)
        self.frames = list(frames)


def frames_of(error: BaseException) -> list[tuple[str, int | None]]:
    """The files and lines that an exception came through, the innermost last."""
    import traceback

    here = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    return here + (error.__cause__.frames if isinstance(error.__cause__, RemoteTraceback) else [])


def is_users_file(file: str) -> bool:
    """Whether it lies outside this package and the standard library."""
    import sysconfig

    ours, standard = os.path.dirname(hookspecs.__file__) + os.sep, sysconfig.get_path("stdlib") + os.sep
    return not file.startswith(ours) and (not file.startswith(standard) or "-packages" in file)


def failure(error: BaseException) -> str:
    """An exception in one line, with the last place in a user's file."""
    frames = [
        f" ({Path(file).name}, line {line})"
        for file, line in frames_of(error)
        if is_users_file(file)
        and not file.startswith("<")
        and {"pluggy", "sympy"}.isdisjoint(Path(file).parts)
    ]
    place = frames[-1] if frames else ""
    located = "" if isinstance(error, SyntaxError) else place
    text = " ".join(str(error).split())
    hint = " To count comparisons of sympy numbers, write bool(a > b)." * text.startswith("BooleanAtom not")
    return f"{type(error).__name__}: {text}{hint}{located}"
