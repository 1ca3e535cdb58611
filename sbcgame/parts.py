"""What a plugin supplies besides models."""

import inspect
import sys
from collections.abc import Callable, Iterable
from functools import cache, cached_property, partial
from importlib import import_module
from typing import (
    TYPE_CHECKING,
    Any,
    ClassVar,
    Generic,
    Literal,
    Protocol,
    Self,
    SupportsIndex,
    TypeAlias,
    cast,
)

import attrs

from sbcgame.errors import InputError, PluginError, excerpt, unknown_name

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    from sbcgame.exact import Number, Value

    # What a part's function returns. The default, which Python has from 3.13, lets `Concept` stand bare.
    R = TypeVar("R", covariant=True, default=Any)

    class _Constraints(Protocol):
        @property
        def given(self) -> dict[str, Any]: ...

else:
    from typing import TypeVar

    R = TypeVar("R", covariant=True)
T = TypeVar("T")
Declarer = TypeVar("Declarer", bound="Part | type")

__all__ = [
    "ANY",
    "BOTTLENECK",
    "BY_LOAD",
    "EFFICIENT",
    "Command",
    "Concept",
    "Feature",
    "FileFormat",
    "Filter",
    "Function",
    "GameFilter",
    "Part",
    "PayoffRule",
    "Potential",
    "Shortcut",
    "Task",
    "Trait",
    "WelfareFunction",
]

Function: TypeAlias = Callable[..., Any]
Task: TypeAlias = Literal["check", "solve", "equilibria", "optimum", "best", "worst", "welfare"]

Several: TypeAlias = T | Iterable[T]

FILE_MODULE_PREFIX = "sbcgame_file_"
_TRAITS = "its traits"  # no attribute of a model can have this name


class Model:
    """All that the registry knows of a subclass of `Game`."""

    model: ClassVar[str] = ""
    is_default: ClassVar[bool] = False

    if TYPE_CHECKING:

        @property
        def payoff_rule(self) -> "PayoffRule": ...
        @property
        def welfare_function(self) -> "WelfareFunction": ...
        @property
        def _sbcgame_constraints(self) -> "_Constraints": ...


@attrs.frozen(repr=False)
class Trait:
    """A property that a model, payoff rule or welfare function declares, and that a shortcut may be for.

    It is a decorator, to go above the one that makes the part. A subclass of a model does not inherit it.

    name: what tells it from other traits.
    fault: `(game)`, which gives a sentence if the game belies the declaration. The kit asks it.

    >>> import sbcgame
    >>> small = Trait("small", lambda game: "it has too many players" if game.player_count > 9 else None)
    >>> @small
    ... @sbcgame.payoff_rule("nothing")
    ... def nothing(game, coalition):
    ...     return [0] * len(coalition)
    >>> small.declared_by(nothing)
    True
    """

    name: str
    fault: Callable[..., str | None] | None = attrs.field(default=None, eq=False)

    def __call__(self, part: Declarer) -> Declarer:
        """As a decorator: declare this trait for a model, a payoff rule or a welfare function."""
        if isinstance(part, PayoffRule | WelfareFunction):
            return cast(Declarer, attrs.evolve(part, traits=(*part.traits, self)))
        if not (isinstance(part, type) and issubclass(part, Model)):
            raise PluginError(
                f"the trait {self.name} goes above @sbcgame.model, @sbcgame.payoff_rule or "
                f"@sbcgame.welfare_function, not on {excerpt(part)}"
            )
        setattr(part, _TRAITS, (*traits_of(part), self))
        return cast(Declarer, part)

    def declared_by(self, part: "Part | type") -> bool:
        return self == ANY or self in traits_of(part)

    def __repr__(self) -> str:
        return f"<trait {self.name!r}>"


ANY = Trait("any")
"""What every model, payoff rule and welfare function has."""
EFFICIENT = Trait("efficient")
"""Of a payoff rule: the members' payoffs add up to their coalition's worth."""
BY_LOAD = Trait("by load")
"""Of a `SharingGame` with labels: a coalition's worth depends only on its label and its total weight, the
*load*. Of a payoff rule: in such a model, a payoff depends only on those and the member's own weight. Of a
welfare function: there, what it gives for one coalition by itself depends only on the label and the load."""
BOTTLENECK = Trait("a bottleneck")
"""Of a welfare function: it is the worst of what it gives for each coalition by itself."""


def traits_of(part: "Part | type") -> tuple[Trait, ...]:
    """Those that a part, or a model itself and not its bases, declares."""
    return part.traits if isinstance(part, Part) else vars(part).get(_TRAITS, ())


