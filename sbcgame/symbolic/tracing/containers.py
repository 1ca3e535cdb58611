"""Lists, sets, dicts and iterators whose contents depend on the path."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from itertools import islice
from typing import NamedTuple, cast

from sbcgame.clock import tick
from sbcgame.symbolic.formulas.logic import FALSE, TRUE, Formula
from sbcgame.symbolic.tracing import bytecode
from sbcgame.symbolic.tracing.paths import PathEnds, Paths
from sbcgame.symbolic.tracing.scopes import Scope
from sbcgame.symbolic.tracing.values import (
    Cases,
    Guarded,
    GuardedSequence,
    MutableContainer,
    StandIn,
    Stream,
    Traced,
    UndecidedKey,
    options_of,
)

_MOST_ENTRIES = 500_000
_STORES_ITS_LAST_ARGUMENT = frozenset(["append", "appendleft", "insert", "setdefault", "__setitem__"])
_KEEPS_STATE = "it changes something that outlives this call, or that a generator or key function was given"
_SKIP = object()


class View(NamedTuple):
    """The keys, values or items of a dict in a `MutableContainer`, which follow its changes."""

    box: MutableContainer
    method: str


class Defaulting(defaultdict[Traced, Traced]):
    """A defaultdict that only the tracer fills: reading must not change what other paths hold too."""

    def __missing__(self, key: Traced) -> Traced:
        raise TypeError("a defaultdict is read by code that cannot be followed")


class Containers(Paths):
    producing: Stream | None = None

    def natively(self, function: Callable[..., Traced], /, *arguments: Traced, **named: Traced) -> Traced:
        """Call a function that changes nothing, once for each case of its arguments."""

        def run() -> Traced:
            given, options = list(map(self.chosen, arguments)), {k: self.chosen(v) for k, v in named.items()}
            try:
                return function(*given, **options)
            except UndecidedKey:
                return function(*map(self._as_keys, given), **options)

        # An iterator can be read only once, and the call may be made many times.
        if Stream in map(type, arguments):
            arguments = tuple(self.listed(each) if type(each) is Stream else each for each in arguments)
        return self.explore(run)

    def _as_keys(self, thing: Traced) -> Traced:
        """With one case chosen wherever there are several, also within tuples and lists."""
        while type(thing) is Cases:
            thing = thing.options[self.choose([guard for guard, _ in thing.options])][1]
        if type(thing) is GuardedSequence and thing.kind is tuple:
            thing = self.chosen(thing)
        if type(thing) in (tuple, list):
            return type(thing)(map(self._as_keys, thing))
        return thing._make(map(self._as_keys, thing)) if hasattr(type(thing), "_make") else thing

    def require_stateless_operators(self, kind: type) -> None:
        """Python calls an object's operators itself, once for each case."""
        if why := bytecode.state_in_operators(kind):
            self.refuse(why)

    def chosen(self, thing: Traced) -> Traced:
        """What the thing is on this run of `explore`. A number stays unknown."""
        while isinstance(thing, StandIn | View):
            if type(thing) is Cases:
                thing = thing.options[self.choose([guard for guard, _ in thing.options])][1]
            elif type(thing) is MutableContainer:
                thing = self.contents(thing)
            elif type(thing) is View:
                return getattr(self.chosen(thing.box), thing.method)()
            elif type(thing) is GuardedSequence:
                return thing.kind([each for guard, each in thing.entries if not self.choose([guard, -guard])])
            elif type(thing) is Stream:
                self.refuse("it hands an iterator to code that cannot be followed")
            else:
                break
        self.note_looking_at(thing)
        self.require_stateless_operators(type(thing))
        return thing

    def definite(self, thing: Traced) -> Traced:
        """`chosen`, also within tuples, lists and sets."""
        thing = self.chosen(thing)
        if type(thing) in (tuple, list, set, frozenset) and not all(type(each) is int for each in thing):
            return type(thing)(map(self.definite, thing))
        return thing

    def boxed(self, contents: Traced) -> Traced:
        """What has just been made, in a `MutableContainer` if it can be changed."""
        first = options_of(contents)[0][1]
        mutable = first.kind is list if type(first) is GuardedSequence else hasattr(type(first), "clear")
        return MutableContainer(self.tracer, contents, self.facts, next(self.births)) if mutable else contents

    def frozen(self, thing: Traced) -> Traced:
        """The same value, which nobody can change any more."""
        if type(thing) is MutableContainer:
            thing.lent = True
            return self.frozen(thing.contents)
        if (record := self.made.get(id(thing))) is not None and not record.lent:
            record.lent = True
            self.frozen(list(getattr(thing, "__dict__", {}).values()))
        if type(thing) is Cases:
            return thing.mapped(self.frozen)
        if type(thing) is dict:
            return {key: self.frozen(each) for key, each in thing.items()}
        return type(thing)(map(self.frozen, thing)) if type(thing) in (tuple, list) else thing

    def contents(self, box: MutableContainer) -> Traced:
        self.note_reading(box, "", box.contents)
        return box.contents

    def note_looking_at(self, thing: object) -> None:
        if (record := self.made.get(id(thing))) is not None:
            self.contents(record)

    def may_change(self, holder: MutableContainer | Scope) -> None:
        if holder.born < self.barrier or getattr(holder, "lent", False):
            self.refuse(_KEEPS_STATE)

    def change(self, box: Traced, method: str, *arguments: Traced, **named: Traced) -> Traced:
        """Call a method that changes a list, set or dict, on the paths at hand only."""
        if type(box) is Cases:
            return self.branch(box.options, lambda each: self.change(each, method, *arguments, **named))
        if type(box) is not MutableContainer:
            self.refuse(_KEEPS_STATE)
        self.may_change(box)
        for given in (each for argument in arguments for _, each in options_of(argument)):
            if (
                type(given) is Stream
                and (id(box), "") in given.read
                and method not in _STORES_ITS_LAST_ARGUMENT
            ):
                self.refuse("it fills a collection from an iterator that reads it; use a loop or a list")
        old, here = box.contents, self.since(box.facts)
        if method in ("append", "extend") and type(old) in (list, GuardedSequence):
            added = [(TRUE, *arguments)] if method == "append" else self.entries(*arguments)
            added = [(self.logic.all([here, guard]), each) for guard, each in added]
            box.contents = self.sequence(list, [*self.entries(old), *added])
            return None
        if method == "__setitem__" and type(old) in (list, dict) and type(arguments[0]) in (int, str):
            key, new = arguments
            if key in (old if type(old) is dict else range(len(old))):
                box.contents = copy(old)
                box.contents[key] = self.either(here, new, old[key])
                return None
        if any(isinstance(each, Iterator) for each in arguments):
            self.refuse("it reads from an iterator that outlives this call")
        stored = arguments[-1:] if method in _STORES_ITS_LAST_ARGUMENT else ()

        def changed(contents: Traced, *given: Traced, **options: Traced) -> Traced:
            contents = copy(contents)
            return getattr(contents, method)(*given, *stored, **options), contents

        mark = len(self.exits)
        both = options_of(self.natively(changed, old, *arguments[: len(arguments) - len(stored)], **named))
        if method.endswith(("update", "subtract")):  # an error would leave it half done
            self.refuse_errors(mark)
        result, new = (self.merged([(guard, pair[at]) for guard, pair in both]) for at in (0, 1))
        box.contents = self.either(self.since(box.facts), new, old)
        return result

    def sequence(self, kind: Callable[[Iterable[Traced]], Traced], entries: Guarded) -> Traced:
        entries = [entry for entry in entries if entry[0] != FALSE]
        if all(guard == TRUE for guard, _ in entries):
            return kind([each for _, each in entries])
        return GuardedSequence(self.tracer, kind, entries)

    def listed(self, iterable: Traced) -> Traced:
        return self.sequence(list, self.entries(iterable))

    def entries(self, iterable: Traced) -> Guarded:
        """What a loop over it would meet, in order."""
        kind = type(iterable)
        if kind is GuardedSequence:
            return list(iterable.entries)
        if kind is MutableContainer:
            return self.entries(self.contents(iterable))
        if kind is View:
            return self.entries(self.natively(lambda view: list(view), iterable))
        if kind is Cases:
            guards, options = zip(*iterable.options, strict=True)
            if {tuple, list}.issuperset(map(type, options)) and len(set(map(len, options))) == 1:
                columns = zip(*options, strict=True)
                return [(TRUE, self.merged(list(zip(guards, column, strict=True)))) for column in columns]
            return [
                (self.logic.all([case, guard]), each)
                for case, option in iterable.options
                if self.logic.known(case, self.facts) != FALSE
                for guard, each in self._entries_in(case, option)
            ]
        if kind is Stream:
            self._use(iterable)
            return list(iterable.entries)
        known = kind in (tuple, list, range) or isinstance(iterable, self.constant_sequences)
        if not known and not _holds_its_entries(iterable):
            self.refuse(
                f"it loops over a {kind.__name__} that cannot be followed, or that outlives this call"
            )
        return self.all_there(iterable)

    def _entries_in(self, case: Formula, option: Traced) -> Guarded:
        facts, self.facts = self.facts, self.facts | self.logic.parts(case)
        try:
            return self.entries(option)
        except PathEnds:
            return []
        finally:
            self.facts = facts

    def all_there(self, things: Iterable[Traced]) -> Guarded:
        entries = [(TRUE, each) for each in islice(things, _MOST_ENTRIES)]
        if len(entries) == _MOST_ENTRIES:
            self.refuse("it loops over something endless, or very long")
        return entries

    def loop(self, iterable: Traced, body: Callable[[Traced], Traced]) -> None:
        if type(iterable) is Cases:
            self.branch(iterable.options, lambda each: self.loop(each, body))
            return
        box = iterable.box if type(iterable) is View else iterable
        before = box.contents if type(box) is MutableContainer else None
        for guard, each in self.entries(iterable):
            tick()
            if guard == TRUE:
                body(each)
            else:
                self.branch([(guard, each), (-guard, _SKIP)], lambda it: None if it is _SKIP else body(it))
            if type(iterable) is Stream:
                self.require_unchanged(iterable)
            elif before is not None and box.contents is not before:
                self.refuse("it changes what it is looping over")

    def stream(self, produce: Callable[[], Traced]) -> Stream:
        """An iterator over what `produce` passes to `emit`."""
        made, outer, mark = (
            Stream(self.tracer, self.facts, next(self.births)),
            self.producing,
            len(self.exits),
        )
        self.producing, variables = made, self.scope.variables
        try:
            self.apart(produce)
        except PathEnds:
            if self._one_by_one is not None and len(self.exits) == mark:
                raise
        finally:
            self.producing = outer
        if any(box.contents is not then for box, then in made.given.values()):
            self.facts = made.facts
            self.refuse("a generator changes what it has already yielded; yield a copy")
        self.refuse_errors(mark)  # when they would reach the reader is not known
        self.facts, self.scope.variables = made.facts.union(self._one_by_one or ()), variables
        return made

    def emit(self, thing: object) -> None:
        assert self.producing is not None
        self.producing.entries.append((self.since(self.producing.facts), thing))
        self._note_giving(self.producing, thing)

    def _note_giving(self, stream: Stream, thing: Traced) -> None:
        """The reader of a lazy iterator would see the thing as it is now, and might change it in between."""
        kind, inside = type(thing), cast(Iterable[Traced], ())
        box = thing if kind is MutableContainer else self.made.get(id(thing))
        if box is not None and id(box) not in stream.given:
            stream.given[id(box)] = box, box.contents
            inside = [box.contents] if kind is MutableContainer else getattr(thing, "__dict__", {}).values()
        elif kind in (Cases, GuardedSequence):
            inside = [each for _, each in (thing.options if kind is Cases else thing.entries)]
        elif isinstance(thing, tuple | list | dict | deque):
            inside = thing.values() if isinstance(thing, dict) else thing
        elif type(home := getattr(thing, "__dict__", {}).get("home")) is Scope and home.born > stream.born:
            self.refuse("a generator yields a function that sees its variables")
        for each in inside:
            if type(each) is not int:
                self._note_giving(stream, each)

    def emit_all(self, entries: Guarded) -> None:
        assert self.producing is not None
        here = self.since(self.producing.facts)
        self.producing.entries += [(self.logic.all([here, guard]), each) for guard, each in entries]

    def note_reading(self, holder: MutableContainer | Scope, name: str, seen: object) -> None:
        if (stream := self.producing) is not None and (
            holder.born < stream.born or id(holder) in stream.given
        ):
            stream.read[id(holder), name] = holder, seen

    def require_unchanged(self, stream: Stream) -> None:
        for (_, name), (holder, seen) in stream.read.items():
            if (holder.variables.get(name) if name else holder.contents) is not seen:
                self.refuse(f"it changes {name or 'a collection'} while an iterator still depends on it")

    def _use(self, stream: Stream) -> None:
        if any(self.logic.all([*facts, *self.facts]) != FALSE for facts in stream.used):
            self.refuse("it goes on with an iterator that it has already read from; make a list of it")
        stream.used.append(self.facts)
        self.require_unchanged(stream)
        for (_, name), (holder, seen) in stream.read.items():
            self.note_reading(holder, name, seen)


def _holds_its_entries(thing: object) -> bool:
    built_in = type(thing).__module__ in ("builtins", "collections", __name__)
    plain = built_in or isinstance(thing, tuple)
    return plain and isinstance(thing, Iterable) and not isinstance(thing, Iterator)
