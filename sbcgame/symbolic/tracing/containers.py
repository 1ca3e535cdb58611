"""Lists, sets, dicts and iterators whose contents depend on the path.

All paths share one `MutableContainer`. A change never touches its old contents: it gives it new ones, which
are the old ones on the other paths. An iterator is run to its end when it is made. That is right only if
nothing that it has read changes before its entries are used, which is checked.
"""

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

_MOST_ENTRIES = 500_000  # a longer iterator is taken to be endless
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
    """Collections and iterators, and native calls on them."""

    producing: Stream | None = None
    """The iterator whose entries are being made, if there is one."""

    def natively(self, function: Callable[..., Traced], /, *arguments: Traced, **named: Traced) -> Traced:
        """Call a function that changes nothing, once for each case of its arguments."""

        def run() -> Traced:
            given = list(map(self.chosen, arguments))
            options = {k: self.chosen(v) for k, v in named.items()}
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
        """Refuse a class whose special methods store something: Python calls them once for each case."""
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
        """Like `chosen`, also within tuples, lists and sets."""
        thing = self.chosen(thing)
        if type(thing) in (tuple, list, set, frozenset) and not all(type(each) is int for each in thing):
            return type(thing)(map(self.definite, thing))
        return thing

    def boxed(self, contents: Traced) -> Traced:
        """What has just been made, put into a `MutableContainer` if it is of a kind that can be changed."""
        first = options_of(contents)[0][1]
        kind = first.kind if type(first) is GuardedSequence else type(first)
        if not hasattr(kind, "clear"):  # as lists, sets and dicts have
            return contents
        return MutableContainer(self.tracer, contents, self.facts, next(self.births))

    def frozen(self, thing: Traced) -> Traced:
        """The same value, which nobody can change any more."""
        if type(thing) is MutableContainer:
            thing.lent = True
            return self.frozen(thing.contents)
        record = self.made.get(id(thing))
        if record is not None and not record.lent:
            record.lent = True
            self.frozen(list(getattr(thing, "__dict__", {}).values()))
        if type(thing) is Cases:
            return thing.mapped(self.frozen)
        if type(thing) is dict:
            return {key: self.frozen(each) for key, each in thing.items()}
        return type(thing)(map(self.frozen, thing)) if type(thing) in (tuple, list) else thing

    def contents(self, box: MutableContainer) -> Traced:
        """What the box holds now. An iterator that is being made notes that it depends on that."""
        self.note_reading(box, "", box.contents)
        return box.contents

    def note_looking_at(self, thing: object) -> None:
        """If it is an object that the followed code made, note that its attributes are being read."""
        if (record := self.made.get(id(thing))) is not None:
            self.contents(record)

    def may_change(self, holder: MutableContainer | Scope) -> None:
        """Refuse unless the followed code may change this container, or these variables."""
        if holder.born < self.barrier or getattr(holder, "lent", False):
            self.refuse(_KEEPS_STATE)

    def change(self, box: Traced, method: str, *arguments: Traced, **named: Traced) -> Traced:
        """Call a method that changes a list, set or dict, on the paths at hand only."""
        if type(box) is Cases:
            return self.branch(box.options, lambda each: self.change(each, method, *arguments, **named))
        if type(box) is not MutableContainer:
            self.refuse(_KEEPS_STATE)
        self.may_change(box)
        if method not in _STORES_ITS_LAST_ARGUMENT:
            for given in (each for argument in arguments for _, each in options_of(argument)):
                if type(given) is Stream and (id(box), "") in given.read:
                    self.refuse("it fills a collection from an iterator that reads it; use a loop or a list")
        old = box.contents
        here = self.since(box.facts)
        # The commonest changes need no further case: the new entry gets a guard, or two cases of its own.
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
        return self._change_each_case(box, method, arguments, named)

    def _change_each_case(
        self, box: MutableContainer, method: str, arguments: tuple[Traced, ...], named: dict[str, Traced]
    ) -> Traced:
        """Call the method natively, on a copy of each case of the contents."""
        old = box.contents
        if any(isinstance(each, Iterator) for each in arguments):
            self.refuse("it reads from an iterator that outlives this call")
        # What is only stored keeps its cases, and its identity.
        stored = arguments[-1:] if method in _STORES_ITS_LAST_ARGUMENT else ()

        def changed(contents: Traced, *given: Traced, **options: Traced) -> Traced:
            contents = copy(contents)
            return getattr(contents, method)(*given, *stored, **options), contents

        mark = len(self.exits)
        both = options_of(self.natively(changed, old, *arguments[: len(arguments) - len(stored)], **named))
        if method.endswith(("update", "subtract")):  # an error would leave it half done
            self.refuse_errors(mark)
        result = self.merged([(guard, returned) for guard, (returned, _) in both])
        new = self.merged([(guard, contents) for guard, (_, contents) in both])
        box.contents = self.either(self.since(box.facts), new, old)
        return result

    def sequence(self, kind: Callable[[Iterable[Traced]], Traced], entries: Guarded) -> Traced:
        """A list or a tuple of these entries, which is a plain one if all of them are always there."""
        entries = [entry for entry in entries if entry[0] != FALSE]
        if all(guard == TRUE for guard, _ in entries):
            return kind([each for _, each in entries])
        return GuardedSequence(self.tracer, kind, entries)

    def listed(self, iterable: Traced) -> Traced:
        """The contents of `list(iterable)`."""
        return self.sequence(list, self.entries(iterable))

    def entries(self, iterable: Traced) -> Guarded:
        """What a loop over the iterable would meet, in order, each with the guard under which it is there."""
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
                # Sequences of one length merge place by place.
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
        """The entries of one case of an iterable."""
        facts = self.facts
        self.facts = self.facts | self.logic.parts(case)
        try:
            return self.entries(option)
        except PathEnds:
            return []
        finally:
            self.facts = facts

    def all_there(self, things: Iterable[Traced]) -> Guarded:
        """The entries of a plain iterable."""
        entries = [(TRUE, each) for each in islice(things, _MOST_ENTRIES)]
        if len(entries) == _MOST_ENTRIES:
            self.refuse("it loops over something endless, or very long")
        return entries

    def loop(self, iterable: Traced, body: Callable[[Traced], Traced]) -> None:
        """Call `body` with each entry, on the paths on which that is there."""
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
        """An iterator over what `produce` passes to `emit`. It is run to its end at once."""
        made = Stream(self.tracer, self.facts, next(self.births))
        outer = self.producing
        mark = len(self.exits)
        self.producing = made
        variables = self.scope.variables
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
        self.facts = made.facts.union(self._one_by_one or ())
        self.scope.variables = variables
        return made

    def emit(self, thing: object) -> None:
        """Add an entry to the iterator that is being made, for the path at hand."""
        assert self.producing is not None
        self.producing.entries.append((self.since(self.producing.facts), thing))
        self._note_giving(self.producing, thing)

    def _note_giving(self, stream: Stream, thing: Traced) -> None:
        """Note the present contents of all changeable things within a thing that is yielded.

        The reader of a lazy iterator would see them as they are now, so they must not change afterwards.
        """
        kind = type(thing)
        inside = cast(Iterable[Traced], ())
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
        """Like `emit`, for entries that have guards of their own."""
        assert self.producing is not None
        here = self.since(self.producing.facts)
        self.producing.entries += [(self.logic.all([here, guard]), each) for guard, each in entries]

    def note_reading(self, holder: MutableContainer | Scope, name: str, seen: object) -> None:
        """Note that the iterator being made depends on a variable or, with no name, on a container."""
        stream = self.producing
        if stream is not None and (holder.born < stream.born or id(holder) in stream.given):
            stream.read[id(holder), name] = holder, seen

    def require_unchanged(self, stream: Stream) -> None:
        """Refuse if a lazy iterator might now give other entries than those that were worked out."""
        for (_, name), (holder, seen) in stream.read.items():
            now = holder.variables.get(name) if name else holder.contents
            if now is not seen:
                self.refuse(f"it changes {name or 'a collection'} while an iterator still depends on it")

    def _use(self, stream: Stream) -> None:
        """Note that the iterator is read on this path, which may happen only once."""
        if any(self.logic.all([*facts, *self.facts]) != FALSE for facts in stream.used):
            self.refuse("it goes on with an iterator that it has already read from; make a list of it")
        stream.used.append(self.facts)
        self.require_unchanged(stream)
        for (_, name), (holder, seen) in stream.read.items():
            self.note_reading(holder, name, seen)


def _holds_its_entries(thing: object) -> bool:
    """Whether it is a built-in collection, over which a loop runs no code of a user's."""
    built_in = type(thing).__module__ in ("builtins", "collections", __name__)
    plain = built_in or isinstance(thing, tuple)
    return plain and isinstance(thing, Iterable) and not isinstance(thing, Iterator)
