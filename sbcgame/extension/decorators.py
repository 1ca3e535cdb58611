"""The decorators that make parts. Each returns a value and registers nothing."""

import inspect
from collections.abc import Callable, Iterable
from typing import Any, Literal, TypeVar, get_args

from sbcgame.errors import PluginError, excerpt, unknown_name
from sbcgame.extension.by_totals import BY_TOTALS
from sbcgame.parts import (
    EFFICIENT,
    Command,
    Concept,
    Feature,
    FileFormat,
    Filter,
    Function,
    GameFilter,
    Model,
    Part,
    PayoffRule,
    Potential,
    Several,
    Shortcut,
    Task,
    Trait,
    WelfareFunction,
    shortcut_name,
)

P = TypeVar("P", bound=Part)
R = TypeVar("R")
F = TypeVar("F", bound=Function)

_HEREDITARY = "declared hereditary"  # no attribute of a user's function can have this name


def _check_signature(title: str, function: Function, takes: tuple[str, ...]) -> None:
    """Raise PluginError unless the function can be called with the arguments `takes`, in that order."""
    try:
        signature = inspect.signature(function)
        names = tuple(signature.parameters)
        if names[2:3] == ("partition",):  # a payoff rule with externalities
            signature.bind(*takes, "partition")
        else:
            signature.bind(*takes)
        swapped = len(takes) >= 2 and names[:2] == takes[::-1]
        if not swapped:
            return
    except TypeError:
        pass
    other = " or (game, coalition, partition)" if "coalition" in takes else ""
    raise PluginError(f"{title} must be a function of ({', '.join(takes)}){other}")


def _decorator(kind: type[P], name: str, **options: Any) -> Callable[[Function], P]:
    """The decorator that makes a part of this kind, once its name and its function have been checked."""
    if not isinstance(name, str) or not name.strip() or ":" in name:
        raise PluginError(
            f'a {kind.noun} needs a name without a colon, as in ("my-name"), not {excerpt(name)}'
        )

    def decorate(function: Function) -> P:
        _check_signature(f"the {kind.noun} {name}", function, kind.takes)
        return kind(name=name, function=function, **options)

    return decorate


def concept(
    name: str,
    *,
    aliases: Iterable[str] = (),
    models: Several[str | type] = (),
    requires: Function | None = None,
    repair: Function | None = None,
    implies: Several[str | Concept] = (),
    implied_by: Several[str | Concept] = (),
    anonymous: bool | None = None,
    locality: Literal["pairs", "hereditary"] | None = None,
    selfish: bool = True,
    individually_rational: bool = False,
    check_arguments: Function | None = None,
) -> Callable[[Callable[..., R]], Concept[R]]:
    """Define a concept by `function(game, partition)`, a generator of the deviations that break a partition.

    It may also yield a sentence, for a fault that is nobody's move.

    requires: `(game, partition)`, asked first. A sentence or False rules the partition out.
    repair: `(game, partition)`, which gives the dynamics a partition that meets `requires` after a move.
    implies, implied_by: concepts, for the kit to test.
    locality: "pairs" if a partition is stable exactly when every one or two of its coalitions are, taken by
        themselves; "hereditary" if any coalitions of a stable partition are. The search prunes by it.
    selfish: False if a deviation need not benefit any mover.
    individually_rational: nobody in a stable partition would gain by going alone. This bounds `worst`.
    check_arguments: gets the numbers of `name:3` or `.using(3)`, and raises `InputError` if they are unfit.

    name, aliases: what users call it. models, anonymous: see `sbcgame.parts.Part`.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> @sbcgame.concept("stay")
    ... def stay(game, partition):
    ...     for move in sbcgame.unilateral_moves(game, partition):
    ...         if move.benefits(move.movers):
    ...             yield move
    >>> sbcgame.check(game, "0,1|2", stay).stable
    False
    """
    _check_functions(name, requires=requires, repair=repair, check_arguments=check_arguments)
    return _decorator(Concept, **locals())


def _check_functions(concept_name: str, **options: object) -> None:
    """Raise PluginError if one of a concept's `options` is given, but is no function."""
    for option, given in options.items():
        if given is not None and not callable(given):
            raise PluginError(
                f"the concept {excerpt(concept_name)} needs a function as {option}, not {excerpt(given)}; "
                "import the function, and give it without quotes"
            )


def hereditary(requirement: F) -> F:
    """Declare of a concept's `requires` that coalitions which fail it still fail it with any further ones.

    Searches then also show it a `Fragment`, and give that up if it fails, even under externalities or owners.

    requirement: a function `(game, partition)`.

    >>> import sbcgame
    >>> @sbcgame.hereditary
    ... def one_loner_at_most(game, partition):
    ...     return sum(len(coalition) == 1 for coalition in partition) <= 1
    """
    if not inspect.isfunction(requirement):
        raise PluginError(
            f"hereditary goes above the function that is a concept's requires, not on {excerpt(requirement)}"
        )
    vars(requirement)[_HEREDITARY] = requirement.__code__.co_qualname
    return requirement


