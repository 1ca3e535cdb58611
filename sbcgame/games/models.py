"""Declaring a model, and making games of it."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import TypeVar, dataclass_transform

import attrs

from sbcgame.errors import InputError, PluginError, unknown_name
from sbcgame.exact import Number, Value
from sbcgame.extension.registry import current_registry
from sbcgame.games.constraints import as_fields, constraints_for
from sbcgame.games.definition import Labelling
from sbcgame.games.game import Game
from sbcgame.parameters import parameter
from sbcgame.partition import Coalition, Partition
from sbcgame.parts import Concept, PayoffRule, WelfareFunction

G = TypeVar("G", bound=type[Game])


@dataclass_transform(frozen_default=True, kw_only_default=True, field_specifiers=(parameter,))
def model(
    name: str = "",
    *,
    payoff: str | PayoffRule | None = None,
    welfare: str | WelfareFunction | None = None,
    concepts: Iterable[str | Concept] | None = None,
    default: bool = False,
) -> Callable[[G], G]:
    """Make a subclass of `Game` a frozen attrs class and a model. Without a name it is only a base.

    payoff, welfare: what its games use unless the user chooses. concepts: what `analyze` reports.
    default: use this model where none is named.

    >>> import sbcgame
    >>> @sbcgame.model("pairs", payoff="equal")
    ... class Pairs(sbcgame.SharingGame):
    ...     player_count: int = sbcgame.parameter(int, "The number of players.")
    ...     def worth(self, coalition):
    ...         return int(len(coalition) == 2)
    >>> sbcgame.optimum(sbcgame.new_game(Pairs, player_count=5)).welfare
    2
    """
    if not isinstance(name, str):
        raise PluginError('a model needs a name, as in @sbcgame.model("my-name")')

    def decorate(cls: G) -> G:
        if not issubclass(cls, Game):
            raise PluginError(f"the model {name} must be a subclass of sbcgame.Game")
        cls.model = name
        cls.is_default = default
        cls.default_payoff = payoff or cls.default_payoff
        cls.default_welfare = welfare or cls.default_welfare
        cls.default_concepts = cls.default_concepts if concepts is None else tuple(concepts)
        if name and not cls.default_payoff:
            raise PluginError(f"the model {name} needs a payoff rule: give payoff= to @sbcgame.model")
        frozen = attrs.frozen(slots=False, repr=False, kw_only=True)(cls)
        for field in attrs.fields(frozen):
            if field.init and not field.inherited and "help" not in field.metadata:
                raise PluginError(f"the model {name}: declare {field.name} with sbcgame.parameter(...)")
        return frozen

    return decorate


@model()
class SharingGame(Game):
    """A game in which each coalition has a worth for a payoff rule to divide. A cost is a negative worth.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> game.worth((0, 1)), game.weight(0), game.thresholds()
    (Fraction(1, 1), 3, {'volume': 4})
    """

    def worth(self, coalition: Coalition) -> Value:
        """Give a `Fraction`, so that a rule that divides it stays exact."""
        raise PluginError(f"the model {self.model} must define worth(coalition)")

    def weight(self, player: int) -> Number:
        """The player's claim, for rules that share in proportion, and its height in a picture."""
        return Fraction(1)

    def thresholds(self) -> dict[str, Number]:
        """Total weights at which a coalition's fate changes, by name. Pictures draw them as lines."""
        return {}


@model()
class LabelledGame(Labelling, Game):
    """A game in which each coalition has a label of its own, from 0 to `label_count` - 1.

    A subclass defines that property. Its methods and rules get coalitions with the attribute `label`.

    >>> import sbcgame
    >>> game = sbcgame.new_game("load-balancing", sizes=[4, 2, 1], speeds=[1, 1, 2])
    >>> game.label_count, [coalition.label for coalition in game.partition("2||0,1")]
    (3, [2, 0])
    """

    def initial_partition(self) -> Partition:
        """The players are dealt out in turn."""
        return Partition.by_label(
            self.players[label :: self.label_count] for label in range(self.label_count)
        )


def unknown_parameter(model: type[Game], name: str) -> InputError:
    """The error for a parameter that the model lacks: with its reason, or with the models that have it."""
    if name in model.refusals:
        return InputError(f"the model {model.model} takes no {name}: {model.refusals[name]}")
    models = current_registry().all("model")
    others = [other.model for other in models if any(field.name == name for field in other.declared())]
    if others:
        return InputError(f"the model {model.model} takes no {name}; these do: {', '.join(others)}")
    known = [field.name for field in model.declared()]
    return unknown_name(
        f"{model.model} parameter", name, [*known, *constraints_for(model), "payoff", "welfare"]
    )


def new_game(
    model: str | type[Game] | None = None,
    /,
    *,
    payoff: str | PayoffRule | None = None,
    welfare: str | WelfareFunction | None = None,
    **parameters: object,
) -> Game:
    """A game of the named model. `payoff` and `welfare` are names or objects; `names=` names the players.

    `model` may also be a class, or None for the default. `parameters` are the model's own, and the
    constraints `min_members`, `max_members`, `max_coalitions` and `remainder` (docs/constraints.md).

    >>> new_game("sbc", sizes=[3, "1/2"], volume=3, payoff="equal")
    sbcgame.new_game('sbc', sizes=[3, '1/2'], volume=3, payoff='equal')
    """
    cls: type[Game] = current_registry().model(model)
    declared = {field.name: field for field in cls.declared()}
    unknown = parameters.keys() - declared.keys() - constraints_for(cls).keys()
    if unknown:
        raise unknown_parameter(cls, min(unknown))
    missing = [name for name, f in declared.items() if f.default is attrs.NOTHING and name not in parameters]
    if missing:
        raise InputError(f"the model {cls.model} needs {' and '.join(missing)}")
    make: Callable[..., Game] = cls
    return make(
        payoff_rule=cls.default_payoff if payoff is None else payoff,
        welfare_function=cls.default_welfare if welfare is None else welfare,
        **as_fields(cls, parameters),
    )
