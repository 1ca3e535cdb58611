"""Sending work to another process, and its result or its exception back.

A worker may be a fresh interpreter, so whatever it cannot import travels by value.
"""

import io
import marshal
import os
import pickle
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, cached_property, lru_cache, partial
from types import CodeType, FunctionType
from typing import Any, Generic, NamedTuple, Self, TypeVar, cast
from weakref import WeakKeyDictionary

import attrs
import cloudpickle

from sbcgame import clock
from sbcgame.errors import InputError, PluginError
from sbcgame.extension.plugin import RemoteTraceback, failure, frames_of, module_from
from sbcgame.extension.registry import using
from sbcgame.extension.users_code.walk import ABSENT
from sbcgame.parts import FILE_MODULE_PREFIX, Part
from sbcgame.registry import Registry, current_registry
from sbcgame.running.settings import Settings, is_users_own

T = TypeVar("T")
R = TypeVar("R")

_CACHED_FUNCTION = type(cache(len))
_MOST_SETTING_BYTES = 2**20  # it would travel with every task
_PROCESS = os.urandom(8)  # with the process id, which a fork changes, it tells this process from all others
_sent_from: "WeakKeyDictionary[type, int]" = WeakKeyDictionary()
"""The user's classes that have been sent out, each with the id of the process that did so."""


@cache
def _importable(package: str) -> bool:
    """Whether a fresh interpreter would find it; one loaded straight from a file it would not."""
    finders = (finder for finder in sys.meta_path if hasattr(finder, "find_spec"))
    return package != "__main__" and any(finder.find_spec(package, None) for finder in finders)


def _cached(function: Callable[..., T], maxsize: int | None, typed: bool) -> Callable[..., T]:
    return lru_cache(maxsize, typed)(function)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """It sends by value what a worker cannot import. The `shared` things are there, and go by position."""

    def __init__(self, file: io.BytesIO, shared: Sequence[object]) -> None:
        super().__init__(file)
        self.positions = {id(thing): position for position, thing in enumerate(shared)}
        self.users_code: list[object] = []
        """The user's parts, classes and functions that it has met."""

    def persistent_id(self, thing: object) -> int | None:
        return self.positions.get(id(thing))

    def reducer_override(self, thing: object) -> object:
        """How to rebuild what cloudpickle would lose, refuse, or send by a name that the worker lacks."""
        if isinstance(thing, CodeType):  # cloudpickle drops the file's name, which an error needs
            return marshal.loads, (marshal.dumps(thing),)
        if type(thing) is cached_property:  # it holds a lock in Python 3.11
            return cached_property, (thing.func,), {"attrname": thing.attrname}
        if isinstance(thing, Part | type | FunctionType | _CACHED_FUNCTION):
            name = str(getattr(thing.function if isinstance(thing, Part) else thing, "__module__", ""))
            if is_users_own(name):
                self.users_code.append(thing)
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

    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        if module.startswith("cloudpickle") and name == "_class_setstate":
            return partial(_fill_class, found)
        return found


def _fill_class(fill: Callable[[type, object], object], kind: type, members: object) -> object:
    """A class that comes back to its own process, in a result or to a thread, must stay as it is.

    cloudpickle would replace its methods with copies, which no longer see the user's globals change.
    """
    if _sent_from.get(kind) == os.getpid():
        return kind
    return fill(kind, members)


def _pack(thing: object, shared: Sequence[object] = (), users_code: list[object] | None = None) -> bytes:
    """The user's parts, classes and functions within `thing` are added to `users_code`."""
    file = io.BytesIO()
    pickler = _Pickler(file, shared)
    try:
        pickler.dump(thing)
    except (TypeError, AttributeError, pickle.PicklingError) as error:
        raise InputError(f"a plugin or a game cannot be sent to workers: {error}") from None
    if users_code is not None:
        users_code += pickler.users_code
    return file.getvalue()


