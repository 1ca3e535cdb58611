"""Reading the expressions of a concept, as the values of `values.py`. What is not listed here is refused."""

import ast
import builtins
import inspect
import operator
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from enum import Enum, auto
from fractions import Fraction
from functools import partial
from itertools import pairwise
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

import attrs
import sympy
import z3

from sbcgame.analysis.helper_loop import HELPERS
from sbcgame.clock import tick
from sbcgame.code_objects import assigned_cells
from sbcgame.games.game import Game
from sbcgame.symbolic.formulas.solver import Z3
from sbcgame.translation.theorems.any_move import ROLES, NoTheorem
from sbcgame.translation.theorems.helpers import Helper
from sbcgame.translation.theorems.values import (
    Amount,
    Answer,
    Arithmetic,
    Bag,
    Denotation,
    Entry,
    Kind,
    Player,
    Test,
    expect,
    lasting,
)

OPERATIONS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
}
_RELATIONS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}
_LONGEST_QUOTE = 60  # characters of the user's code in a refusal
_SIGNATURES = {helper: inspect.signature(helper) for helper in HELPERS}  # needed again for every move
# The attributes of a move that are groups of players, each with the roles that make it up.
_GROUPS: dict[str, tuple[str, ...]] = {
    "movers": ("movers",),
    "hosts": ("hosts",),
    "deserted": ("deserted",),
    "fired": ("fired",),
    "members": ("movers", "hosts"),
}


class Given(Enum):
    """Stands for an object that a concept is handed, of which only certain attributes can be read."""

    GAME = auto()
    PARTITION = auto()
    MOVE = auto()
    PAYOFFS_BEFORE = auto()
    PAYOFFS_AFTER = auto()


class Scope(NamedTuple):
    """The local variables of the `function` that is being read, with what each stands for."""

    function: Any
    names: dict[str, Denotation]

    def updated(self, names: dict[str, Denotation]) -> "Scope":
        return Scope(self.function, self.names | {name: lasting(thing) for name, thing in names.items()})

    def without(self, names: set[str]) -> "Scope":
        return Scope(self.function, {name: thing for name, thing in self.names.items() if name not in names})

    def look_up(self, name: str) -> Denotation:
        """What a local, enclosing, global or built-in name stands for. A local without a known value is
        refused.
        """
        if name in self.names:
            return self.names[name]
        code = self.function.__code__
        if name in (*code.co_varnames, *code.co_cellvars):
            raise NoTheorem(
                f"{name}, which is kept from one move or player to the next",
                "give it its value anew for each move, and read a flag or a total only after its loop",
            )
        places = [self.function.__globals__, vars(builtins)]
        if name in code.co_freevars:
            places = [assigned_cells(self.function)]
        for known in places:
            if name in known:
                return known[name]
        raise NoTheorem(f"the name {name}")


class Method(NamedTuple):
    """What a method of the move or the game, or a lambda, does to our values."""

    function: Callable[..., Denotation]


def quoted(node: ast.AST) -> str:
    """The start of some code, for a refusal."""
    first_line, _, _ = ast.unparse(node).partition("\n")
    return f"`{first_line[:_LONGEST_QUOTE]}`"


@contextmanager
def reading_of(function: FunctionType, node: ast.AST) -> Iterator[None]:
    """Give any refusal within the block the line of this node.

    Where the code calls something in a way that we do not know, our counterpart raises one of Python's own
    errors. That becomes a refusal too.
    """
    try:
        yield
    except NoTheorem as refusal:
        refusal.at(function, node)
        raise
    except (TypeError, ValueError, LookupError, AttributeError, ZeroDivisionError, RecursionError) as error:
        raise NoTheorem(quoted(node)).at(function, node) from error


def _signature(function: Callable[..., Any]) -> inspect.Signature:
    return _SIGNATURES.get(function) or inspect.signature(function, follow_wrapped=False)


def bound(function: Callable[..., Any], *arguments: Denotation, **named: Denotation) -> dict[str, Denotation]:
    """The value of each of the function's parameters in this call."""
    expect(not hasattr(function, "__signature__"), "a function that declares another signature than it has")
    given = _signature(function).bind(*arguments, **named)
    given.apply_defaults()
    return dict(given.arguments)