def _several(given: object) -> tuple[Any, ...]:
    """A converter for an option that takes one thing or several."""
    return tuple(given) if isinstance(given, list | tuple | set | frozenset) else (given,)


@cache
def _lineage(model: type) -> frozenset[object]:
    """A model and its bases, both as classes and by name."""
    return frozenset({*model.__mro__, *(getattr(base, "model", None) for base in model.__mro__)})


def _imported(module: str, name: str) -> object:
    return getattr(import_module(module), name)


@attrs.frozen(slots=False, repr=False, kw_only=True)
class Part(Generic[R]):
    """A named function; calling the part calls the function.

    `models` holds the names or classes of the models that it applies to, with their subclasses; none means
    any. `anonymous=True` promises that players' numbers play no role, which lets searches skip symmetric
    partitions. Left at None, the kit checks it but nothing relies on it. False says that numbers matter.

    >>> import sbcgame
    >>> rule = sbcgame.new_game("sbc", sizes=[1], volume=1).payoff_rule
    >>> rule.name, rule.anonymous
    ('proportional', True)
    """

    noun: ClassVar[str]
    takes: ClassVar[tuple[str, ...]] = ("game", "partition")

    name: str
    function: Callable[..., R]
    aliases: tuple[str, ...] = attrs.field(default=(), converter=_several)
    models: tuple[str | type, ...] = attrs.field(default=(), converter=_several)
    anonymous: bool | None = None
    arguments: "tuple[Number, ...]" = ()
    traits: tuple[Trait, ...] = ()

    def __call__(self, *given: object, **named: object) -> R:
        return self.function(*given, *self.arguments, **named)

    @property
    def summary(self) -> str:
        """The first paragraph of its function's docstring, on one line."""
        return " ".join((inspect.getdoc(self.function) or "").split("\n\n")[0].split())

    def using(self, *arguments: object) -> Self:
        """The part with numbers for its function's further arguments; as text, `name:1/3`."""
        from sbcgame.exact import number

        numbers = tuple(map(number, arguments))
        name = f"{self.name.partition(':')[0]}:{','.join(map(str, numbers))}"
        accepted = inspect.signature(self.function).parameters
        given_by_the_core = 1 if isinstance(self, GameFilter) else 2
        if isinstance(self, PayoffRule) and self.externalities:
            given_by_the_core += 1
        most = len(accepted) - given_by_the_core
        if not 0 < len(numbers) <= most:
            raise InputError(
                f"the {self.noun} {self.name} takes {max(most, 0)} arguments, not {len(numbers)}"
            )
        return attrs.evolve(self, name=name, aliases=(), arguments=numbers)

    def fits(self, model: type) -> bool:
        """Whether the part applies to games of this class."""
        return not self.models or not _lineage(model).isdisjoint(self.models)

    def __repr__(self) -> str:
        return f"<{self.noun} {self.name!r}>"

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[object, ...]:
        # Travel by name where the receiver can import it, so that shortcuts still recognise the part.
        module = getattr(self.function, "__module__", "")
        name = getattr(self.function, "__name__", "")
        importable = module in sys.modules and not module.startswith(("__main__", FILE_MODULE_PREFIX))
        if importable and getattr(sys.modules[module], name, None) is self:
            return _imported, (module, name)
        return super().__reduce_ex__(protocol)


@attrs.frozen(slots=False, repr=False, kw_only=True)
class PayoffRule(Part[R]):
    """Made by `@sbcgame.payoff_rule`.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> game.payoff_rule(game, (0, 1))
    [Fraction(3, 4), Fraction(1, 4)]
    """

    noun = "payoff rule"
    takes = ("game", "coalition")

    ceilings: Function | None = None

    @cached_property
    def externalities(self) -> bool:
        """Whether its function also takes the `partition`."""
        return "partition" in list(inspect.signature(self.function).parameters)[2:]


@attrs.frozen(slots=False, repr=False, kw_only=True)
class WelfareFunction(Part[R]):
    """Made by `@sbcgame.welfare_function`, which explains the fields.

    >>> import sbcgame
    >>> sbcgame.new_game("sbp", sizes=[1], volume=1).welfare_function.prefers(2, 3)
    True
    """

    noun = "welfare function"

    cost: bool = False
    additive: bool = False
    monotone: Callable[..., R] | None = None

    def prefers(self, one: "Value", other: "Value") -> bool:
        """Whether the welfare `one` is strictly better than `other`."""
        return bool(one < other if self.cost else one > other)