class _Parcel(NamedTuple):
    """Something packed, with the settings that the user's code in it reads in the sender's process.

    A worker has its own copy of each module that it imports, in which a setting may be older, or never set.
    """

    packed: bytes
    """The thing, and a list of the user's code in it."""
    settings: tuple[tuple[str, str, bytes | None], ...]
    """The name, the fingerprint and the packed value of each; None if that is too large."""
    sender: tuple[bytes, int]

    @classmethod
    def of(cls, thing: object, shared: Sequence[object] = ()) -> Self:
        code: list[object] = []
        sender = (_PROCESS, os.getpid())
        whole = _pack((thing, []), shared, code)
        if not code:
            return cls(whole, (), sender)
        _sent_from.update({kind: os.getpid() for kind in code if isinstance(kind, type)})
        settings = Settings(code)
        values = []
        for name, digest in settings.digests().items():
            value = settings.variables[name].read()
            if value is not ABSENT:
                with suppress(Exception):  # what cannot travel, such as a lock, each process has for itself
                    packed = _pack(value)
                    values.append((name, digest, packed if len(packed) <= _MOST_SETTING_BYTES else None))
        return cls(_pack((thing, code), shared), tuple(values), sender)

    def take_over_settings(self, code: Sequence[object]) -> None:
        """Give the unpacked `code` the sender's values. Raises PluginError for one that it cannot take."""
        if not code or self.sender == (_PROCESS, os.getpid()):
            return
        waiting = {name: (digest, packed) for name, digest, packed in self.settings}
        while True:
            # A new value may be a function that reads other variables, so they are listed anew each time.
            own = Settings(code)
            digests = own.digests()
            name = next((key for key in digests if key in waiting and waiting[key][0] != digests[key]), None)
            if name is None:
                return
            packed = waiting.pop(name)[1]
            try:
                if packed is None:
                    raise ValueError("it is too large to send")
                own.variables[name].assign(_Unpickler(packed, ()).load())
            except Exception as error:
                raise PluginError(
                    f"a worker has another value of {name}, and cannot take the new one ({error}); "
                    "start the workers anew"
                ) from None


def _sources() -> dict[str, tuple[str, bytes]]:
    """The path and the text of each plugin file that has been run, by its module's name."""
    files = {
        name: module for name, module in sys.modules.copy().items() if name.startswith(FILE_MODULE_PREFIX)
    }
    return {name: (str(m.__file__), m.__source__) for name, m in files.items() if hasattr(m, "__source__")}


@lru_cache(maxsize=2)
def _set_up(packed: bytes) -> tuple[Callable[[object], object], Registry, list[object], list[object]]:
    """The function, its registry, the parts added to that, and all the user's code among them."""
    sources, work = pickle.loads(packed)
    while True:
        try:
            (function, installed, parts), code = _Unpickler(work.packed, ()).load()
            break
        except ModuleNotFoundError as error:
            # A few things, such as a `NewType`, travel by name only. Then the plugin's file is run again.
            if not error.name or error.name not in sources:
                raise PluginError(f"a worker cannot import what a plugin needs: {error}") from None
            module_from(error.name, *sources.pop(error.name))
    registry = Registry(installed=installed)
    if parts:
        registry.register(parts, replace=True)  # they may have replaced an installed plugin's
    return function, registry, parts, code


@lru_cache(maxsize=1)
def _switch_to(packed: bytes) -> None:
    """Take over the settings of some work, again whenever other work has come in between."""
    _, registry, _, code = _set_up(packed)
    with using(registry):
        pickle.loads(packed)[1].take_over_settings(code)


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
        """Pack it in the fullest form that unpacks to the same message, or else as a PluginError."""
        stand_in = PluginError(failure(error))
        stand_in.__notes__ = [str(note) for note in getattr(error, "__notes__", [])]
        whole = _Call(_rebuilt, (type(error), error.args, vars(error)))
        bare = _Call(_rebuilt, (type(error), (str(error),), {"__notes__": stand_in.__notes__}))
        packed = _pack(stand_in)
        for form in (error, whole, bare):
            with suppress(Exception):
                attempt = _pack(form)
                if str(pickle.loads(attempt)) == str(error):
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
    """What a worker runs: the packed function of a `Shipment` on one packed task, for at most `seconds`."""
    try:
        function, registry, parts, _ = _set_up(work)
        _switch_to(work)
        with using(registry), clock.limit(seconds):
            parcel: _Parcel = pickle.loads(task)
            argument, code = _Unpickler(parcel.packed, parts).load()
            parcel.take_over_settings(code)
            return _pack(function(argument), parts)
    except BaseException as error:
        return Failed.of(error)


class Shipment(Generic[T, R]):
    """A function packed once, with the plugins that the current registry has added."""

    def __init__(self, function: Callable[[T], R]) -> None:
        registry = current_registry()
        self._parts = registry.added_parts()
        self._work = pickle.dumps((_sources(), _Parcel.of((function, registry.installed, self._parts))))

    def arguments(self, task: T) -> tuple[bytes, bytes, float]:
        """Those of `run_remotely`."""
        return self._work, pickle.dumps(_Parcel.of(task, self._parts)), clock.remaining()

    def result(self, answer: bytes | Failed) -> R:
        """The function's result, or its exception raised here, from what `run_remotely` returned."""
        if isinstance(answer, Failed):
            raise pickle.loads(answer.packed) from RemoteTraceback(answer.text, answer.frames)
        return cast(R, _Unpickler(answer, self._parts).load())
