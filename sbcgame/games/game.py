"""What users and plugins ask of a game."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any, NoReturn, cast

import attrs

from sbcgame import exact
from sbcgame.clock import ticking
from sbcgame.errors import InputError, PluginError, excerpt
from sbcgame.exact import Sympy, Value
from sbcgame.extension.bundled import is_bundled_module
from sbcgame.extension.registry import current_registry
from sbcgame.games.allowed import declares
from sbcgame.games.caches import allowed_in, caches_of
from sbcgame.games.constraints import FIELD, NO_CONSTRAINTS
from sbcgame.games.definition import Definition, declared_fields, per_player
from sbcgame.games.guard import guard, guarded, start_watching
from sbcgame.parameters import Parameters
from sbcgame.partition import Coalition, Fragment, Labelled, Partition, PartitionLike, read_partition
from sbcgame.parts import Part, PayoffRule, WelfareFunction, name_of
from sbcgame.text import counted, html_table, listed

_REMEMBERED_COALITIONS = 2**17  # all those of 17 players; more would cost hundreds of megabytes
_ONLY_INT = frozenset([int])
_REFUSED = "refused by validate"


class _Absent:
    """Stands for the payoff of a player outside a `Fragment`, so that using it is a clear error."""

    def _refuse(self, *_: object) -> NoReturn:
        raise PluginError(
            "a part that declares additive or a locality is shown only some of the players; "
            "use game.payoff_values(partition), which holds just those"
        )

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = __pow__ = _refuse
    __eq__ = __lt__ = __le__ = __gt__ = __ge__ = __bool__ = _refuse


ABSENT_PAYOFF = _Absent()


class _Constraint:
    """Reads a constraint off a game. Any parameter or member of that name comes first, in whichever base.

    A game without constraints has no such member, so `hasattr` still finds the models that have their own.
    """

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, game: "Game | None", model: type) -> Any:
        given = NO_CONSTRAINTS if game is None else game._sbcgame_constraints
        with suppress(AttributeError):
            return getattr(super(Game, model if game is None else game), self.name)
        if given is NO_CONSTRAINTS:
            raise AttributeError(f"no {self.name} is set; sbcgame.allowed_in(game) has any game's limits")
        return getattr(given, self.name)


@attrs.frozen(slots=False, repr=False, kw_only=True)
class Game(Definition):
    """A model's parameters with a payoff rule and a welfare function. Make one with `new_game` or `load`.

    To write a model, subclass it under `@sbcgame.model`, and override members of its base `Definition`.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> game.payoffs([[0, 1], [2]]), game.welfare("0,1|2")
    ((3/4, 1/4, 0), 1)
    """

    def __attrs_post_init__(self) -> None:
        """Raise InputError unless the parameters, the payoff rule and the welfare function fit together."""
        if not vars(type(self)).get("model"):
            raise PluginError(f'the class {type(self).__name__} needs the decorator @sbcgame.model("a-name")')
        _watch_if_a_users(self)
        count = self.player_count
        if count == 0:
            raise InputError("a game needs at least one player")
        for name, given in per_player(self).items():
            if len(given) != count:
                raise InputError(
                    f"{name}: {counted(len(given), 'entry', 'entries')} for {counted(count, 'player')}"
                )
        if self.names and len(set(self.names)) < count:
            raise InputError(f"names: {excerpt(_first_repeated(self.names))} is the name of two players")
        try:
            self.validate()
        except InputError as error:
            vars(error)[_REFUSED] = True
            raise
        self.require(self.payoff_rule)
        self.require(self.welfare_function)
        _impose_constraints(self)

    min_members = _Constraint()
    max_members = _Constraint()
    max_coalitions = _Constraint()
    remainder = _Constraint()

    @property
    def players(self) -> range:
        return range(self.player_count)

    @property
    def parameters(self) -> Parameters:
        """The arguments of `new_game` that differ from their defaults, the names last."""
        own = {}
        for field in self.declared():
            given = getattr(self, field.name)
            if given is not field.default:
                own[field.name] = given
        if self._sbcgame_constraints is NO_CONSTRAINTS:
            return own
        names = {"names": own.pop("names")} if "names" in own else {}
        return own | self._sbcgame_constraints.given | names

    @classmethod
    def declared(cls) -> "list[attrs.Attribute[Any]]":
        """The fields made with `parameter`."""
        return list(declared_fields(cast(type, cls)))

    @cached_property
    def memo(self) -> dict[Hashable, Any]:
        """A place to keep what was worked out for this game. It is never compared, saved or cleared."""
        return {}

    def label(self, player: int) -> str:
        """The player's name or number, in quotes where it would read as several."""
        name = self.names[player] if self.names else str(player)
        return f'"{name}"' if "," in name or "|" in name else name

    def describe(self, coalition: Coalition) -> str:
        """The coalition as `{Ann, Bo}`, or `@1 {Ann, Bo}` with a label; cut short if it is long."""
        label = f"@{coalition.label} " if type(coalition) is Labelled else ""
        return label + "{" + listed(coalition, self.label) + "}"

    def require(self, part: Part) -> None:
        """Raise `InputError` unless the part applies to this game.

        Every part passes here before it is used, so from here on the game's caches follow its code.
        """
        if not isinstance(part, PayoffRule | WelfareFunction):  # the game's own are watched with its model
            guard(self, part)
        if part.fits(type(self)):
            why = self.objection(part)
        else:
            why = f"it is for {' or '.join(map(_described, part.models))}"
        if why:
            raise InputError(f"the {part.noun} {part.name} does not apply to the model {self.model}: {why}")

    def partition(self, given: PartitionLike) -> Partition:
        """`given` as a `Partition`, if it has each player exactly once."""
        if type(given) is Fragment:
            return given
        return read_partition(given, self.player_count, self.names, allowed_in(self).labels)

    def forbidden(self, partition: Partition) -> str | None:
        """A sentence on why the partition may not exist, if it may not."""
        allowed = allowed_in(self)
        if allowed.labels and not partition.labelled:
            return f"each {self.coalition_noun} needs a label"
        if allowed.restricts_coalitions:
            for coalition in partition:
                if not self.allows(coalition):
                    who = _blamed(self, len(coalition))
                    return f"{who} does not allow the {self.coalition_noun} {self.describe(coalition)}"
        if allowed.whole(partition):
            return None
        if len(partition) > allowed.most_coalitions:
            count = counted(len(partition), self.coalition_noun)
            return f"max_coalitions={allowed.most_coalitions} does not allow {count}"
        return "the model does not allow this partition as a whole"

    def feasible_partition(self, given: PartitionLike) -> Partition:
        """Like `partition`, and it must be allowed."""
        partition = self.partition(given)
        if why := self.forbidden(partition):
            raise InputError(why)
        return partition

    @guarded
    def payoffs(self, partition: PartitionLike) -> tuple[Sympy, ...]:
        """One sympy number a player, or a tuple of them."""
        paid = self.payoff_values(self.feasible_partition(partition))
        return tuple(exact.to_sympy(paid.get(player, ABSENT_PAYOFF)) for player in self.players)

    @guarded
    def welfare(self, partition: PartitionLike, *, shortcuts: bool = True) -> Sympy:
        """A sympy number, or a tuple of them."""
        return exact.to_sympy(self.welfare_value(self.feasible_partition(partition), shortcuts=shortcuts))

    # The same without validation or sympy, for plugins' hot loops.

    def payoff_values(self, partition: Partition) -> dict[int, Value]:
        """The payoff of each player in `partition`, by its number."""
        paid: dict[int, Value] = {}
        for coalition in ticking(partition) if len(partition) > 100 else partition:
            paid.update(self.coalition_values(coalition, partition))
        return paid

    def agent_values(self, partition: Partition) -> list[Value]:
        """Each owner's total. Without `agents`, each player owns itself."""
        paid = self.payoff_values(partition)
        return [sum(paid[p] for p in agent) for agent in self.agents] if self.agents else list(paid.values())

    def coalition_values(
        self, coalition: Coalition, partition: Partition | None = None
    ) -> Mapping[int, Value]:
        """The members' payoffs, remembered. `partition` matters only with externalities."""
        key = (coalition, partition) if self.externalities else coalition
        paid = self._paid.get(key)
        if paid is None:
            if len(self._paid) >= _REMEMBERED_COALITIONS:
                self._paid.clear()
            values = self.pay(coalition, partition if self.externalities else None)
            if not _ONLY_INT.issuperset(map(type, values)):
                source = f"the payoff rule {self.payoff_rule.name}, or the model {self.model} under it,"
                values = [exact.payoff(payoff, source) for payoff in values]
            paid = self._paid[key] = dict(zip(coalition, values, strict=True))
        return paid

    def welfare_value(self, partition: Partition, *, shortcuts: bool = True) -> Value:
        """The welfare of `partition`. It may be a tuple of values."""
        fast = shortcuts and current_registry().shortcut("welfare", self)
        welfare = fast(self, partition) if fast else NotImplemented
        if welfare is NotImplemented:
            welfare = self.welfare_function(self, partition)
        return exact.welfare(welfare, f"the welfare function {self.welfare_function.name}")

    @cached_property
    def _paid(self) -> dict[object, dict[int, Value]]:
        start_watching(self)
        return caches_of(self).paid

    def __getstate__(self) -> Parameters:
        return attrs.asdict(self, recurse=False)

    def __setstate__(self, state: Parameters) -> None:
        vars(self).update({FIELD: NO_CONSTRAINTS} | state)
        _watch_if_a_users(self)
        _impose_constraints(self)

    def _arguments(self) -> Parameters:
        """The `parameters`, and the names of a payoff rule and a welfare that are not the model's usual."""
        chosen = {"payoff": self.payoff_rule.name, "welfare": self.welfare_function.name}
        usual: dict[str, str | Part] = {"payoff": self.default_payoff, "welfare": self.default_welfare}
        return self.parameters | {
            key: name for key, name in chosen.items() if not usual[key] or name != name_of(usual[key])
        }

    def to_python(self, most: int | None = None) -> str:
        """The call that makes this game, with at most `most` entries of each list."""
        arguments = "".join(f", {name}={_literal(given, most)}" for name, given in self._arguments().items())
        return f"sbcgame.new_game({self.model!r}{arguments})"

    def __repr__(self) -> str:
        return self.to_python(most=24)

    def _repr_html_(self) -> str:
        rows = [(name, _literal(given, 24)) for name, given in self.parameters.items()]
        rows += [("payoff", self.payoff_rule.name), ("welfare", self.welfare_function.name)]
        return html_table(rows, f"{self.model} game of {counted(self.player_count, 'player')}")