def is_hereditary(requirement: object) -> bool:
    """The mark names its function, as `functools.wraps` copies it to a wrapper that has promised nothing."""
    if not inspect.isfunction(requirement):
        return False
    return bool(vars(requirement).get(_HEREDITARY) == requirement.__code__.co_qualname)


def payoff_rule(
    name: str,
    *,
    aliases: Iterable[str] = (),
    models: Several[str | type] = (),
    anonymous: bool | None = None,
    efficient: bool = False,
    ceilings: Function | None = None,
    by_totals: bool = False,
) -> Callable[[Callable[..., R]], PayoffRule[R]]:
    """Define a rule by `function(game, coalition)`, which returns the members' payoffs in their order.

    A rule with externalities takes a third argument, named `partition`.

    efficient: the payoffs always add up to `game.worth(coalition)`. Shortcuts for the optimum rely on it.
    ceilings: `(game)`, which gives for each player a payoff that no coalition passes, or else None. This
        bounds the optimum of a `monotone` welfare.
    by_totals: a payoff depends only on the player, and on its coalition's `worth`, total `weight` and size.
        The engine then runs the rule on few coalitions where it needs all payoffs.

    name, aliases: what users call it. models, anonymous: see `sbcgame.parts.Part`.

    >>> import sbcgame
    >>> @sbcgame.payoff_rule("first")
    ... def first(game, coalition):
    ...     return [game.worth(coalition)] + [0] * (len(coalition) - 1)
    >>> sbcgame.new_game("sbc", sizes=[1, 1], volume=2, payoff=first).payoffs("0,1")
    (1, 0)
    """
    options = dict(locals())
    traits = []
    if options.pop("efficient"):
        traits.append(EFFICIENT)
    if options.pop("by_totals"):
        traits.append(BY_TOTALS)
    return _decorator(PayoffRule, traits=tuple(traits), **options)


def welfare_function(
    name: str,
    *,
    aliases: Iterable[str] = (),
    models: Several[str | type] = (),
    anonymous: bool | None = None,
    cost: bool = False,
    additive: bool = False,
    monotone: Function | None = None,
) -> Callable[[Callable[..., R]], WelfareFunction[R]]:
    """Define welfare by `function(game, partition)`: a number, or a tuple that is compared in order.

    cost: less is better.
    additive: the welfare is the sum of what the function gives for each coalition by itself.
    monotone: `(payoffs)`, the same welfare from the list `game.agent_values(partition)` in any order. It must
        not get worse when a payoff rises. Searches bound the welfare by it.

    name, aliases: what users call it. models, anonymous: see `sbcgame.parts.Part`.

    >>> import sbcgame
    >>> @sbcgame.welfare_function("largest", cost=True)
    ... def largest(game, partition):
    ...     return max(map(len, partition))
    >>> sbcgame.optimum(sbcgame.new_game("sbc", sizes=[1, 1], volume=2, welfare=largest)).welfare
    1
    """
    return _decorator(WelfareFunction, **locals())


def partition_filter(
    name: str, *, models: Several[str | type] = (), anonymous: bool | None = None
) -> Callable[[Callable[..., R]], Filter[R]]:
    """Name a predicate `function(game, partition)` for `compare --where`.

    name: what users call it. models, anonymous: see `sbcgame.parts.Part`.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> @sbcgame.partition_filter("two")
    ... def two(game, partition):
    ...     return len(partition) == 2
    >>> sum(two(game, partition) for partition in sbcgame.partitions(game))
    3
    """
    return _decorator(Filter, **locals())


def game_filter(
    name: str, *, models: Several[str | type] = (), anonymous: bool | None = None, row: Function | None = None
) -> Callable[[Callable[..., R]], GameFilter[R]]:
    """Name a class of games for `such_that`, by a predicate `function(game)`.

    name: what users call it. models: see `sbcgame.parts.Part`.
    anonymous: True promises that renaming the players changes nothing, which makes sweeps quicker.
    row: `(entry)`, a test that each player's entry of the first per-player parameter passes in the class. For
        models that draw those independently; `drawn_games` then draws again for one player, and not for all.

    >>> import sbcgame
    >>> @sbcgame.game_filter("big-items", models="sbc", anonymous=True)
    ... def big_items(game):
    ...     return 2 * min(game.sizes) > game.volume
    >>> [game.sizes for game in sbcgame.all_games("sbc", 2, max_volume=3, such_that=big_items)]
    [(2,), (2, 2)]
    """
    return _decorator(GameFilter, **locals())


def potential(
    name: str, *, models: Several[str | type] = (), anonymous: bool | None = None, local: bool = False
) -> Callable[[Callable[..., R]], Potential[R]]:
    """Offer `function(game, partition)`, a number or a tuple, as a value that improving moves may raise.

    `find_potential`, `search` and `study` try it. Its docstring puts it into words for their results.

    local: a move raises it exactly when it does so among the coalitions that the move changes, taken by
        themselves. That holds for a finite sum over the coalitions, and for a sorted list of their values.

    name: what users call it. models, anonymous: see `sbcgame.parts.Part`.

    >>> import sbcgame
    >>> @sbcgame.potential("squares", anonymous=True, local=True)
    ... def squares(game, partition):
    ...     return sum(len(coalition) ** 2 for coalition in partition)
    >>> games = sbcgame.symbolic_games("sbp", 3, payoff="equal")
    >>> sbcgame.find_potential("nash", games, candidates=[squares]).words
    'squares'
    """
    return _decorator(Potential, **locals())


