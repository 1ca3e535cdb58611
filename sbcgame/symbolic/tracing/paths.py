"""The paths through the code: what holds on the one at hand, how they part, and how they meet again.

There are two ways through a test that depends on the game. `branch` runs each side in turn and merges the
results, which suits followed code. `explore` runs native code from its start once for each sequence of
choices, as that code cannot be paused. Either way, each game is on exactly one path: the one at hand, or an
exit, or one that was dropped.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import count
from numbers import Rational
from typing import Literal, NamedTuple, NoReturn, TypeAlias, cast

from sbcgame.clock import tick
from sbcgame.errors import InputError, OutOfTime, excerpt
from sbcgame.symbolic.formulas.logic import FALSE, NO_FACTS, TRUE, Facts, Formula, Logic
from sbcgame.symbolic.tracing.scopes import UNBOUND, Pending, Scope, Variables
from sbcgame.symbolic.tracing.values import (
    Cases,
    Guarded,
    MutableContainer,
    Plain,
    Sentence,
    Term,
    Traced,
    Tracer,
    options_of,
)

Way: TypeAlias = Literal["break", "continue", "return", "raise"]

# Other errors, such as a TypeError, may be due to a stand-in, so the followed code must not catch them.
_GENUINE_ERRORS = (ZeroDivisionError, KeyError, IndexError, ValueError, InputError)
# Asking the solver whether a choice is possible costs more than a few needless runs, and less than many.
_PATHS_BEFORE_PRUNING = 24
MOST_CASES = 5_000  # beyond this the formulas would be too large to decide


class Refusal(BaseException):
    """The code cannot be followed. It is no `Exception`, so that the code's own handlers let it pass."""

    def __init__(self, why: str, places: list[tuple[str, int]]) -> None:
        self.why = why
        self.places = places


class PathEnds(BaseException):
    """No game takes the path at hand any further."""


class Exit(NamedTuple):
    """A path that has left the normal flow, and waits for the place where it comes back."""

    way: Way
    facts: Facts
    variables: Variables
    carried: Traced
    places: Sequence[tuple[str, int]] = ()


class _Replay:
    """One run of native code. It repeats `choices`, and adds to `untried` the ways that it passes by."""

    def __init__(self, choices: list[int], untried: list[list[int]], number: int) -> None:
        self.choices = choices
        self.untried = untried
        self.number = number
        self.position = 0


