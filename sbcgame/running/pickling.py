"""Sending work to another process, and its result or its exception back.

A worker may be a fresh interpreter, so whatever it cannot import travels by value.
"""

import io
import marshal
import pickle
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, cached_property, lru_cache
from types import CodeType, FunctionType
from typing import Generic, Self, TypeVar, cast

import attrs
import cloudpickle

from sbcgame import clock
from sbcgame.errors import InputError, PluginError
from sbcgame.extension.plugin import RemoteTraceback, failure, frames_of, module_from
from sbcgame.extension.registry import using
from sbcgame.parts import FILE_MODULE_PREFIX, Part
from sbcgame.registry import Registry, current_registry

T = TypeVar("T")
R = TypeVar("R")

_CACHED_FUNCTION = type(cache(len))


@cache
def _importable(package: str) -> bool:
    """Whether a fresh interpreter would find it; one loaded straight from a file it would not."""
    finders = (finder for finder in sys.meta_path if hasattr(finder, "find_spec"))
    return package != "__main__" and any(finder.find_spec(package, None) for finder in finders)


def _cached(function: Callable[..., T], maxsize: int | None, typed: bool) -> Callable[..., T]:
    return lru_cache(maxsize, typed)(function)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """The `shared` things are already there, and go by their positions."""

    def __init__(self, file: io.BytesIO, shared: Sequence[object]) -> None:
        super().__init__(file)
        self.positions = {id(thing): position for position, thing in enumerate(shared)}

    def persistent_id(self, thing: object) -> int | None:
        return self.positions.get(id(thing))

    def reducer_override(self, thing: object) -> object:
        if isinstance(thing, CodeType):  # cloudpickle drops the file's name, which an error needs
            return marshal.loads, (marshal.dumps(thing),)
        if type(thing) is cached_property:  # it holds a lock in Python 3.11
            return cached_property, (thing.func,), {"attrname": thing.attrname}
        if isinstance(thing, Part | type | FunctionType | _CACHED_FUNCTION):
            name = str(getattr(thing.function if isinstance(thing, Part) else thing, "__module__", ""))
            if name in sys.modules and not _importable(name.partition(".")[0]):
                if name != "__main__":  # which goes by value anyway
                    cloudpickle.register_pickle_by_value(sys.modules[name])
                if isinstance(thing, Part):
                    return object.__reduce_ex__(thing, pickle.HIGHEST_PROTOCOL)
            if isinstance(thing, _CACHED_FUNCTION):
                found = getattr(sys.modules.get(name), getattr(thing, "__name__", ""), None) is thing
                if not found or not _importable(name.partition(".")[0]):
                    options = thing.cache_parameters()
                    return _cached, (thing.__wrapped__, options["maxsize"], options["typed"])
        return super().reducer_override(thing)


class _Unpickler(pickle.Unpickler):
    def __init__(self, packed: bytes, shared: Sequence[object]) -> None:
        super().__init__(io.BytesIO(packed))
        self.shared = shared

    def persistent_load(self, position: int) -> object:
        return self.shared[position]


def _pack(thing: object, shared: Sequence[object] = ()) -> bytes:
    file = io.BytesIO()
    try:
        _Pickler(file, shared).dump(thing)
    except (TypeError, AttributeError, pickle.PicklingError) as error:
        raise InputError(f"a plugin or a game cannot be sent to workers: {error}") from None
    return file.getvalue()


def _sources() -> dict[str, tuple[str, bytes]]:
    files = {
        name: module for name, module in sys.modules.copy().items() if name.startswith(FILE_MODULE_PREFIX)
    }
    return {name: (str(m.__file__), m.__source__) for name, m in files.items() if hasattr(m, "__source__")}


@lru_cache(maxsize=2)
def _set_up(packed: bytes) -> tuple[Callable[[object], object], Registry, list[object]]:
    sources, work = pickle.loads(packed)
    while True:
        try:
            function, installed, parts = _Unpickler(work, ()).load()
            break
        except ModuleNotFoundError as error:
            # A few things, such as a `NewType`, travel by name only. Then the plugin's file is run again.
            if not error.name or error.name not in sources:
                raise PluginError(f"a worker cannot import what a plugin needs: {error}") from None
            module_from(error.name, *sources.pop(error.name))
    registry = Registry(installed=installed)
    if parts:
        registry.register(parts)
    return function, registry, parts


def _rebuilt(kind: type[BaseException], arguments: tuple[object, ...], state: dict[str, object]) -> object:
    """An exception without a call of its `__init__`, whose arguments need not be its `args`."""
    error = kind.__new__(kind)
    error.args = arguments
    vars(error).update(state)
    return error


@attrs.frozen
class Failed:
    """A worker's exception, in a form that always travels."""

    packed: bytes
    text: str
    frames: list[tuple[str, int | None]]

    @classmethod
    def of(cls, error: BaseException) -> Self:
        stand_in = PluginError(failure(error))
        stand_in.__notes__ = [str(note) for note in getattr(error, "__notes__", [])]
        whole = _Call(_rebuilt, (type(error), error.args, vars(error)))
        bare = _Call(_rebuilt, (type(error), (str(error),), {"__notes__": stand_in.__notes__}))
        packed = _pack(stand_in)
        for form in (error, whole, bare):
            with suppress(Exception):
                if str(pickle.loads(attempt := _pack(form))) == str(error):
                    packed = attempt
                    break
        return cls(packed, "".join(traceback.format_exception(error)), frames_of(error))


@attrs.frozen
class _Call:
    """Unpickles as the result of a call."""

    function: Callable[..., object]
    arguments: tuple[object, ...]

    def __reduce__(self) -> tuple[Callable[..., object], tuple[object, ...]]:
        return self.function, self.arguments


def run_remotely(work: bytes, task: bytes, seconds: float) -> bytes | Failed:
    """What a worker runs."""
    try:
        function, registry, parts = _set_up(work)
        with using(registry), clock.limit(seconds):
            return _pack(function(_Unpickler(task, parts).load()), parts)
    except BaseException as error:
        return Failed.of(error)


class Shipment(Generic[T, R]):
    """A function packed once, with the plugins that the current registry has added."""

    def __init__(self, function: Callable[[T], R]) -> None:
        registry = current_registry()
        self._parts = registry.added_parts()
        self._work = pickle.dumps((_sources(), _pack((function, registry.installed, self._parts))))

    def arguments(self, task: T) -> tuple[bytes, bytes, float]:
        """Those of `run_remotely`."""
        return self._work, _pack(task, self._parts), clock.remaining()

    def result(self, answer: bytes | Failed) -> R:
        """The function's result, or its exception raised here, from what `run_remotely` returned."""
        if isinstance(answer, Failed):
            raise pickle.loads(answer.packed) from RemoteTraceback(answer.text, answer.frames)
        return cast(R, _Unpickler(answer, self._parts).load())