class Expressions(Arithmetic):
    """Reads expressions. `helper` and `helper_call` are set when it meets the concept's call of a helper."""

    helper: Helper | None = None
    helper_call: ast.Call

    def returned_by(self, function: FunctionType, names: dict[str, Denotation]) -> Denotation:
        """What a call of a Python function returns. That takes statements, which the subclass reads."""
        raise NotImplementedError

    def value(self, node: ast.expr, scope: Scope) -> Denotation:
        """What an expression stands for. A refusal names its line."""
        tick()
        with reading_of(scope.function, node):
            return self._value(node, scope)

    def _value(self, node: ast.expr, scope: Scope) -> Denotation:
        """What an expression stands for. Any kind that is not listed here is refused."""
        read = partial(self.value, scope=scope)
        match node:
            case ast.Constant(value):
                return value
            case ast.Name(name):
                return scope.look_up(name)
            case ast.Attribute(owner, name):
                return self._attribute(read(owner), name)
            case ast.Subscript(owner, index):
                return self._item(read(owner), read(index))
            case ast.Tuple(items) | ast.List(items):
                entries: list[Entry] = []
                for item in items:
                    if isinstance(item, ast.Starred):
                        entries += self.bag(read(item.value)).entries
                    else:
                        entries += self.listed([read(item)], list).entries
                return Bag(tuple(entries), tuple if isinstance(node, ast.Tuple) else list)
            case ast.UnaryOp(ast.Not(), operand):
                return Test(z3.Not(self.truth(read(operand))))
            case ast.UnaryOp(ast.USub(), operand):
                number = read(operand)
                return -number if type(number) is int else self.calculate(operator.sub, 0, number)
            case ast.BinOp(ast.Constant(int(base)), ast.Pow(), ast.Constant(int(exponent))):
                return base**exponent
            case ast.BinOp(left, operation, right) if type(operation) in OPERATIONS:
                return self._operate(OPERATIONS[type(operation)], read(left), read(right))
            case ast.BoolOp(operation, [first, *rest]):
                one = read(first)
                goes_on = self.truth(one) if isinstance(operation, ast.And) else z3.Not(self.truth(one))
                with self.given(goes_on):
                    other = read(ast.BoolOp(operation, rest) if len(rest) > 1 else rest[0])
                return self.choose(goes_on, other, one)
            case ast.IfExp(test, body, otherwise):
                holds = self.truth(read(test))
                with self.given(holds):
                    one = read(body)
                with self.given(z3.Not(holds)):
                    return self.choose(holds, one, read(otherwise))
            case ast.Compare(left, operations, others):
                sides = pairwise(map(read, [left, *others]))
                tests = [
                    self._relate(type(each), *pair) for each, pair in zip(operations, sides, strict=True)
                ]
                holds = z3.And(self.move.true, *(test.formula for test in tests))
                return Test(holds, all(test.counts for test in tests))
            case ast.GeneratorExp(element, [loop]) | ast.ListComp(element, [loop]) if not loop.is_async:
                made = self.mapped(read(loop.iter), partial(self._element, element, loop, scope))
                return Bag(made.entries, list if isinstance(node, ast.ListComp) else None)
            case ast.Call():
                return self._call(node, scope)
        raise NoTheorem(quoted(node))

    def assigned(self, target: ast.expr, value: Denotation) -> dict[str, Denotation]:
        """The variables that `target = value` sets, with their values. Tuples are unpacked."""
        if isinstance(target, ast.Name):
            return {target.id: value}
        if not isinstance(target, ast.Tuple | ast.List):
            raise NoTheorem(f"an assignment to {quoted(target)}")
        pairs = zip(target.elts, self.items(value), strict=True)
        return {name: thing for pair in pairs for name, thing in self.assigned(*pair).items()}

    def _element(
        self, element: ast.expr, loop: ast.comprehension, scope: Scope, value: Denotation
    ) -> tuple[Z3, Denotation]:
        """For one value of a comprehension's loop: when it passes the `if`s, and the element made of it."""
        scope = scope.updated(self.assigned(loop.target, value))
        kept = self.move.true
        for test in loop.ifs:
            with self.given(kept):
                kept = z3.And(kept, self.truth(self.value(test, scope)))
        with self.given(kept):
            return kept, self.value(element, scope)

    def _operate(
        self, operation: Callable[[Any, Any], Any], left: Denotation, right: Denotation
    ) -> Denotation:
        """The result of a binary operator: two lists or tuples are joined, and all else is arithmetic."""
        if operation is operator.add and type(left) is Bag and left.container in (tuple, list):
            expect(self.bag(right).container is left.container, "a sum of a tuple and a list")
            return Bag(left.entries + right.entries, left.container)
        return self.calculate(operation, left, right)

    def _relate(self, relation: type, left: Denotation, right: Denotation) -> Test:
        """One comparison. `in` is read only for a player and a group of the move, as roles decide that."""
        if relation in (ast.In, ast.NotIn):
            expect(type(left) is Player and self.bag(right).name, "a search in a list")
            found = left.role in (entry.role for entry in right.entries)
            return Test(self.truth(found == (relation is ast.In)))
        expect(relation in _RELATIONS, "a test of identity")
        return self.compare(_RELATIONS[relation], left, right)

    # The move, the game and the partition

    def _group(self, name: str, roles: tuple[str, ...], container: type | None = tuple) -> Bag:
        """The bag of all players of these roles. It is refused if the helper's moves may mix them up."""
        expect(self.helper and set(roles) <= set(self.helper.roles), f"the {name} of this helper")
        players = (Player(role, self.move.before, self.move.gain) for role in roles)
        return Bag(tuple(Entry(each.role, self.move.true, each) for each in players), container, name)

    def _attribute(self, owner: Denotation, name: str) -> Denotation:
        """What `owner.name` stands for, where the owner is a module, the move, the game or the partition.

        An attribute that `Game` lacks is taken for a method of the model, whose answers are unknowns.
        """
        if type(owner) is ModuleType:
            return getattr(owner, name)
        if owner is Given.MOVE:
            if name in ("game", "origin"):
                return Given.GAME if name == "game" else Given.PARTITION
            if name in _GROUPS:
                return self._group(name, _GROUPS[name])
            if name in ("payoffs_before", "payoffs_after") and not self.form.owners:
                return Given[name.upper()]
            if name in ("benefits", "benefits_any", "harms", "gain", "change"):
                return Method(getattr(self, f"_{name}"))
        elif name == "players" and (owner is Given.GAME or owner is Given.PARTITION):
            return self._group(name, ROLES, range)
        elif owner is Given.GAME and name == "player_count":
            return self.length(self._attribute(owner, "players"))
        elif owner is Given.GAME and not hasattr(Game, name):
            return Method(lambda *arguments: Answer(name, tuple(map(_argument, arguments))))
        raise NoTheorem(f"the attribute {name}")

    def _item(self, owner: Denotation, index: Denotation) -> Denotation:
        """What `owner[index]` stands for: a player's payoff, or an entry of a list or tuple."""
        if owner is Given.PAYOFFS_BEFORE or owner is Given.PAYOFFS_AFTER:
            before, after = self.items(self._change(index))
            payoff = after if owner is Given.PAYOFFS_AFTER else before
            return attrs.evolve(payoff, kind=Kind.EXACT)
        expect(type(index) is int and self.bag(owner).container, "an index")
        return self.items(owner)[index]

    def _some_gain(self, relation: Callable[[Any, Any], Any], players: Denotation) -> Z3:
        """The formula that `relation(gain, 0)` is true of one player, or of at least one in a group."""

        def test(player: Denotation) -> Z3:
            return relation(self.move.sign(self._gain(player).term, self.role), self.move.zero)

        return test(players) if type(players) is Player else self.some(players, test)

    # The five methods of a move, which `_attribute` finds by their names

    def _benefits(self, players: Denotation) -> Test:
        return Test(z3.Not(self._some_gain(operator.le, players)))

    def _benefits_any(self, players: Denotation) -> Test:
        return Test(self._some_gain(operator.gt, players))

    def _harms(self, players: Denotation) -> Test:
        return Test(self._some_gain(operator.lt, players))

    def _gain(self, player: Denotation) -> Amount:
        expect(type(player) is Player, "a player by its number")
        return Amount(player.gain, Kind.EXACT, paid=True)

    def _change(self, player: Denotation) -> Bag:
        after = self._gain(player).term + player.before
        payoffs = [
            Amount(term, Kind.WHOLE_OR_EXACT, paid=True, payoff_of=player) for term in (player.before, after)
        ]
        return self.listed(payoffs, tuple)

    # Calls

    def _call(self, node: ast.Call, scope: Scope) -> Denotation:
        """What a call returns. That of a helper is noted, and there must be just one."""
        function = self.value(node.func, scope)
        # A lambda is read only where it is used at once, so that its variables cannot change in between.
        takes_a_lambda = function is map or function is filter
        arguments = []
        for argument in node.args:
            if takes_a_lambda and isinstance(argument, ast.Lambda):
                arguments.append(self._lambda(argument, scope))
            else:
                arguments.append(self.value(argument, scope))
        named = {}
        for keyword in node.keywords:
            if keyword.arg is None:
                raise NoTheorem("a call with **", "name the arguments")
            named[keyword.arg] = self.value(keyword.value, scope)
        if not any(function is helper for helper in HELPERS):
            return self._apply(function, *arguments, **named)
        self.helper = self._helper_called(function, bound(function, *arguments, **named))
        self.helper_call = node
        return self.helper

    def _helper_called(self, function: Callable[..., Any], options: dict[str, Denotation]) -> Helper:
        """The call of a helper. It must be about the concept's game and partition, with fixed options."""
        expect(
            options.pop("game") is Given.GAME and options.pop("partition") is Given.PARTITION, "other moves"
        )
        into = options.pop("into", None)
        expect(all(each is None or type(each) in (bool, int) for each in options.values()), "an option")
        expect(self.helper is None, "a second helper")
        flags = {name: each if name == "largest" else bool(each) for name, each in options.items()}
        return Helper(function, **flags, into=self._hosts(into))

    def _hosts(self, into: Denotation) -> Hashable:
        """A key for a helper's argument `into`, which is equal where two calls name the same coalitions."""
        if type(into) is Bag:
            return tuple(map(self._hosts, self.items(into)))
        expect(into is None or type(into) is Answer, "the coalitions to join")
        found: Hashable = into
        return found

    def _lambda(self, node: ast.Lambda, scope: Scope) -> Method:
        """A lambda of one plain parameter, as a function that reads its body for each value."""
        (name,) = node.args.args
        expect(ast.unparse(node.args) == name.arg, "a lambda with further arguments")
        return Method(lambda value: self.value(node.body, scope.updated({name.arg: value})))

    def _apply(self, function: Denotation, /, *arguments: Denotation, **named: Denotation) -> Denotation:
        """What a function returns: one of ours, one whose source is read, or a built-in one."""
        if type(function) is Method:
            return function.function(*arguments, **named)
        if type(function) is FunctionType:
            return self.returned_by(function, bound(function, *arguments, **named))
        if function is Fraction and Amount in map(type, arguments) and not named:
            above, below = map(self.amount, arguments)
            expect(above.kind == below.kind == Kind.WHOLE, "a fraction of payoffs")
            return self.calculate(operator.truediv, attrs.evolve(above, kind=Kind.EXACT), below)
        if function is Fraction or function is sympy.Rational:
            plain = (int, str) if function is Fraction else (int,)  # sympy would evaluate a text
            expect(not named and all(type(each) in plain for each in arguments), "a fraction of unknowns")
            return function(*arguments)
        if function is min or function is max:
            bag = arguments[0] if len(arguments) == 1 else self.listed(list(arguments), tuple)
            return self.extreme(operator.lt if function is min else operator.gt, bag, **named)
        expect(not named, "a keyword")
        if function is map:
            change, bag = arguments
            return self.mapped(bag, lambda value: (self.move.true, self._apply(change, value)))
        if function is filter:
            test, bag = arguments
            return self.mapped(bag, lambda value: (self.truth(self._apply(test, value)), value))
        if function is sum and len(arguments) > 1:
            bag, start = arguments
            return self.calculate(operator.add, start, self.total(bag))
        (argument,) = arguments
        return self._builtin(function, argument)

    def _builtin(self, function: Denotation, argument: Denotation) -> Denotation:
        """What a built-in function of one argument returns. Any that is not listed here is refused."""
        if function is len:
            return self.length(argument)
        if function is sum:
            return self.total(argument)
        if function is any:
            return Test(self.some(argument, self.truth))
        if function is all:
            return Test(z3.Not(self.some(argument, lambda value: z3.Not(self.truth(value)))))
        if function is bool:
            return Test(self.truth(argument))
        if function is int and type(argument) is Test:
            return self.amount(argument)
        if function is abs:
            return self._apply(max, argument, self.calculate(operator.sub, 0, argument))
        if function is set and self.bag(argument).name:  # its players all differ
            return attrs.evolve(argument, container=set, name="a set")
        expect(function is list or function is tuple, f"a call of {getattr(function, '__name__', 'it')}")
        return Bag(self.bag(argument).entries, function)


def _argument(thing: Denotation) -> str:
    """The name of the move's attribute that is passed to a model's method: the partition, or a group."""
    expect(
        thing is Given.PARTITION or (type(thing) is Bag and thing.name in _GROUPS), "a question to the model"
    )
    return "origin" if thing is Given.PARTITION else str(thing.name)