class Paths:
    """The state of a trace, and the means to split and merge it.

    `possible(formulas)` asks a solver whether some game satisfies them all. It may say yes if it does not
    know.
    """

    constant_sequences: tuple[type, ...] = ()
    """The classes of the caller's own whose instances never change, and can be looped over."""
    compared_by_value = frozenset[type]([int, bool, str, Fraction, type(None), range])

    def __init__(self, logic: Logic, possible: Callable[[Iterable[Formula]], bool]) -> None:
        self.logic = logic
        self._possible = possible
        self.tracer = cast(Tracer, self)
        self.births = count(1)
        self.start_afresh()

    def start_afresh(self) -> None:
        """Forget the path and its state, before other code is traced. The formulas stay."""
        self.facts = NO_FACTS
        self.scope = Scope({}, {}, "", born=0)
        self.exits: list[Exit] = []
        self.dropped: list[Formula] = []  # paths whose further course no longer matters
        self.barrier = 0  # what was born before this must not change
        self.refusal: Refusal | None = None
        # By id, for each object of a user's class: the container that notes its changes.
        self.made: dict[int, MutableContainer] = {}
        self._replay: _Replay | None = None
        # While `explore` takes one side of each branch at a time: the choices of this run.
        self._one_by_one: set[Formula] | None = None

    @property
    def goes_one_by_one(self) -> bool:
        """Whether followed code takes one side of each branch at a time, as native code does."""
        return self._one_by_one is not None

    def possible(self, *formulas: Formula) -> bool:
        """False only if no game on this path satisfies the formulas."""
        return self._possible([*self.facts, *formulas, *(-path for path in self.dropped)])

    def refuse(self, why: str, places: Sequence[tuple[str, int]] = ()) -> NoReturn:
        """Give up with this reason, unless no game comes this way. `places` default to the line at hand."""
        if not self.possible():
            raise PathEnds
        self.refusal = Refusal(why, list(places or self.scope.places()))
        raise self.refusal

    def forbid(self, formula: Formula, why: str) -> None:
        """Refuse if the formula can hold here."""
        if self.logic.known(formula, self.facts) != FALSE and self.possible(formula):
            self.refuse(why)

    def since(self, facts: Facts) -> Formula:
        """What has been assumed since these were the facts."""
        certain = self.facts is facts or self._one_by_one is not None
        return TRUE if certain else self.logic.all(self.facts - facts)

    def leave(self, way: Way, carried: object = None) -> NoReturn:
        """End the path at hand as an exit, which `carried` the value returned or the error raised."""
        places = self.scope.places() if way == "raise" else ()  # only an error needs a traceback
        self.exits.append(Exit(way, self.facts, self.scope.variables, carried, places))
        raise PathEnds

    def refuse_errors(self, mark: int) -> None:
        """Refuse if some game takes a path on which an error has been raised since the mark."""
        facts = self.facts
        while len(self.exits) > mark:
            failed = self.exits.pop()
            self.facts = failed.facts
            if self.possible():
                self.refuse(f"in some games it raises {excerpt(failed.carried, 100)}", failed.places)
        self.facts = facts

    # Branching and merging, for code that is followed line by line.

    def branch(self, options: Guarded, run: Callable[[Traced], Traced]) -> Traced:
        """Call `run` with each option under its guard, of which exactly one holds, and merge the results."""
        if self._one_by_one is not None:
            return run(options[self.choose([guard for guard, _ in options])][1])
        logic = self.logic
        facts = self.facts
        scope = self.scope
        mark = len(self.exits)
        variables = scope.variables
        ends = []
        for guard, option in options:
            known = logic.known(guard, facts)
            if known == TRUE:
                self.facts = facts
                scope.variables = variables
                del self.exits[mark:]
                return run(option)
            if known != FALSE:
                self.facts = facts | logic.parts(guard)
                scope.variables = variables
                try:
                    result = run(option)
                    ends.append((guard, scope.variables, result))
                except PathEnds:
                    pass
        return self._meet(facts, mark, ends)

    def when(self, condition: Formula, run: Callable[[], Traced], otherwise: Callable[[], Traced]) -> Traced:
        """Like `if`: `run` where the condition holds and `otherwise` elsewhere, merged."""
        if condition in (TRUE, FALSE):
            return run() if condition == TRUE else otherwise()
        return self.branch([(condition, run), (-condition, otherwise)], lambda side: side())

    def gather(self, way: Way, run: Callable[[], Traced]) -> Traced:
        """Run a block, and at its end take back the paths that left it in this way."""
        facts = self.facts
        mark = len(self.exits)
        ends = []
        try:
            result = run()
            if len(self.exits) == mark:
                return result
            ends.append((self.since(facts), self.scope.variables, result))
        except PathEnds:
            pass
        back = self.take_exits(mark, lambda left: left.way == way)
        alone = len(back) + len(ends) == 1
        for left in back:
            guard = TRUE if alone else self.logic.all(left.facts - facts)
            ends.append((guard, left.variables, left.carried))
        return self._meet(facts, mark, ends)

    def take_exits(self, mark: int, wanted: Callable[[Exit], bool]) -> list[Exit]:
        """Remove the wanted exits since the mark, and return them."""
        recent = self.exits[mark:]
        self.exits[mark:] = [left for left in recent if not wanted(left)]
        return list(filter(wanted, recent))

    def _meet(self, facts: Facts, mark: int, ends: list[tuple[Formula, Variables, Traced]]) -> Traced:
        """Go on as one path, from several that parted under `facts`. Returns their merged result.

        Each of the `ends` has its guard, its variables and its result. Raises `PathEnds` if there is none.
        """
        if not ends:
            raise PathEnds
        self.facts = facts.union(self._one_by_one) if self._one_by_one else facts
        for left in self.exits[mark:]:  # whoever goes on from here has taken none of these exits
            self.facts |= self.logic.parts(-self.logic.all(left.facts - facts))
        _, variables, result = ends[0]
        if len(ends) > 1:
            if any(own is not variables for _, own, _ in ends):
                variables = dict(variables)
                for name in set().union(*[own for _, own, _ in ends]):
                    options = [(guard, own.get(name, UNBOUND)) for guard, own, _ in ends]
                    if any(thing is not options[0][1] for _, thing in options):
                        variables[name] = Pending(options)
            if any(thing is not result for _, _, thing in ends):
                result = self.merged([(guard, thing) for guard, _, thing in ends])
        self.scope.variables = variables
        return result

    def identity(self, thing: Plain) -> object:
        """A key that is equal only for things that no followed code can tell apart."""
        kind = type(thing)
        if kind in self.compared_by_value:
            return kind, thing
        if kind is Term:
            return thing.operand
        if kind in (tuple, list, set, frozenset, dict):
            return kind, tuple(map(self.identity, thing.items() if kind is dict else thing))
        if kind is Sentence:
            return "a sentence"
        return (kind, thing) if isinstance(thing, Rational) else id(thing)

    def merged(self, options: Guarded) -> Traced:
        """One value for several, of whose guards exactly one holds. Equal ones become one case."""
        logic = self.logic
        groups: dict[object, tuple[list[Formula], Traced]] = {}
        for outer, option in options:
            for inner, thing in options_of(option):
                guard = outer if inner == TRUE else logic.all((outer, inner))
                if guard != FALSE:
                    groups.setdefault(self.identity(thing), ([], thing))[0].append(guard)
        cases = list(groups.values())
        if len(cases) > MOST_CASES:
            self.refuse(f"a value falls into over {MOST_CASES:,} cases")
        if not cases:
            raise PathEnds
        if len(cases) == 1:
            return cases[0][1]
        if len(cases) == 2:
            # One guard and its negation serve both. True goes first, as `truth` then needs no new formula.
            (guards, one), (_, other) = sorted(cases, key=lambda case: (case[1] is not True, len(case[0])))
            return self.either(logic.any(guards), one, other)
        return Cases(self.tracer, [(logic.any(guards), thing) for guards, thing in cases])

    def either(self, condition: Formula, one: Traced = True, other: Traced = False) -> Traced:
        """`one` where the condition holds, and `other` elsewhere."""
        if condition in (TRUE, FALSE):
            return one if condition == TRUE else other
        options = [(condition, one), (-condition, other)]
        if Cases in (type(one), type(other)):
            return self.merged(options)
        return Cases(self.tracer, options)

    # Running code again for each way through it, where it is not followed line by line.

    def explore(self, run: Callable[[], Traced], *, one_by_one: bool = False) -> Traced:
        """Run code that changes nothing once for each way in which its choices can go, and merge the results.

        With `one_by_one`, followed code also takes one side of each branch at a time.
        """
        if self._one_by_one is not None:
            return self._attempt(run)
        facts = self.facts
        mark = len(self.exits)
        outer = self._replay
        ends = []
        variables = self.scope.variables
        untried: list[list[int]] = [[]]
        try:
            for number in range(MOST_CASES):
                self.facts, self._replay = facts, _Replay(untried.pop(), untried, number)
                self._one_by_one = set() if one_by_one else None
                try:
                    result = self._attempt(run)
                    if self.facts is facts and not untried and not number:
                        return result
                    ends.append((self.logic.all(self.facts - facts), variables, result))
                except PathEnds:
                    pass
                if not untried:
                    break
                tick()
        finally:
            self._replay = outer
            self._one_by_one = None
        if untried:
            self.facts = facts
            self.refuse(f"there are over {MOST_CASES:,} ways through one call")
        # Each run has met the early exits anew.
        self.exits[mark:] = {left.facts: left for left in self.exits[mark:]}.values()
        return self._meet(facts, mark, ends)

    def _attempt(self, run: Callable[[], Traced]) -> Traced:
        """One run of native code. An error that plain numbers would cause too becomes an exit."""
        try:
            return run()
        except (OutOfTime, RecursionError):
            raise
        except Exception as error:
            if type(error) in _GENUINE_ERRORS:
                self.leave("raise", error)
            self.refuse(f"it meets {excerpt(error, 120)}")
        finally:
            if self.refusal:  # even if the code has caught it
                raise self.refusal

    def choose(self, guards: Sequence[Formula]) -> int:
        """Which of the guards, of which exactly one holds, does so on this run of `explore`.

        A choice that is new takes the first possible guard, and leaves the others for later runs.
        """
        known = [self.logic.known(guard, self.facts) for guard in guards]
        if TRUE in known:
            return known.index(TRUE)
        replay = self._replay
        if replay is None:
            self.refuse(
                "it branches on a comparison of unknowns, as if, or, and, max and min do; "
                "join conditions with | and &"
            )
        if replay.position == len(replay.choices):  # no earlier run has come this far
            live = [at for at, guard in enumerate(known) if guard != FALSE]
            if self._one_by_one is not None or replay.number + len(replay.untried) > _PATHS_BEFORE_PRUNING:
                live = [at for at in live if self.possible(guards[at])]
            if not live:
                raise PathEnds
            replay.untried += [[*replay.choices, at] for at in reversed(live[1:])]
            replay.choices.append(live[0])
        choice = replay.choices[replay.position]
        replay.position += 1
        self.facts |= self.logic.parts(guards[choice])
        if self._one_by_one is not None:
            self._one_by_one |= self.logic.parts(guards[choice])
        return choice

    def apart(self, run: Callable[[], Traced], *, anywhere: bool = False) -> Traced:
        """Follow code that must leave alone whatever exists already.

        With `anywhere` the facts of the path at hand are set aside, so that the result holds in all games.
        """
        barrier = self.barrier
        replay = self._replay
        one_by_one = self._one_by_one
        facts = self.facts
        dropped = self.dropped
        self.barrier = next(self.births)
        if anywhere:
            self._one_by_one = None
            self.facts = NO_FACTS
            self.dropped = []
        if self._one_by_one is None:
            self._replay = None
        try:
            return run()
        finally:
            self.barrier = barrier
            self._replay = replay
            self._one_by_one = one_by_one
            if anywhere:
                self.facts = facts
                self.dropped = dropped