def potential_feature(
    name: str, *, models: Several[str | type] = (), anonymous: bool | None = None, pairs: bool = False
) -> Callable[[Callable[..., R]], Feature[R]]:
    """Offer `function(game, coalition)`, a rational number. Its sum over the coalitions gets a weight when
    the solver looks for a potential. Its docstring says what that sum is.

    pairs: it is given each pair of players within a coalition instead.

    name: how a formula calls it. models, anonymous: see `sbcgame.parts.Part`.

    >>> import sbcgame
    >>> @sbcgame.potential_feature("even", anonymous=True)
    ... def even(game, coalition):
    ...     "The number of coalitions of an even size."
    ...     return 1 - len(coalition) % 2
    >>> even.summary
    'The number of coalitions of an even size.'
    """
    return _decorator(Feature, **locals())


def file_format(
    name: str,
    *,
    aliases: Iterable[str] = (),
    detect: Function | None = None,
    models: Several[str | type] = (),
) -> Callable[[Function], FileFormat]:
    """Define a file layout by `function(source)`, which returns the parameters of a game.

    `detect(source)` says whether a file has this layout. See `sbcgame.files.Source`. With `models`, it is
    asked only for those models, and before all other formats: about workbooks and JSON too.

    name, aliases: what users give to `--format`.

    >>> import io, sbcgame
    >>> @sbcgame.file_format("tally")
    ... def tally(source):
    ...     return {"sizes": [len(word) for word in source.text.split()]}
    >>> sbcgame.load(io.StringIO("||| |"), format=tally, volume=4).sizes
    (3, 1)
    """
    return _decorator(FileFormat, **locals())


def shortcut(
    task: Task,
    *,
    model: str | type[Model] | Trait,
    payoff: str | PayoffRule | Trait,
    welfare: str | WelfareFunction | Trait = "utilitarian",
    concept: str | Concept | Trait | None = None,
    constraints: Several[str] = (),
) -> Callable[[Function], Shortcut]:
    """Offer a faster way to one answer, for exactly this model, payoff rule, welfare function and concept.

    Each is a name or an object. A subclass of the model does not count. The first three may instead be a
    `sbcgame.parts.Trait`: the shortcut is then for whatever declares it and has no shortcut of its own. The
    function may return `NotImplemented` to leave a game to the definition. By task, it is:

    check(game, partition): None if stable, else a `Deviation` that the definition yields, or a sentence.
    solve(game, start): an equilibrium. `start` is a `Partition` or None.
    equilibria(game): the equilibria, exactly one from each class of symmetric ones.
    optimum(game), best(game, epsilon), worst(game): a generator of ever better `(partition, bound)`. The
        bound is a welfare that nothing can pass, or None. The result is proven once the two meet. The core
        keeps the best pair when time runs out, and goes on by the definition if the generator ends short.
        A pair with None for the partition gives just a bound.
    welfare(game, partition): the welfare.

    `solve`, `best` and `worst` raise `NoEquilibrium` if they show that there is none.

    concept: `sbcgame.parts.ANY` for every concept. The function then also gets `concept`, by keyword.
    constraints: those that it handles, such as "max_members". It is not used on a game that has another.

    >>> import sbcgame
    >>> @sbcgame.shortcut("solve", model="sbc", payoff="equal", concept="pareto")
    ... def solve(game, start):
    ...     return [[0]] if game.player_count == 1 else NotImplemented
    >>> solve.name
    'solve/sbc/equal/utilitarian/pareto'
    """
    if task not in get_args(Task):
        raise unknown_name("shortcut task", task, get_args(Task))
    if (concept is None) != (task in ("optimum", "welfare")):
        raise PluginError(f"a shortcut for {task} {'needs a' if concept is None else 'takes no'} concept")
    name = shortcut_name(task, model, payoff, welfare, concept)
    return lambda function: Shortcut(
        name=name,
        function=function,
        task=task,
        model=model,
        payoff=payoff,
        welfare=welfare,
        concept=concept,
        constraints=constraints,
    )


def command(name: str) -> Callable[[Function], Command]:
    """Add a typer function to the command line as `name`. It may return an exit status.

    >>> import sbcgame
    >>> @sbcgame.command("hello")
    ... def hello(name: str):
    ...     "Greet somebody."
    ...     print("Hello,", name)
    >>> hello.help
    'Greet somebody.'
    """

    def decorate(function: Function) -> Command:
        summary = (inspect.getdoc(function) or "").partition("\n")[0]
        return _decorator(Command, name, help=summary)(lambda: function)

    return decorate