def is_refusal(error: InputError) -> bool:
    """Whether a model's `validate` raised it. Work on many games leaves such a game out."""
    return _REFUSED in vars(error)


def _first_repeated(names: tuple[str, ...]) -> str | None:
    seen = set()
    for name in names:
        if name in seen:
            return name
        seen.add(name)
    return None


def _watch_if_a_users(game: Game) -> None:
    """A user's model may cache a property at once. A bundled one runs no user's code until it pays."""
    if not is_bundled_module(type(game).__module__):
        start_watching(game)


def _impose_constraints(game: Game) -> None:
    """Put the limits on members around `game.allows`, which a plugin may call before any question."""
    if game._sbcgame_constraints is not NO_CONSTRAINTS or declares(type(game), "forbids_more_than"):
        allowed_in(game)


def _blamed(game: Game, size: int) -> str:
    """What forbids a coalition of this size, for a message: a constraint, or else the model."""
    given = game._sbcgame_constraints
    if size < given.min_members:
        return f"min_members={given.min_members}"
    if given.max_members is not None and size > given.max_members:
        return f"max_members={given.max_members}"
    return "the model"


def _described(model: str | type) -> str:
    """A model's name, or for a mere base the names of the models that have it."""
    if isinstance(model, str):
        return model
    if vars(model).get("model"):
        return str(vars(model)["model"])
    fitting = [known.model for known in current_registry().all("model") if model in known.__mro__]
    return ", ".join(fitting) or getattr(model, "__name__", "")


def _literal(given: object, most: int | None) -> str:
    """A parameter as Python that `new_game` takes, with at most `most` entries of each list."""
    if isinstance(given, tuple):
        return f"[{listed(given, lambda entry: _literal(entry, most), most or len(given))}]"
    return repr(str(given)) if isinstance(given, exact.Number) and given.denominator > 1 else repr(given)