@attrs.frozen(slots=False, repr=False, kw_only=True)
class Concept(Part[R]):
    """Made by `@sbcgame.concept`, which explains the fields.

    >>> from sbcgame.registry import current_registry
    >>> current_registry().get("concept", "nash").locality
    'pairs'
    """

    noun = "concept"

    requires: Function | None = None
    repair: Function | None = None
    implies: "tuple[str | Concept, ...]" = attrs.field(default=(), converter=_several)
    implied_by: "tuple[str | Concept, ...]" = attrs.field(default=(), converter=_several)
    locality: Literal["pairs", "hereditary"] | None = None
    selfish: bool = True
    individually_rational: bool = False
    check_arguments: Function | None = None

    def __attrs_post_init__(self) -> None:
        if self.locality not in (None, "pairs", "hereditary"):
            raise unknown_name("locality", self.locality, ["pairs", "hereditary"])
        if self.arguments and self.check_arguments:
            self.check_arguments(*self.arguments)


class Filter(Part[R]):
    """Made by `@sbcgame.partition_filter`.

    >>> Filter(name="pair", function=lambda game, partition: len(partition) == 2)
    <filter 'pair'>
    """

    noun = "filter"


@attrs.frozen(slots=False, repr=False, kw_only=True)
class GameFilter(Part[R]):
    """Made by `@sbcgame.game_filter`.

    >>> GameFilter(name="even", function=lambda game: game.player_count % 2 == 0)
    <game filter 'even'>
    """

    noun = "game filter"
    takes = ("game",)

    row: Function | None = None


@attrs.frozen(slots=False, repr=False, kw_only=True)
class Potential(Part[R]):
    """Made by `@sbcgame.potential`, which explains `local`.

    >>> Potential(name="count", function=lambda game, partition: len(partition))
    <potential 'count'>
    """

    noun = "potential"

    local: bool = False


@attrs.frozen(slots=False, repr=False, kw_only=True)
class Feature(Part[R]):
    """Made by `@sbcgame.potential_feature`, which explains `pairs`.

    >>> Feature(name="square", function=lambda game, coalition: len(coalition) ** 2)
    <feature 'square'>
    """

    noun = "feature"
    takes = ("game", "group")

    pairs: bool = False


@attrs.frozen(slots=False, repr=False, kw_only=True)
class FileFormat(Part):
    """Made by `@sbcgame.file_format`, which explains `detect`.

    >>> from sbcgame.registry import current_registry
    >>> current_registry().get("format", "csv")
    <format 'table'>
    """

    noun = "format"
    takes = ("source",)

    detect: Function | None = None


@attrs.frozen(slots=False, repr=False, kw_only=True)
class Shortcut(Part):
    """Made by `@sbcgame.shortcut`, which explains the fields.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> from sbcgame.registry import current_registry
    >>> current_registry().shortcut("optimum", game).task
    'optimum'
    """

    noun = "shortcut"

    task: Task
    model: str | type[Model] | Trait
    payoff: str | PayoffRule | Trait
    welfare: str | WelfareFunction | Trait
    concept: str | Concept | Trait | None = None
    constraints: tuple[str, ...] = attrs.field(default=(), converter=_several)

    def handles(self, game: Model) -> bool:
        """Whether it was written for every constraint that the user has put on the game."""
        return all(name in self.constraints for name in game._sbcgame_constraints.given)

    def bound_to(self, concept: object) -> "Shortcut":
        """The shortcut as it is called for this concept: one for any concept gets it as an argument."""
        if not isinstance(self.concept, Trait):
            return self
        return attrs.evolve(self, function=partial(self.function, concept=concept))

    @property
    def scope(self) -> "dict[str, Named | None]":
        """What it is for, by kind."""
        return {
            "model": self.model,
            "payoff rule": self.payoff,
            "welfare function": self.welfare,
            "concept": self.concept,
        }


@attrs.frozen(slots=False, repr=False, kw_only=True)
class Command(Part):
    """Made by `@sbcgame.command`, or by `lazy`. Calling it gives the typer function.

    >>> Command.lazy("count", "my_plugin.commands:count", help="Count the equilibria.")
    <command 'count'>
    """

    noun = "command"
    takes = ()

    help: str = ""

    @classmethod
    def lazy(cls, name: str, target: str, help: str) -> "Command":
        """A command whose function, given as "module:name", is imported only when it is run."""
        return cls(name=name, function=lambda: _imported(*target.split(":")), help=help)


Named: TypeAlias = str | Part | type[Model] | Trait


def name_of(part: Named) -> str:
    """The name of a part or a model, or the name itself."""
    if isinstance(part, Trait):
        return f"[{part.name}]"
    if isinstance(part, str):
        return part
    return part.name if isinstance(part, Part) else part.model


def shortcut_name(task: str, *scope: Named | None) -> str:
    """As "solve/sbc/equal/utilitarian/pareto"."""
    return "/".join([task, *(name_of(part) for part in scope if part is not None)])
